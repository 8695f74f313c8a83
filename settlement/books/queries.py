"""What the reports share: who reads them, postings by date, and how an account's holder is named."""

from collections.abc import Iterable
from datetime import date
from typing import NamedTuple

from django.db.models import QuerySet
from django.db.models.functions import Coalesce

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import Organisation
from iso_core.accounts.roles import Role
from iso_core.accounts.whose import of_one_owner
from iso_core.intervals import local_date
from settlement.ledger.balances import late_bills
from settlement.ledger.models import Posting
from settlement.ledger.queries import BOOKKEEPERS, BOOKS
from settlement.statements.models import Issue, Kind, Statement

ONE_ACCOUNT = of_one_owner(staff=BOOKKEEPERS, scopes=[Role.SETTLEMENT])


class Holder(NamedTuple):
    """An organisation's ID and name. One that is not a pool participant goes by its reference."""

    code: str
    name: str
    gst_number: str = ""


def holders(keys: Iterable[int | None]) -> dict[int, Holder]:
    """Return the ID, name and GST number of some organisations, by their keys."""
    rows = Organisation.objects.filter(pk__in={key for key in keys if key})
    found = rows.values_list("pk", Coalesce("participant__code", "reference"), "name", "gst_number")
    return {pk: Holder(code, name, gst_number) for pk, code, name, gst_number in found}


def postings_between(from_date: date, to_date: date) -> QuerySet[Posting]:
    """Return the postings that are dated from one day to another, both included."""
    return Posting.objects.filter(journal__date__range=(from_date, to_date))


def journal(actor: Actor) -> QuerySet[Posting]:
    """Return every posting, the latest first, with the ID of the account's holder as `participant`."""
    rows = Posting.objects.select_related("journal", "organisation").order_by("-journal__date", "-journal_id", "id")
    return BOOKS.visible(
        actor, rows.annotate(participant=Coalesce("organisation__participant__code", "organisation__reference"))
    )


def issue_days(from_date: date, to_date: date) -> dict[int, date]:
    """Return the day in the books of each issue of final or tariff statements that falls in a span, by its key.

    This goes by the issue, because a statement whose lines cancel out has no journal of its own.
    """
    days = {issue.pk: local_date(issue.issued_at) for issue in Issue.objects.exclude(kind=Kind.PRELIMINARY)}
    late = dict(late_bills().values_list("reference", "date"))
    days |= {
        issue: late[number]
        for number, issue in Statement.objects.filter(number__in=late).values_list("number", "issue")
    }
    return {issue: day for issue, day in days.items() if from_date <= day <= to_date}
