"""What the market should come to, worked out hour by hour from the rules. It imports nothing from the product.

The model is told only of what the product has agreed to do, so it never has to predict a refusal.
"""

from collections import Counter, defaultdict
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import ROUND_HALF_UP, Decimal

from tests.simulation.hours import DAY, day_of, first_hour, hours_of, month_after

ZERO, FOREVER = Decimal(0), 10**7
UNTAXED = ("interest", "late_charge")


def rounded(value, places="0.01"):
    return value.quantize(Decimal(places), ROUND_HALF_UP)


@dataclass(eq=False)
class Deal:
    """A net settlement instruction. A holding is (participant, asset). Replacements share their original's `family`."""

    name: str
    source: tuple
    sink: tuple
    start: int
    stop: int
    mwh: Decimal = ZERO
    percent: Decimal = ZERO
    family: object = field(default_factory=object)

    def __post_init__(self):
        self.agreed_stop = self.stop

    @property
    def parties(self):
        return self.name, self.source[0], self.sink[0]

    def overlaps(self, other):
        return max(self.start, other.start) < min(self.stop, other.stop)

    def end(self, hour):
        self.stop = min(self.stop, hour)


@dataclass
class Award:
    """A dispute's credit. `line` is (month, participant, asset, code), whose whole month then stood at `stood_at`."""

    line: tuple
    stood_at: Decimal | None  # None if no run calculated the line
    tax: tuple
    credit: Decimal = ZERO
    stands_apart: bool = False


class Model:
    def __init__(self):
        self.kinds = {}  # asset: generator, load, forward_source or forward_sink
        self.register = {}  # by a case's number, in the order of approval: its changes
        self.spans = defaultdict(list)  # holding: the ranges of hours in which it is held
        self.readings = defaultdict(dict)  # holding: {hour: MWh}
        self.accepted_gaps = set()  # (holding, hour)
        self.prices = {}
        self.rates = defaultdict(dict, gst_percent={date.min: Decimal(5)})
        self.exempt = set()
        self.deals = []
        self.awards = {}  # by the dispute's number, oldest first
        self.month_gst, self.taxed_at = {}, {}  # as issued: by month, and by (participant, month)
        self.line_taxes, self.borne = {}, defaultdict(set)  # by a line's key, and by (participant, code)
        self.bank = ZERO
        self.bills = defaultdict(list)  # participant: [(due date, amount)]
        self.credited = Counter()  # participant: all the money that has ever gone toward its account
        self.unpunctual, self.paid_on_time = set(), set()  # participants who were ever late; bills that were not

    # The register

    def is_source(self, asset):
        return self.kinds[asset] in ("generator", "forward_source")

    def is_metered(self, asset):
        return self.kinds[asset] in ("generator", "load")

    def holds(self, holding, hour):
        return any(hour in span for span in self.spans[holding])

    def holder(self, asset, hour):
        return next((who for who, each in list(self.spans) if each == asset and self.holds((who, asset), hour)), None)

    def record(self, number, hour, *changes):
        """Set what a case does to the register: with no changes, nothing after all. Then play every case over again.

        A change is (participant, asset, day, is_start), and with no asset it ends all of the participant's holdings.
        An instruction ends with its holding (103.5(5)), though not before the next hour, and never comes back.
        """
        self.register[number], before = changes, self.spans
        self.spans = spans = defaultdict(list)
        for who, asset, day, is_start in (change for each in self.register.values() for change in each):
            if is_start:
                spans[who, asset].append(range(first_hour(day), FOREVER))
            for holding in [] if is_start else [each for each in spans if each[0] == who and asset in (None, each[1])]:
                spans[holding] = [range(span.start, min(span.stop, first_hour(day))) for span in spans[holding]]
        for holding, old in list(before.items()):
            turns = sorted(each for span in (*old, *spans[holding]) for each in (span.start, span.stop))
            lost = [each for each in turns if any(each in span for span in old) and not self.holds(holding, each)]
            for deal in self.deals if lost else ():
                if holding in (deal.source, deal.sink):
                    deal.end(max(lost[0], hour + 1))

    # Instructions

    def agree(self, deal, replaced=None):
        """Add an instruction that both parties agreed to. In its hours, it alone stands for its family."""
        if replaced:
            deal.family = replaced.family
        for other in self.deals:
            if other is replaced or (other.family is deal.family and other.overlaps(deal)):
                other.end(deal.start)
        self.deals.append(deal)

    def load_deal(self, deal, hour):
        """Add an instruction from staff's file, as the new version of any with its name and parties in its hours.

        It speaks for the whole of each month that it touches, and for the future after it. If it starts in the future,
        it leaves the earlier hours of a running instruction alone. It returns all the deals that this adds.
        """
        months = range(
            hours_of(month_after(day_of(deal.start), 0)).start, first_hour(month_after(day_of(deal.stop - 1)))
        )
        added, namesakes = [deal], [each for each in self.deals if each.parties == deal.parties]
        for old in filter(deal.overlaps, namesakes):
            self.deals.remove(old)
            family = old.family
            for each in (old, *self.deals):
                each.family = deal.family if each.family is family else each.family
            added.append(replace(old, stop=deal.start if old.start <= hour < deal.start else months.start))
            added.append(replace(old, start=months.stop, stop=min(old.stop, hour + 1)))
        if any(max(old.start, old.stop, deal.start) < min(old.agreed_stop, deal.stop) for old in namesakes):
            # Hours that were ended with an asset are not registered again, even if the asset later comes back.
            stops = (
                span.stop for holding in (deal.source, deal.sink) for span in self.spans[holding] if deal.start in span
            )
            deal.end(min(stops))
        self.deals += (added := [each for each in added if each.start < each.stop])
        return added

    def netted(self, deals, hour):
        """Return what some instructions net in an hour, between each two holdings that are both held."""
        total = Counter()
        for deal in deals:
            if deal.start <= hour < deal.stop and self.holds(deal.source, hour) and self.holds(deal.sink, hour):
                total[deal.source, deal.sink, "MWh"] += deal.mwh
                total[deal.source, deal.sink, "%"] += deal.percent
        return +total

    # Settlement

    def rate(self, name, day):
        return self.rates[name][max(each for each in self.rates[name] if each <= day)]

    def held_hours(self, month):
        hours = hours_of(month)
        found = {
            holding: {hour for span in spans for hour in range(max(span.start, hours[0]), min(span.stop, hours.stop))}
            for holding, spans in self.spans.items()
        }
        return {holding: held for holding, held in found.items() if held}

    def gaps(self, month):
        """Return the hours without a reading, at holdings that have some in the month."""
        return {
            (holding, hour)
            for holding, held in self.held_hours(month).items()
            if not held.isdisjoint(self.readings[holding])
            for hour in held.difference(self.readings[holding])
        }

    def has_readings(self, month):
        return any(not held.isdisjoint(self.readings[holding]) for holding, held in self.held_hours(month).items())

    def is_priced(self, month):
        return all(hour in self.prices for hour in hours_of(month))

    def can_settle(self, month):
        return self.is_priced(month) and self.gaps(month) <= self.accepted_gaps

    def fresh(self, month):
        """Return {(participant, asset, code): amount} for a month, by 103.4(3) and (11) and 103.6(5)."""
        held, instructed, amounts = self.held_hours(month), Counter(), {}
        for deal in self.deals:
            for hour in held.get(deal.source, set()) & held.get(deal.sink, set()):
                if deal.start <= hour < deal.stop:
                    output = max(self.readings[deal.source].get(hour, ZERO), ZERO)
                    mwh = deal.mwh + rounded(output * deal.percent / 100, "0.0001")
                    instructed[deal.source, hour] += mwh
                    instructed[deal.sink, hour] += mwh
        charges = {day: self.rate("trading_charge", day) for day in set(map(day_of, hours_of(month)))}
        for holding, hours in held.items():
            energy = charge = ZERO
            for hour in hours:
                reading, netted = self.readings[holding].get(hour, ZERO), instructed.get((holding, hour), ZERO)
                energy += rounded((reading - netted) * self.prices[hour])
                charge += max(abs(reading), netted) * charges[day_of(hour)]
            code, sign = ("energy_supplied", -1) if self.is_source(holding[1]) else ("energy_purchased", 1)
            amounts[*holding, code], amounts[*holding, "trading_charge"] = sign * energy, rounded(charge)
        return {key: amount for key, amount in amounts.items() if amount}

    def awards_left(self, line, figure):
        """Return what is left of the credits on a line, once its month is billed at `figure`.

        An advance is for the next dollars below where the line stood, and comes back as the line falls through them.
        """
        awards = [each for each in self.awards.values() if each.line == line]
        advances = [each for each in awards if each.stood_at is not None and not each.stands_apart]
        taken_back, floor = ZERO, Decimal("Infinity")
        for advance in sorted(advances, key=lambda each: -each.stood_at):
            top = min(advance.stood_at, floor)
            floor = top - advance.credit
            taken_back += max(top - max(floor, figure), ZERO)
        return sum((each.credit for each in awards), ZERO) - taken_back

    # Tax

    def gst_now(self, who, month):
        """Return the rate on what a month's own statement bills. It is fixed once that is issued."""
        percent = self.month_gst.setdefault(month, self.rate("gst_percent", month_after(month) - DAY))
        return ZERO if who in self.exempt else percent

    def tax_on(self, who, code, month):
        """Return the side and the rate of a line. A month is always taxed as it was when it was first billed."""
        percent = self.taxed_at.setdefault((who, month), self.gst_now(who, month))
        return "payments" if code == "energy_supplied" else "charges", ZERO if code in UNTAXED else percent

    @staticmethod
    def gst(amounts):
        """Return the tax on ((side, rate), amount), rounded once for each side and rate."""
        taxable = Counter()
        for tax, amount in amounts:
            taxable[tax] += amount
        return sum((rounded(amount * percent / 100) for (_, percent), amount in taxable.items()), ZERO)

    # Money

    def certainly_overdue(self, who, today):
        """Return the least that is overdue, however receipts and credits were applied."""
        billed = sum((amount for due, amount in self.bills[who] if due < today or amount < 0), ZERO)
        return max(billed - self.credited[who], ZERO)
