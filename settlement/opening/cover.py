"""The `securities` and `credit-limits` files: the cover that participants already have (103.3(5) and (6))."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from iso_core.accounts.models import Organisation
from iso_core.errors import Refusal
from iso_core.files import Table, read_table
from iso_core.intervals import local_date
from iso_core.loads.kinds import Loading, Outcome
from iso_core.money import ZERO, format_money
from iso_core.words import some_of
from settlement.credit.cover import Cover, current_ratings
from settlement.credit.models import CreditLimit, OpeningCover, Rating, Security
from settlement.credit.operations import taking_over
from settlement.credit.operations.monitoring import add_guarantor
from settlement.credit.rules import ratings
from settlement.credit.rules.instruments import plain
from settlement.opening.cover_rows import LIMITS, SECURITIES, Key, Row, key_of, read_limits, read_securities
from settlement.opening.taking_out import INSTEAD_OF_LIMITS, INSTEAD_OF_SECURITIES, lock_money
from settlement.opening.window import require_no_issue

Form = Security.Form


def load_securities(loading: Loading) -> Outcome:
    """Hold each row's security, in place of any with its participant and reference. Zero takes one out."""
    table, outcome = read_table(loading.source, loading.options, SECURITIES), Outcome("security record")
    rows = read_securities(table)
    lock_money()
    stored = _stored(is_limit=False)
    _check_instruments(table, rows, stored)
    table.refuse_if_any()
    changed = _store(loading, outcome, list(rows.values()), stored, INSTEAD_OF_SECURITIES)
    held = [row.terms for row in rows.values() if row.terms.amount]
    outcome.totals = [
        ("Securities", f"{len(held):,}"),
        *((form.label, _total([each for each in held if each.form == form])) for form in Form),
        ("Total", _total(held)),
    ]
    outcome.warnings += _doubts(loading, changed)
    return outcome


def load_limits(loading: Loading) -> Outcome:
    """Record each row's limit as granted, in place of any that was loaded. Zero takes one out."""
    table, outcome = read_table(loading.source, loading.options, LIMITS), Outcome("limit")
    rows = read_limits(table)
    lock_money()
    stored = _stored(is_limit=True)
    granted = {each.organisation_id: each for each in CreditLimit.objects.filter(state="granted", opening_cover=None)}
    for index, row in rows.items():
        if row.terms.amount and row.key not in stored and (case := granted.get(row.organisation.pk)):
            table.fault(index, "participant", f"it has a limit that was granted here, as {case}. Leave this row out")
    table.refuse_if_any()
    _store(loading, outcome, list(rows.values()), stored, INSTEAD_OF_LIMITS)
    limits = [row.terms for row in rows.values() if row.terms.amount]
    outcome.totals = [("Limits", f"{len(limits):,}"), ("Total", _total(limits))]
    return outcome


def _stored(*, is_limit: bool) -> dict[Key, OpeningCover]:
    every = OpeningCover.objects.select_related("case__organisation__participant")
    return {key_of(each.case.organisation_id, each): each for each in every if is_limit == (not each.form)}


def _check_instruments(table: Table, rows: dict[int, Row], stored: dict[Key, OpeningCover]) -> None:
    """Note each row whose instrument is in another row, or is on record apart from it. It would count twice."""
    replaced = {stored[row.key].case_id for row in rows.values() if row.key in stored}
    others = list(Security.objects.filter(closed_at=None).exclude(pk__in=replaced))
    own = {key_of(each.organisation_id, each): each.number for each in others if plain(each.reference)}
    issued = {(plain(each.issuer), plain(each.reference)): each.number for each in others}
    for index, row in sorted(rows.items(), key=lambda pair: pair[1].key not in stored):  # a new row is the one at fault
        terms, name = row.terms, (plain(row.terms.issuer), plain(row.terms.reference))
        if not terms.amount:
            continue
        is_stored = row.key in stored and stored[row.key].terms == terms.terms
        copy = own.get(row.key) or (all(name) and issued.get(name))
        if copy and not is_stored:
            table.fault(index, "reference", f"{copy} is the same instrument, which can count only once (103.3(6))")
        issued.setdefault(name, f"row {table.rows[index]}")


def _store(
    loading: Loading, outcome: Outcome, rows: Sequence[Row], stored: dict[Key, OpeningCover], instead: str
) -> list[Row]:
    """Replace the stored rows that differ, and return those that are newly in force."""
    new, old = [], []
    for row in rows:
        before = stored.get(row.key)
        if before is None and not row.terms.amount:
            outcome.unchanged += 1
        elif outcome.tally(str(row), before and before.terms, row.terms.terms if row.terms.amount else "taken out"):
            new += [row] if row.terms.amount else []
            old += [before] if before else []
    if absent := len(stored.keys() - {row.key for row in rows}):
        outcome.warnings.append(f"This leaves {absent:,} that were loaded before, and that the file does not have.")
    if outcome.changes_something:
        require_no_issue(instead)
        for each in old:
            taking_over.take_out(loading.actor, loading.now, each, f"Corrected by {loading.source.name}.")
        guarantors = _Guarantors(loading, outcome)
        held = [taking_over.Held(row.organisation, row.terms, guarantors.rated_for(row)) for row in new]
        taking_over.take_over(loading.actor, loading.now, held)
        taking_over.follow_cover(loading.now)
        outcome.warnings += _beyond_ratings(loading, new)
    return new


class _Guarantors:
    """Those on whose ratings cover rests, by ID or name. One that is not known is added."""

    def __init__(self, loading: Loading, outcome: Outcome) -> None:
        self._loading, self._outcome, self._ratings = loading, outcome, current_ratings()
        self._known: defaultdict[str, set[Organisation]] = defaultdict(set)
        for each in Organisation.objects.select_related("participant"):
            for name in (each.name, each.known_as):
                self._known[plain(name)].add(each)

    def rated_for(self, row: Row) -> Organisation | None:
        """Return whose rating a limit or a guarantee rests on. Other security rests on none."""
        terms, loading = row.terms, self._loading
        if not terms.form and not terms.issuer:
            return row.organisation
        if terms.form not in ("", Form.GUARANTEE):
            return None
        name = terms.issuer or f"Guarantor of {row.organisation.known_as}"
        found = self._known[plain(name)] - ({row.organisation} if terms.form else set())
        if len(found) > 1 or (terms.form and not found and self._known[plain(name)]):
            cause = "Several organisations have that name" if found else "Nobody is their own guarantor"
            message = f"The guarantor for {row} cannot be {name}. {cause}. Give the guarantor's ID."
            raise Refusal(message, code="bad_guarantor", rule="103.3(6)(1)")
        guarantor = found.pop() if found else self._add(name)
        if terms.issuer_rating and terms.issuer_agency not in self._ratings[guarantor.pk]:
            self._ratings[guarantor.pk][terms.issuer_agency] = terms.issuer_rating
            rating = {"agency": terms.issuer_agency, "rating": terms.issuer_rating}
            Rating.objects.create(organisation=guarantor, recorded_at=loading.now, load=loading.load, **rating)
        elif terms.issuer_rating and (kept := self._ratings[guarantor.pk][terms.issuer_agency]) != terms.issuer_rating:
            self._outcome.warnings.append(f"{name} stays rated {kept}. Change that on its Credit page.")
        return guarantor

    def _add(self, name: str) -> Organisation:
        guarantor = add_guarantor(actor=self._loading.actor, now=self._loading.now, name=name)
        self._known[plain(name)].add(guarantor)
        self._outcome.side_effects.append(f"Added the guarantor {name}.")
        return guarantor


def _beyond_ratings(loading: Loading, rows: Sequence[Row]) -> list[str]:
    """Return a warning for limits and guarantees that their ratings do not bear in full (103.3(5)(3))."""
    cover, by_case = Cover(local_date(loading.now)), {row.terms.case_id: row for row in rows}
    unrated, cut = [], []
    for each in (each for counted in cover.counted.values() for each in counted):
        if (row := by_case.get(each.case.pk)) and each.case.rated_id and each.amount < each.case.amount:
            if each.amount or ratings.governing(cover.ratings[each.case.rated_id]):
                cut.append(f"{row} counts for {format_money(each.amount)} of {format_money(each.case.amount)}")
            else:
                unrated.append(str(row))
    return _listed(
        {
            "With no rating to rest on, these count for nothing until one is loaded or entered (103.3(5))": unrated,
            "These are kept as given, and count only as far as the rating allows (103.3(5)(3))": cut,
        }
    )


def _doubts(loading: Loading, rows: Sequence[Row]) -> list[str]:
    """Return a warning for each way in which some securities would not be accepted as new ones."""
    today = local_date(loading.now)
    weak = [
        row
        for row in rows
        if row.terms.form == Form.LETTER_OF_CREDIT
        and (rating := row.terms.issuer_rating)
        and (
            rating == ratings.NOT_RATED or ratings.notch(row.terms.issuer_agency, rating) > ratings.LOWEST_ISSUER_NOTCH
        )
    ]
    letters = [row for row in rows if row.terms.form == Form.LETTER_OF_CREDIT]
    return _listed(
        {
            "These have expired, and are no cover": [row for row in rows if (row.terms.expiry_date or today) < today],
            "These name no issuer": [row for row in rows if row.terms.form != Form.CASH and not row.terms.issuer],
            "These have no expiry date, so never expire": [row for row in letters if not row.terms.expiry_date],
            "These count, but their issuers are rated below A- (103.3(6)(1))": weak,
        }
    )


def _listed(warnings: Mapping[str, Sequence[object]]) -> list[str]:
    return [f"{what}: {some_of([str(each) for each in rows], 20, '; ')}." for what, rows in warnings.items() if rows]


def _total(rows: Sequence[OpeningCover]) -> str:
    return format_money(sum((each.amount for each in rows), ZERO))
