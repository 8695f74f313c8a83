from importlib import import_module
from typing import Any

from django.apps import AppConfig
from django.core import checks
from django.utils.module_loading import autodiscover_modules


def _check_declarations(**_: Any) -> list[checks.CheckMessage]:
    from iso_portal.checks import check_declarations  # it imports every page, which most commands have no need of

    return check_declarations()


class SiteConfig(AppConfig):
    name = "iso_portal"

    def ready(self) -> None:
        import_module("iso_portal.celery")  # makes it the app that jobs are sent through
        # An app's `wiring` module registers its jobs, schedules, checks and effects with the apps below it.
        autodiscover_modules("wiring")
        checks.register(_check_declarations, "declarations")
