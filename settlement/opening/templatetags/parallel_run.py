from django import template
from django.urls import reverse

from iso_core.intervals import Period
from settlement.statements.models import BilledElsewhere

register = template.Library()


@register.simple_tag
def parallel_run_url(period: Period) -> str:
    """Return the address of a month's parallel run, or nothing if no other system's billing is loaded for it."""
    is_billed = BilledElsewhere.objects.filter(period=period).exists()
    return reverse("opening:parallel-run", query={"period": str(period)}) if is_billed else ""
