"""The opening file of disputes: those that are open at the takeover, and closed ones whose credit still matters."""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from functools import partial
from typing import Any

from iso_core.accounts.roles import Role
from iso_core.audit.operations import change
from iso_core.errors import NeedsSecondPerson
from iso_core.files import BadValue, Coded, Column, Layout, Table, read_table
from iso_core.files.headers import heading_key
from iso_core.files.months import parse_month
from iso_core.installation.queries import first_period
from iso_core.intervals import Period
from iso_core.loads.kinds import Loading, Outcome
from iso_core.money import MONEY_PLACES, ZERO, format_money
from registration.applications.models import StandingReview
from registration.participants.models import Holding
from settlement.disputes.models import Dispute
from settlement.disputes.operations import bill_award, describe_earlier_figure, follow_credit, forget_credit
from settlement.disputes.stays import begin_stay, drop_stay
from settlement.disputes.workflows import DISPUTE
from settlement.opening.case_files import COLUMNS, CaseFile, Fault, Row, long_text, spellings
from settlement.runs.rules.codes import CODES
from settlement.runs.rules.margins import SHARED
from settlement.statements.rules import GST_CODES
from settlement.statements.verifying import RECOMPUTED_CODES

_DECIDED = ("decided", "objected", "referred", "closed")
_STATES = ("late", "submitted", "acknowledged", *_DECIDED)
_MOST = 10**12
_TOTALS = {
    "claimed": "Claimed",
    "credit": "Awarded",
    "credit_billed": "Credited by the earlier system",
    "taken_back": "Taken back by the earlier system",
}
_NAMES = ("contact", "signatory", "accountable")
LAYOUT = Layout(
    "a file of disputes",
    [
        *COLUMNS,
        Column("basis", "nature and basis"),
        Column("period", "month", "settlement period", optional=True),
        Column("asset", "asset id", optional=True),
        *(Column(name, optional=True) for name in ("matter", "code", "solution", *_NAMES)),
        *(Column(name, optional=True) for name in ("outcome", "reasons", "stands_apart", "of_suspension")),
        *(Column(name, optional=True, numeric=True, unit="$") for name in ("disputed_amount", *_TOTALS)),
    ],
)
Holdings = Mapping[tuple[int, str], Holding]  # by the organisation's key and the asset's ID


def load_disputes(loading: Loading) -> Outcome:
    """Bring in disputes at the state that they have reached. A file that stores a credit needs an approver."""
    file = CaseFile(loading, DISPUTE, read_table(loading.source, loading.options, LAYOUT), _STATES)
    columns = _read_columns(file.table, loading.options.date_order)
    held = Holding.objects.filter(asset__code__in=columns["asset"].values).select_related("participant", "asset")
    holdings = {(each.participant.organisation_id, each.asset.code): each for each in held}
    file.read(columns, partial(_faults, file, holdings, first_period()))
    changed = file.cases_to_store()
    for case, row in changed:
        if case.pk:
            forget_credit(case)
        _fill(case, row, holdings)
        file.store(case, row)
        _store_credit(file, case, row)
        _store_stay(file, case, row)
    file.table.refuse_if_any()
    _require_approval(loading, file.outcome, [row for _, row in changed if row["credit"]])
    rows = list(file.rows.values())
    totals = [(label, format_money(_total(rows, column))) for column, label in _TOTALS.items()]
    return file.finish([*totals, ("To be credited here", format_money(_unbilled(rows)))])


def _read_columns(table: Table, date_order: str | None) -> dict[str, Coded[Any]]:
    return {
        "matter": table.choices("matter", spellings(Dispute.Matter.choices)),
        "period": table.parsed("period", lambda text: parse_month(text, date_order)),
        "asset": table.ids("asset"),
        "code": table.parsed("code", _code),
        "outcome": table.choices("outcome", spellings(Dispute.Outcome.choices)),
        **{name: table.flags(name) for name in ("stands_apart", "of_suspension")},
        "disputed_amount": table.decimals("disputed_amount", MONEY_PLACES, least=-_MOST, most=_MOST),
        **{name: table.decimals(name, MONEY_PLACES, least=0, most=_MOST) for name in _TOTALS},
        **{name: table.parsed(name, long_text) for name in ("basis", "solution", "reasons")},
        **{name: table.texts(name) for name in _NAMES},
    }


def _code(text: str) -> str:
    """Read a line code, by its name or its title."""
    key = heading_key(text)
    code = next((name for name, each in CODES.items() if key in (heading_key(name), heading_key(each.title))), None)
    if code in GST_CODES:
        raise BadValue("name the code that the GST is on, and the GST follows")
    if code is None:
        raise BadValue("this is not a line code, such as energy_purchased")
    return code


def _faults(file: CaseFile, holdings: Holdings, first: Period | None, row: Row) -> Iterator[Fault]:
    organisation = file.organisations[row["participant"]]
    yield from _faults_of_subject(row, first)
    if row["asset"] and (organisation.pk, row["asset"]) not in holdings:
        yield "asset", f"{row['participant']} has never held this asset"
    if row["credit"] and not hasattr(organisation, "participant"):
        yield "credit", f"{organisation} gets no pool statements, so it cannot be credited here"
    if row["of_suspension"] and row["state"] == "closed":
        yield "of_suspension", "a closed dispute stays nothing"
    yield from _faults_of_decision(row)
    yield from _faults_of_credit(row)


def _faults_of_subject(row: Row, first: Period | None) -> Iterator[Fault]:
    is_of_a_statement = row["matter"] in (None, Dispute.Matter.STATEMENT)
    if is_of_a_statement and not row["period"]:
        yield "period", "a dispute of a statement needs its month. For any other, give the matter"
    if not is_of_a_statement and (row["period"] or row["code"]):
        yield "matter", "only a dispute of a statement has a month and a code"
    if row["period"] and first and row["period"] >= first:
        yield "period", f"the earlier system billed only the months before {first}"
    if not row["code"] and (row["asset"] or row["disputed_amount"] is not None):
        yield "code", "an asset or a disputed amount needs the code of its line"
    if row["code"] in SHARED and row["asset"]:
        yield "asset", f"{row['code']} is a participant's share, so it has no asset"
    if row["code"] in RECOMPUTED_CODES and row["code"] not in SHARED and not row["asset"]:
        yield "asset", f"{row['code']} is billed for an asset, so name it"


def _faults_of_decision(row: Row) -> Iterator[Fault]:
    if row["state"] not in _DECIDED:
        if row["outcome"] or row["credit"]:
            yield "state", "a dispute that has not been decided has no outcome and no credit"
    elif not row["outcome"]:
        yield "outcome", "a dispute that has been decided needs its outcome"
    elif row["outcome"] == Dispute.Outcome.DENIED and row["credit"]:
        yield "credit", "a dispute that is denied has no credit"
    elif row["state"] == "closed" and not row["credit"]:
        yield "state", "a closed dispute is brought in only for its credit. Leave this one out"


def _faults_of_credit(row: Row) -> Iterator[Fault]:
    credit, billed, taken = (row[name] or ZERO for name in ("credit", "credit_billed", "taken_back"))
    if credit and row["credit_billed"] is None:
        yield "credit_billed", "say how much of the credit the earlier system has put on a statement, even if it is 0"
    if billed > credit:
        yield "credit_billed", f"this is more than the credit of {format_money(credit)}"
    if taken > billed:
        yield "taken_back", f"this is more than the {format_money(billed)} that was billed of the credit"
    elif taken and (row["stands_apart"] or row["code"] not in RECOMPUTED_CODES):
        yield "taken_back", "only an advance on a calculated line is taken back"
    elif taken and row["disputed_amount"] is None:
        yield "disputed_amount", "the figure has moved since it was disputed, so give it as it stood then"


def _fill(case: Dispute, row: Row, holdings: Holdings) -> None:
    """Set a dispute's own fields from its row."""
    for name in ("basis", "solution", "code", "outcome", *_NAMES):
        setattr(case, name, row[name] or "")
    case.matter, case.period = row["matter"] or Dispute.Matter.STATEMENT, row["period"]
    case.holding, case.disputed = holdings.get((case.organisation_id, row["asset"])), row["disputed_amount"]
    case.claimed, case.credit = row["claimed"], row["credit"]
    case.credited_elsewhere, case.taken_elsewhere = row["credit_billed"], row["taken_back"]
    case.stands_apart = bool(row["stands_apart"]) if case.credit and case.is_of_a_calculated_line else None
    if case.period:
        describe_earlier_figure(case, case.disputed)
    else:
        case.title, case.figures = f"Written dispute: {case.get_matter_display()}", ""


def _store_credit(file: CaseFile, case: Dispute, row: Row) -> None:
    """Queue what the earlier system did not bill of a credit, and keep the whole as an advance if it is one."""
    bill_award(file.loading.now, case, "decide", -_unbilled([row]))
    if case.stands_apart is not None:
        follow_credit(case)
    elif case.period and not case.code:
        warning = f"{row['reference']} names no code, so corrections will not take back a credit on it."
        file.outcome.warnings.append(warning)


def _store_stay(file: CaseFile, case: Dispute, row: Row) -> None:
    """Stay the suspension that a row disputes, or note a fault if its participant has none that is undisputed."""
    actor, now, reference = file.loading.actor, file.loading.now, row["reference"]
    if row["of_suspension"] and case.is_staying:
        return
    drop_stay(actor, now, case)
    if not row["of_suspension"]:
        return
    disputed = Dispute.objects.exclude(suspension=None).values("suspension")
    own = StandingReview.objects.filter(organisation=case.organisation_id, state="suspended").exclude(pk__in=disputed)
    if (review := own.order_by("id").first()) is None:
        cause = f"{row['participant']} has no suspension that is still to be disputed. Load statuses first"
        file.table.fault(next(index for index, each in file.rows.items() if each is row), "of_suspension", cause)
        return
    change(case, suspension=review)
    begin_stay(actor, now, case, review)
    if case.is_staying:
        file.outcome.warnings.append(f"{reference} stays the suspension of {row['participant']} (201.1(8)(4)).")


def _total(rows: list[Row], column: str) -> Decimal:
    return sum((row[column] or ZERO for row in rows), ZERO)


def _unbilled(rows: list[Row]) -> Decimal:
    return _total(rows, "credit") - _total(rows, "credit_billed")


def _require_approval(loading: Loading, outcome: Outcome, credited: list[Row]) -> None:
    """Refuse credits that no approver has agreed to or, in a preview, warn that one must."""
    if not credited:
        return
    awarded, unbilled = format_money(_total(credited, "credit")), format_money(_unbilled(credited))
    because = f"It brings in credits of {awarded} on disputes, of which {unbilled} will go on statements here."
    try:
        loading.actor.require_second_person(Role.ISO_APPROVER, because=because)
    except NeedsSecondPerson:
        if not loading.is_preview:
            raise
        outcome.warnings.append(f"Loading this needs an approver. {because}")
