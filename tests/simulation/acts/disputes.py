"""Disputes of a statement's line, and of a suspension."""

from registration.applications.models import StandingReview
from settlement.disputes import operations
from settlement.statements.models import StatementLine
from tests.simulation.acts.data import correct_readings
from tests.simulation.acts.moves import carry_on
from tests.simulation.model import rounded

RECENT_LINES = 12


def dispute(world, who, pick, percent, apart, wait):
    """Dispute one of the latest lines, and have counsel credit a share of it."""
    lines = StatementLine.objects.filter(statement__participant_code=who, statement__issue__kind="final")
    if lines := list(lines.exclude(code__startswith="gst_").order_by("-id")[:RECENT_LINES]):
        line = lines[pick % len(lines)]
        credit = rounded(abs(line.amount) * percent / 100)
        case = world.attempt(operations.dispute_line, world.member(who), line=line, basis="It is wrong.")
        entries = {"outcome": "upheld", "credit": str(credit), "stands_apart": apart}
        carry_on(world, case, wait, "admit", "acknowledge", "decide", **entries)


def dispute_suspension(world, who):
    actor = world.member(who)
    if review := StandingReview.objects.filter(organisation=actor.organisation, state="suspended").first():
        words = dict.fromkeys(("basis", "solution", "informal_efforts", "contact", "signatory"), "As stated.")
        world.attempt(
            operations.dispute_in_writing, actor, is_officer=True, matter="conduct", suspension=review, **words
        )


def correct_what_is_disputed(world, pick, day, mwh):
    """Correct the readings behind one of the last lines that were credited, for or against the participant."""
    lines = [each.line for each in world.model.awards.values() if each.stood_at is not None][-3:]
    if lines and world.model.is_metered((line := lines[pick % len(lines)])[2]):
        ago = (world.today.year - line[0].year) * 12 + world.today.month - line[0].month
        correct_readings(world, line[2], ago, day, mwh)
