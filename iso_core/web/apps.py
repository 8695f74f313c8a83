from django.apps import AppConfig
from django.urls import register_converter

from iso_core.web.converters import DateConverter, PeriodConverter


class WebConfig(AppConfig):
    name = "iso_core.web"

    def ready(self) -> None:
        register_converter(PeriodConverter, "period")
        register_converter(DateConverter, "date")
