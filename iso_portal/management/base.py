from collections.abc import Iterable

from django.core.management.base import BaseCommand


class PortalCommand(BaseCommand):
    """Results go to standard output and warnings to standard error."""

    requires_system_checks: list[str] = []  # they import every page, which would double a command's start-up

    def warn(self, warnings: Iterable[str]) -> None:
        for warning in warnings:
            self.stderr.write(f"Warning: {warning}", self.style.WARNING)
