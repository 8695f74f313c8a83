from django.apps import AppConfig
from django.utils.module_loading import autodiscover_modules


class SiteConfig(AppConfig):
    name = "iso_portal"

    def ready(self) -> None:
        # An app's `wiring` module registers its jobs, schedules, checks and effects with the apps below it.
        autodiscover_modules("wiring")
