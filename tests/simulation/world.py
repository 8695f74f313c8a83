"""One history's market: its clock, its people, what they mean to do next, and the model beside it."""

import heapq
import itertools
from collections import Counter
from dataclasses import replace
from datetime import date, time, timedelta

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import STAFF, Role
from iso_core.errors import Refusal
from iso_core.files import Source
from iso_core.intervals import at_local, local_date
from iso_core.loads.operations import load_files
from iso_core.people.users import store_user
from tests.simulation.model import Model

COMMAND_LINE = Actor.system("Command line")
REFUSED = object()


class Finding(AssertionError):
    """A broken promise. `promise` names it, so that shrinking keeps to the same one."""

    def __init__(self, promise, detail):
        super().__init__(f"{promise}: {detail}")
        self.promise = promise


def expect(holds, promise, detail):
    if not holds:
        raise Finding(promise, detail)


class Stage:
    """What any history has: a clock, people, an agenda, and a log of what was tried."""

    def __init__(self, now, folder, move_clock):
        self.folder, self._move_clock = folder, move_clock
        self.staff, self.members, self.codes = {}, {}, {}  # by role; by participant ID; by organisation's key
        self.log, self.tally = [], Counter()
        self.serial, self._agenda = itertools.count(1), []
        self.move_to(now)

    def move_to(self, now):
        self.now = now
        self._move_clock(now)

    @property
    def today(self):
        return local_date(self.now)

    @property
    def hour(self):
        return int(self.now.timestamp()) // 3600

    def hire_staff(self):
        self.staff = {role.removeprefix("iso_"): self.new_user(None, role) for role in STAFF}

    def welcome(self, who, organisation):
        self.members[who], self.codes[organisation.pk] = self.new_user(organisation, Role.ADMINISTRATOR), who

    def new_user(self, organisation, role):
        details = {"email": f"user{next(self.serial)}@example.com", "name": "Test User", "password": "not used here"}
        return Actor.of(store_user(COMMAND_LINE, self.now, roles=[role], organisation=organisation, **details))

    def member(self, who):
        """Return a company's administrator as a new request would, with nothing left over from an earlier one."""
        actor = self.members[who]
        return replace(actor, organisation=type(actor.organisation).objects.get(pk=actor.organisation.pk))

    def plan_at(self, when, act, /, *terms, **more):
        """Have `act(world, ...)` happen at an instant, or next if that has gone."""
        heapq.heappush(self._agenda, (max(when, self.now), next(self.serial), act, terms, more))

    def steps_before(self, instant):
        """Do all that is planned before an instant, at least a second apart, and yield after each."""
        while self._agenda and self._agenda[0][0] < instant:
            when, _, act, terms, more = heapq.heappop(self._agenda)
            self.move_to(max(when, self.now + timedelta(seconds=1)))
            self.log.append(f"{self.when} {act.__name__} {' '.join(map(str, terms))} {more or ''}")
            act(self, *terms, **more)
            yield

    def attempt(self, operation, actor, **terms):
        """Return what an operation returns, or REFUSED. Any other exception is a crash, and ends the history."""
        try:
            result = operation(actor=actor, now=self.now, **terms)
        except Refusal as refusal:
            self.note_refusal(operation.__name__, refusal)
            return REFUSED
        self.tally[operation.__name__] += 1
        return result

    def note_refusal(self, what, refusal):
        self.log.append(f"    {what} is refused: {refusal}")
        self.tally[f"{what}, refused"] += 1
        is_clear = refusal.message.endswith((".", "?")) and not any(each in str(refusal) for each in ("None", "{", "<"))
        expect(is_clear, "A refusal is clear", refusal)

    def insist(self, operation, actor, **terms):
        """Return what an operation returns, where there are no grounds to refuse it."""
        result = self.attempt(operation, actor, **terms)
        expect(result is not REFUSED, f"{operation.__name__} is not refused without grounds", self.log[-1:])
        return result

    def load(self, kind, header, rows, *, may_be_refused=False):
        file = self.folder / f"{kind}.csv"
        file.write_text("\n".join([header, *rows, ""]))
        load = self.attempt if may_be_refused else self.insist
        return load(load_files, COMMAND_LINE, kind=kind, sources=[Source(file.name, file)])


class World(Stage):
    """A market that lives for years."""

    def __init__(self, first_month, folder, move_clock):
        super().__init__(at_local(first_month, time()), folder, move_clock)
        self.first_month, self.model = first_month, Model()
        self.habits, self.spoiled = {}, None  # how each company pays its next bill; what is wrong with the next files
        self.deals = {}  # the model's deal for each instruction's number
        self.scheduler_off_until, self.is_calm = date.min, False
        self.last_seen, self.securities = Counter(), {}  # what the checks and the payers have already seen

    @property
    def when(self):
        return self.today

    def day(self, days):
        return self.today + timedelta(days=days)

    def plan(self, day, hour, act, /, *terms, **more):
        """Have `act(world, ...)` happen at an hour of a day, or next if that time has gone."""
        self.plan_at(at_local(day, time(hour)), act, *terms, **more)

    def later(self, days, act, /, *terms, **more):
        self.plan(self.day(days), 14, act, *terms, **more)

    def drop_plans(self, but):
        self._agenda = sorted(each for each in self._agenda if each[2] in but)

    def hasten(self, *acts):
        """Do at once whatever is planned of some acts."""
        planned = sorted(self._agenda)
        self._agenda = [each for each in planned if each[2] not in acts]
        for _, _, act, terms, more in planned:
            if act in acts:
                act(self, *terms, **more)

    def steps_until(self, day):
        """Do all that is planned before a day, and yield after each."""
        return self.steps_before(at_local(day, time()))
