from django.db.models import QuerySet

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.accounts.whose import for_staff
from markets.compliance.models import Finding
from markets.facilities.queries import held_rows

FINDINGS = for_staff(Role.ISO_COMPLIANCE, Role.ISO_AUDITOR)


def findings(actor: Actor) -> QuerySet[Finding]:
    """Return the findings, latest first, if the actor may read them."""
    return held_rows(actor, Finding.objects.select_related("inquiry"), FINDINGS).order_by("-minute")
