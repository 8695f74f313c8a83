from collections.abc import Collection

from django import template
from django.db.models import Q
from django.template import Context

from iso_core.intervals import Period, local_date
from iso_core.words import some_of
from settlement.statements.unheard import due_a_statement, unreachable

register = template.Library()


@register.inclusion_tag("statements/unheard_alert.html", takes_context=True)
def unheard_alert(context: Context, period: Period, drafted_for: Collection[str] = ()) -> dict[str, object]:
    """Warn of those who would not hear of a period's statements. `drafted_for` has their IDs, once that is known."""
    ids = list(drafted_for or ())
    due = Q(participant__code__in=ids) | Q(reference__in=ids) if ids else due_a_statement(period)
    names = [each.known_as for each in unreachable(local_date(context["request"].now)).filter(due)]
    return {"period": period, "count": len(names), "names": some_of(names)}
