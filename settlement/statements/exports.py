from collections.abc import Iterator

from django.db.models import Min, Sum

from iso_core.accounts.actors import Actor
from iso_core.errors import Refusal
from iso_core.intervals import Period
from settlement.statements.models import Kind
from settlement.statements.queries import issues, statement_lines


def statement_rows(actor: Actor, period: Period, kind: Kind) -> Iterator[tuple[object, ...]]:
    """Each statement's amounts by month, basis and code, its assets added together."""
    issue = issues(actor).filter(period=period, kind=kind).first()
    if issue is None:
        raise Refusal(f"No {kind} statements have been issued for {period}.", code="not_issued")
    yield "participant", "period", "basis", "code", "amount"
    lines = statement_lines(actor).filter(statement__issue=issue)
    grouped = lines.values_list("statement__participant_code", "period", "basis", "code")
    for row in grouped.annotate(total=Sum("amount"), first=Min("position")).order_by(
        "statement__participant_code", "first"
    ):
        yield row[:5]
