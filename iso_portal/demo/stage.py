"""What the demo's stories share: a clock, the cast's accounts, and a way to load a file."""

import csv
import heapq
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from functools import cache
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory

from django.contrib.auth.hashers import make_password
from django.db import transaction

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import Organisation, User
from iso_core.accounts.roles import Role
from iso_core.business_days.queries import business_calendar
from iso_core.files import ReadOptions, Source
from iso_core.intervals import Period, at_local, date_and_he, hours_between, local_date
from iso_core.loads.operations import load_files
from iso_core.money import dollars
from iso_core.people.membership import remove_user
from iso_core.people.users import create_user
from iso_portal.demo.cast import SIGN_INS
from iso_portal.demo.weather import Invented, invent
from registration.participants.models import Holding, Participant

MONTHS = 6
_hashed = cache(make_password)
Scene = Callable[[datetime], object]


class Stage:
    """Stories put scenes on the clock, and `play` runs those that have happened by `now`, in order."""

    def __init__(self, now: datetime, months: int = MONTHS) -> None:
        self.now, self.today = now, local_date(now)
        self.periods = [Period.of(self.today).shifted(back) for back in range(-months, 1)]
        self.opening = at_local(self.periods[0].first_date - timedelta(days=7), time(9))
        self.calendar = business_calendar()
        self.market = invent(hours_between(self.periods[0].first_date, self.today + timedelta(days=8)))
        self.system = Actor.system("Demo set-up")
        self._scenes: list[tuple[datetime, int, Scene]] = []
        self._order = count()
        self.dispatched: set[int] = set()  # hours of the history whose prices and schedules are made here, not loaded

    def at(self, when: datetime, scene: Scene) -> None:
        if when <= self.now:
            heapq.heappush(self._scenes, (when, next(self._order), scene))

    def on(self, day: date, scene: Scene, hour: int = 10) -> None:
        self.at(at_local(day, time(hour)), scene)

    def by(self, day: date) -> datetime:
        """Nine o'clock on a day, or now if that is sooner."""
        return min(at_local(day, time(9)), self.now)

    def ago(self, business_days: int, scene: Scene, hour: int = 10) -> None:
        self.on(self.calendar.after(self.today, -business_days), scene, hour)

    def play(self) -> None:
        while self._scenes:
            when, _, scene = heapq.heappop(self._scenes)
            with transaction.atomic():
                scene(when)

    def actor(self, key: str) -> Actor:
        """One of the cast's sign-ins, by its key."""
        (sign_in,) = (each for each in SIGN_INS if each.key == key)
        return Actor.of(User.objects.get(email=sign_in.email))

    def seconded(self, key: str) -> Actor:
        """Return one of the cast's sign-ins, with the approver's agreement to what they do."""
        proposer, approver = self.actor(key), self.actor("approver")
        return replace(proposer, name=f"{proposer.name}, approved by {approver.name}", seconded_by=approver)

    def new_user(
        self,
        now: datetime,
        email: str,
        name: str,
        roles: Sequence[Role],
        organisation: Organisation | None,
        password: str | None = None,
    ) -> Actor:
        """With no roles, a newcomer who has just signed up. With no password, an extra who never signs in."""
        given = {"email": email, "name": name, "roles": roles or [Role.ISO_AUDITOR], "password": None}
        user = create_user(actor=self.system, now=now, organisation=organisation, **given)  # type: ignore[arg-type]
        if password:  # hashing is slow by design, and every sign-in has the same one
            user.password = _hashed(password)
            user.save(update_fields=["password"])
        if not roles:
            remove_user(actor=self.system, now=now, user=user)
        return Actor.of(user)

    def member(self, now: datetime, code: str) -> Actor:
        """An administrator of one of the companies."""
        organisation = self.participant(code).organisation
        if user := organisation.users.first():
            return Actor.of(user)
        return self.new_user(
            now, f"{code.lower()}@demo.example", f"{code} administrator (demo)", [Role.ADMINISTRATOR], organisation
        )

    def participant(self, code: str) -> Participant:
        return Participant.objects.select_related("organisation").get(code=code)

    def holding(self, asset: str) -> Holding:
        return (
            Holding.objects.select_related("participant__organisation", "asset").filter(asset__code=asset).latest("id")
        )

    def load(
        self,
        actor: Actor,
        now: datetime,
        kind: str,
        name: str,
        header: str,
        rows: Iterable[Sequence[object]],
        columns: Mapping[str, str] | None = None,
    ) -> None:
        """Load some rows as a CSV file. `columns` says which heading is which, where they are not recognised."""
        with TemporaryDirectory() as folder:
            path = Path(folder, name)
            with path.open("w", newline="", encoding="utf-8") as file:
                csv.writer(file).writerows([header.split(","), *rows])
            load_files(
                actor=actor, now=now, kind=kind, sources=[Source(name, path)], options=ReadOptions(columns=columns)
            )

    def load_prices(self, now: datetime, market: Invented, hours: Sequence[int]) -> None:
        """Load some hours' system marginal prices, as the AESO's report gives them."""
        rows = []
        for hour in hours:
            day, he = date_and_he(hour)
            prices = market.minute_prices[hour - market.hours.start].tolist()
            rows += [
                (f"{day:%m/%d/%Y} {he}", f"{int(he[:2]) - 1 or 24:02}:{minute:02}", dollars(cents))
                for minute, cents in enumerate(prices)
                if minute == 0 or cents != prices[minute - 1]
            ]
        name = f"smp-{date_and_he(hours[-1])[0]}.csv"
        self.load(self.actor("settlement"), now, "smp", name, "Date (HE),Time,Price ($)", rows)
