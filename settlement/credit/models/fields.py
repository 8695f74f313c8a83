from typing import Any

from django.db import models


def money_field(verbose_name: str | None = None, **options: Any) -> Any:
    """Return a field for an amount in dollars and cents."""
    return models.DecimalField(verbose_name, max_digits=16, decimal_places=2, **options)
