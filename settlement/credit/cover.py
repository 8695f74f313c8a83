"""What stands behind obligations: unsecured limits and security, each counted once."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from iso_core.cases.models import Case
from iso_core.intervals import local_date
from iso_core.money import ZERO, round_cents
from iso_core.rates.models import Rate
from iso_core.rates.queries import rate_histories
from iso_core.remembering import remembered
from settlement.credit.collateral import collateral_postings, limits_on_cover
from settlement.credit.models import CreditFile, CreditLimit, Deposit, Rating, Security
from settlement.credit.rates import LIMITS
from settlement.credit.rules.amounts import within
from settlement.credit.rules.ratings import governing
from settlement.credit.workflows import HELD, LIMIT, SECURITY


def current_ratings() -> defaultdict[int, dict[str, str]]:
    """Return each organisation's newest rating from each agency."""
    ratings: defaultdict[int, dict[str, str]] = defaultdict(dict)
    for organisation, agency, rating in Rating.objects.order_by("id").values_list("organisation", "agency", "rating"):
        ratings[organisation][agency] = rating
    return ratings


@dataclass(frozen=True)
class Counted:
    """A limit or a security, and how much of it counts today."""

    case: CreditLimit | Security
    amount: Decimal


def has_run_out(case: Security, day: date) -> bool:
    """Return whether a security's last day is over."""
    return case.expiry_date is not None and case.expiry_date < day


def awaits_renewal(case: Security, day: date) -> bool:
    """Return whether a security has run out, and staff have still to decide a change that would put it in force."""
    is_asked = case.state == "amending" and bool(case.new_amount)
    return has_run_out(case, day) and is_asked and (case.new_expiry_date or day) >= day


class Cover:
    """The whole market's cover on a day, read in a fixed number of queries.

    `renewing` is no cover. It has each organisation's securities that have run out, with a renewal sent in time.
    `with_expired` is for a day that is past: it counts what was in force then, and has expired since.
    """

    def __init__(self, day: date, *, with_expired: bool = False) -> None:
        self.ratings = current_ratings()
        self.files = CreditFile.objects.in_bulk()
        values = {history.definition.name: history.on(day) for history in rate_histories()}
        self.table = {rating: round_cents(values[rate.name] or ZERO) for rating, rate in LIMITS.items()}
        held = list(Security.objects.filter(state__in=(*HELD, "expired") if with_expired else HELD).order_by("pk"))
        self.renewing: defaultdict[int, list[Security]] = defaultdict(list)
        for each in held:
            if awaits_renewal(each, day) and not has_run_out(each, local_date(each.moved_at)):
                self.renewing[each.organisation_id].append(each)
        self.cases: list[CreditLimit | Security] = [
            *CreditLimit.objects.filter(state="granted").order_by("pk"),
            *(each for each in held if not has_run_out(each, day)),
        ]
        dishonoured = [case.pk for case in self.cases if isinstance(case, Security) and case.dishonoured_date]
        most = limits_on_cover() | dict.fromkeys(dishonoured, ZERO)
        resting: dict[int | None, list[CreditLimit | Security]] = defaultdict(list)
        for case in self.cases:
            resting[case.rated_id].append(case)
        self.counted: defaultdict[int, list[Counted]] = defaultdict(list)
        for rated, cases in resting.items():
            amounts = [min(case.amount, most.get(case.pk, case.amount)) for case in cases]
            for case, amount in zip(cases, within(self.ceiling(rated), amounts) if rated else amounts, strict=True):
                self.counted[case.organisation_id].append(Counted(case, amount))

    def file(self, organisation_id: int) -> CreditFile:
        return self.files.get(organisation_id) or CreditFile(organisation_id=organisation_id)

    def rating_limit(self, organisation_id: int) -> Decimal:
        """Return the most that Table 1 allows (103.3(5)(3))."""
        return self.table.get(governing(self.ratings[organisation_id]), ZERO)

    def ceiling(self, organisation_id: int) -> Decimal:
        """Return the most that may rest on an organisation: by its rating or, with none, twice its old proxy limit."""
        file = self.file(organisation_id)
        most = (
            self.rating_limit(organisation_id)
            if governing(self.ratings[organisation_id])
            else 2 * (file.proxy_limit or ZERO)
        )
        return most if file.reduced_limit is None else min(most, file.reduced_limit)

    def with_affiliates(self, *organisation_ids: int) -> set[int]:
        groups = {self.file(each).group.casefold() for each in organisation_ids} - {""}
        return {*organisation_ids, *(pk for pk, file in self.files.items() if file.group.casefold() in groups)}


def remembered_cover(day: date) -> Cover:
    whole = [model.objects.all() for model in (Rating, CreditFile, Rate, CreditLimit, Security, Deposit)]
    sources = [*whole, Case.objects.filter(kind__in=[LIMIT.kind, SECURITY.kind]), collateral_postings()]
    return remembered(("cover", day), sources, lambda: Cover(day))
