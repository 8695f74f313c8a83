from importlib import import_module

from django.apps import AppConfig
from django.utils.module_loading import autodiscover_modules


class SiteConfig(AppConfig):
    name = "iso_portal"

    def ready(self) -> None:
        import_module("iso_portal.celery")  # makes it the app that jobs are sent through
        # An app's `wiring` module registers its jobs, schedules, checks and effects with the apps below it.
        autodiscover_modules("wiring")
