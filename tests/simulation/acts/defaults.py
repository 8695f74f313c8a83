"""What credit staff do about a company that does not pay."""

from iso_core.cases.models import Case
from settlement.credit.models import Security
from settlement.defaults import realising
from tests.simulation.acts.moves import carry_on, make


def _held(world, who):
    return Security.objects.filter(organisation=world.member(who).organisation, state__in=["held", "amending"])


def pursue(world, who, is_to_the_end):
    """Draw on a defaulter's security and share out the rest. To the end, it is then terminated and written off."""
    own = Case.objects.filter(organisation=world.member(who).organisation, kind="default", closed_at=None)
    if case := own.order_by("id").last():
        for security in _held(world, who).order_by("id"):
            world.later(2, make, case.number, "realise", security=security.number)
        carry_on(world, case, 18, "levy", "suspend")
        carry_on(world, case, 50, *(["terminate", "write_off"] if is_to_the_end else []))


def realise_security(world, who, pick):
    """Draw on a security under a missed demand, a review or an adverse change, with no bill unpaid."""
    kinds = ("demand", "review", "adverse")
    cases = list(Case.objects.filter(organisation=world.member(who).organisation, kind__in=kinds).order_by("-id")[:3])
    if cases and (security := _held(world, who).order_by("id").first()):
        terms = {"security": security, "is_insolvent": True, "is_other_money": True, "note": "It is failing."}
        world.attempt(realising.realise_security, world.staff["credit"], under=cases[pick % len(cases)], **terms)
