"""One day's market: its clock, its feeds and its workers, and the model beside it."""

from collections import defaultdict
from datetime import timedelta

from django.db.models import Q

from iso_core.intervals import minute_of, start_of, start_of_minute
from markets.directives.models import Directive
from markets.wind.models import SystemLimit
from tests.simulation.day.market import ASSETS
from tests.simulation.day.model import NEVER, Model
from tests.simulation.world import REFUSED, Stage


class DayWorld(Stage):
    def __init__(self, hours, folder, move_clock):
        super().__init__(start_of(hours.start) - timedelta(days=3), folder, move_clock)
        self.hours, self.model = hours, Model(hours)
        self.held, self.asset_codes = {}, {}  # holdings by asset ID; asset IDs by holding's key
        self.spells = defaultdict(lambda: (0, None))  # by what is out of the ordinary: until which minute, and how
        self.pressed = set()  # the checklists' buttons that the controller has tried
        self.is_reading_due = self.is_issuing_by_hand = False
        self.round = self.round_facts = None  # the last that was issued, and the model's facts then
        self.rounds = {}  # each as a plain dispatch, by its key
        self.looked, self.last_dispatch = {}, 0  # by minute, the round that was seen to stand; a key
        self.ticked_at, self.has_dispatch_worker = hours.start * 60, False

    @property
    def minute(self):
        return minute_of(self.now)

    @property
    def when(self):
        return self.minute - self.hours.start * 60

    def later(self, minutes, act, /, *terms, **more):
        self.plan_at(start_of_minute(self.minute + minutes), act, *terms, **more)

    def coming(self, count, ahead=0):
        """Return some hours from this one, or from a later one, as far as the day has them."""
        return range(self.hour + ahead, min(self.hour + ahead + count, self.hours.stop))

    def begin(self, what, minutes, how=True):
        """Have something be out of the ordinary for some minutes."""
        self.spells[what] = self.minute + minutes, how

    def spell(self, what, otherwise=None):
        """Return how something is out of the ordinary now, if it is."""
        until, how = self.spells[what]
        return how if self.minute < until else otherwise

    def control(self, operation, **terms):
        """Have the controller try something, and say whether it was done."""
        return self.attempt(operation, self.staff["controller"], **terms) is not REFUSED

    def holder(self, code):
        return self.members[ASSETS[code].who]

    def trade(self, operation, code, **terms):
        """Have an asset's holder try something, and say whether it was done."""
        return self.attempt(operation, self.holder(code), **terms) is not REFUSED

    def listen(self):
        """Tell the model of the directives and wind limits that have been sent out."""
        lasting = [number for number, each in self.model.orders.items() if each.end > self.now.timestamp() - 60]
        for each in Directive.objects.filter(Q(number__in=lasting) | ~Q(number__in=self.model.orders)).order_by("id"):
            times = int(each.start_at.timestamp()), int(each.end_at.timestamp()) if each.end_at else NEVER
            code = self.asset_codes.get(each.holding_id)
            self.model.hear(each.number, each.kind, code, each.mw, *times, each.is_automatic)
        if limit := SystemLimit.objects.order_by("id").last():
            self.model.wind_limits = {self.asset_codes[pk]: mw for pk, mw in limit.shares.values_list("holding", "mw")}
