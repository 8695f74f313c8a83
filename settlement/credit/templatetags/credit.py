"""What credit adds to the pages of cases that belong to the apps below it."""

from django import template

from registration.applications.models import Application, RegistrationUpdate
from settlement.credit.needs import need_for
from settlement.credit.queries import ORGANISATIONS

register = template.Library()


@register.inclusion_tag("credit/need.html", takes_context=True)
def security_needed(context: template.Context, case: Application | RegistrationUpdate) -> dict[str, object]:
    """Show what approving an application or a transfer needs, but only to those who can open that credit position."""
    request, whose = context["request"], case.organisation if isinstance(case, Application) else case.counterparty
    if case.closed_at or whose is None or not ORGANISATIONS.visible(request.actor, [whose]):
        return {}
    return {"request": request, "need": need_for(request.now, case), "whose": whose}
