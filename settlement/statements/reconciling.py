"""A participant's own meter readings against those on one of its statements. Nothing is stored."""

from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal

from django.core.files.uploadedfile import UploadedFile

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import MEMBERS, Role
from iso_core.errors import Forbidden, Refusal
from iso_core.intervals import date_and_he
from iso_core.loads.forms import readable
from iso_core.money import dollars, mwh
from settlement.metering.layouts import Volumes, read_volumes
from settlement.runs.inputs import pinned_volumes
from settlement.runs.queries import pinned_basis
from settlement.runs.rules.codes import ENERGY_PURCHASED, ENERGY_SUPPLIED
from settlement.runs.rules.energy import settle_hours
from settlement.statements.models import Statement, StatementLine


@dataclass(frozen=True)
class Difference:
    """`worth` is how the hour's energy amount would move with the participant's reading; negative is in its favour."""

    asset: str
    date: date
    he: str
    settled_mwh: Decimal
    own_mwh: Decimal
    worth: Decimal
    line: StatementLine | None


def pool_run_of(statement: Statement) -> int:
    """Return the ID of the run of a statement's own month, or refuse if it is a statement of account."""
    if statement.issue.run_id is None:
        raise Refusal("Only a pool statement can be reconciled with hourly readings.", code="not_a_pool_statement")
    return statement.issue.run_id


def reconcile_file(
    *,
    actor: Actor,
    now: datetime,
    statement: Statement,
    file: UploadedFile,
    date_order: str = "",
    decimal: str = "",
    encoding: str = "",
) -> list[Difference]:
    """Return the hours in which a file of the actor's own readings differs from one of its statements."""
    actor.require(*MEMBERS, organisation=statement.organisation)
    if not actor.may_read(Role.SETTLEMENT):
        raise Forbidden("An agent needs the settlement scope to read statements.")
    given = {"file": file, "date_order": date_order, "decimal": decimal, "encoding": encoding}
    with readable(given) as (source, options):
        volumes = read_volumes(source, options, lambda: set(statement.lines.values_list("asset_code", flat=True)))
    source.notes.warnings += volumes.warnings
    return reconcile(statement, volumes)


def reconcile(statement: Statement, volumes: Volumes) -> list[Difference]:
    """Return the hours of the statement's own month that differ. Readings for other months are passed over."""
    whole = pinned_basis(pool_run_of(statement))
    own = {each.asset: each.id for each in whole.holdings if each.participant == statement.participant_code}
    if strangers := [
        key
        for key in volumes.keys
        if key.asset_code not in own or key.participant_code not in ("", statement.participant_code)
    ]:
        details = [
            f"Row {key.row}: {key.asset_code} is not an asset of yours in {statement.issue.period}."
            for key in strangers[:20]
        ]
        raise Refusal("The file has readings that are not yours.", code="bad_file", details=details)
    basis = whole.around(set(own.values()))
    rows = {pk: row for row, pk in enumerate(basis.holding_ids)}
    settled = pinned_volumes(basis)
    given, cells = settled.copy(), []
    for index, hour, units in zip(
        volumes.key_index.tolist(), volumes.hours.tolist(), volumes.values.tolist(), strict=True
    ):
        if hour in basis.hours:
            cells.append((rows[own[volumes.keys[index].asset_code]], hour - basis.hours.start))
            given[cells[-1]] = units
    if not cells:
        raise Refusal(f"The file has no readings for {statement.issue.period.name}.", code="bad_file")
    before, after = settle_hours(basis, settled), settle_hours(basis, given)
    lines = {
        line.asset_code: line
        for line in statement.lines.filter(basis="initial", code__in=[ENERGY_SUPPLIED, ENERGY_PURCHASED])
    }
    return [
        Difference(
            basis.holdings[row].asset,
            *date_and_he(basis.hours[at]),
            mwh(before.metered[row, at]),
            mwh(after.metered[row, at]),
            dollars(after.amounts[row, at] - before.amounts[row, at]),
            lines.get(basis.holdings[row].asset),
        )
        for row, at in sorted(cells)
        if before.metered[row, at] != after.metered[row, at]
    ]
