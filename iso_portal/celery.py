import os

from celery import Celery, signals

from iso_portal.logs import current_id

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "iso_portal.settings")

app = Celery("iso_portal")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.set_default()
app.autodiscover_tasks()


@signals.task_prerun.connect
def _name_the_task(task_id: str, **_: object) -> None:
    current_id.set(task_id)
