"""Finding the holding that each reading of a file belongs to, and registering those that are missing."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date

import numpy as np
from numpy.typing import NDArray

from iso_core.files import Problems
from iso_core.intervals import date_and_he, local_date
from iso_core.loads.kinds import Loading, Outcome
from iso_core.words import count_of
from registration.participants.models import Asset, Holding, Participant
from registration.participants.opening import create_participants, save_holdings
from registration.participants.queries import Registered, register
from registration.participants.rules import Days, joined
from settlement.metering.layouts import VolumeKey, Volumes
from settlement.metering.unheld import unheld_warning

# What the Metered Volumes report's Asset Type says of an asset: its direction, and for four types its kind.
ASSET_TYPES = {
    "IMPORTER": ("source", "import"),
    "EXPORTER": ("sink", "export"),
    "FWD SELL": ("source", "forward"),
    "FWD BUY": ("sink", "forward"),
    **dict.fromkeys(["IPP", "GENCO", "SPP", "SOURCE"], ("source", "")),
    **dict.fromkeys(["RETAILER", "LOAD", "DISCO", "GRIDCO", "SINK"], ("sink", "")),
}

MOST_UNHELD_WARNINGS = 20


class Matcher:
    def __init__(self, loading: Loading, volumes: Volumes, outcome: Outcome) -> None:
        self.loading, self.volumes, self.outcome = loading, volumes, outcome
        self.problems = Problems(loading.source.name)
        self.first_day, self.last_day = (
            date_and_he(int(hour))[0] for hour in (volumes.hours.min(), volumes.hours.max())
        )
        self._read_register()

    def _read_register(self) -> None:
        self.register = register()
        self.holders: dict[str, list[Registered]] = defaultdict(list)
        for holding in self.register.values():
            self.holders[holding.asset].append(holding)
        today = local_date(self.loading.now)
        known = Participant.objects.exclude(status=Participant.Status.ACTIVE, last_date=None, registered_date=None)
        self.last_days = {each.code: day for each in known if (day := each.leaves_after(today))}
        self.first_days = {each.code: each.registered_date for each in known if each.registered_date}
        self.terminated = {each.code for each in known if each.status == Participant.Status.TERMINATED}

    def holding_ids(self) -> NDArray[np.int32]:
        """Return the holding of each reading, and refuse the file if any has none.

        A reading for a day after its holding was given up stays with that holding, and gets a warning.
        """
        if self.loading.register_missing:
            self._register_missing()
        self._set_kinds()
        throughout = [self._sole_holder_throughout(key) for key in self.volumes.keys]
        ids = np.array(throughout, np.int32)[self.volumes.key_index]
        unmatched: dict[VolumeKey, list[tuple[date, int, int]]] = defaultdict(list)
        unheld: dict[tuple[str, str], list[tuple[date, NDArray[np.intp]]]] = defaultdict(list)
        for key, day, positions in self._key_days(np.flatnonzero(ids == 0)):
            held = [holding for holding in self._candidates(key) if holding.is_held_on(day)]
            found = held or self._last_holders(key, day)
            if len(found) == 1:
                ids[positions] = found[0].id
                if not held:
                    unheld[found[0].participant, found[0].asset].append((day, positions))
            else:
                unmatched[key].append((day, len(found), int(self.volumes.rows[positions].min())))
        for key, days in unmatched.items():
            self._explain(key, *days[0])
        self.problems.refuse_if_any()
        self._warn_of(unheld)
        return ids

    def _last_holders(self, key: VolumeKey, day: date) -> list[Registered]:
        """Return the holdings that keep a reading which is not to be settled: the one named, or those held last."""
        found = self._candidates(key)
        if not key.participant_code:
            ended = [(span.end, each) for each in found for span in each.spans if span.end and span.end < day]
            found = [each for end, each in ended if end == max(end for end, _ in ended)]
        return [each for each in found if self._is_ruled_out(each, day)]

    def _is_ruled_out(self, holding: Registered, day: date) -> bool:
        """Return whether the register rules a holding out on a day, as against saying nothing of that day."""
        if not holding.spans or holding.given_up_before(day) or day > self.last_days.get(holding.participant, day):
            return True
        first, last = holding.spans[0].start, holding.spans[-1].end
        if last and last < day:  # it may be left from an earlier registration
            return last < self.first_days.get(holding.participant, last)
        # Before a transfer the asset is the old holder's.
        others = (each for each in self.holders[holding.asset] if each.is_held_on(day))
        return bool(first and day < first and any(each.given_up_before(first) for each in others))

    def _warn_of(self, unheld: dict[tuple[str, str], list[tuple[date, NDArray[np.intp]]]]) -> None:
        warnings = []
        for (participant, asset), days in unheld.items():
            positions = np.concatenate([each for _, each in days])
            holders = [each.participant for each in self.holders[asset] if any(each.is_held_on(d) for d, _ in days)]
            hours, values = self.volumes.hours[positions].tolist(), self.volumes.values[positions]
            warning = unheld_warning(f"{participant}/{asset}", hours, int(values.sum()), holders)
            warnings.append((-int(np.abs(values).sum()), warning))
        self.outcome.warnings += [warning for _, warning in sorted(warnings)[:MOST_UNHELD_WARNINGS]]
        if more := len(warnings[MOST_UNHELD_WARNINGS:]):
            self.outcome.warnings.append(
                f"Smaller readings are also kept but not settled at {count_of(more, 'more holding')}. "
                "The Volumes page lists them."
            )

    def _candidates(self, key: VolumeKey) -> list[Registered]:
        holders = self.holders.get(key.asset_code, [])
        return (
            [each for each in holders if each.participant == key.participant_code] if key.participant_code else holders
        )

    def _sole_holder_throughout(self, key: VolumeKey) -> int:
        """Return the holding that has the asset on every day of the file, which is the usual case, or else 0."""
        found = self._candidates(key)
        covered = len(found) == 1 and any(
            s.includes(self.first_day) and s.includes(self.last_day) for s in found[0].spans
        )
        return found[0].id if covered else 0

    def _key_days(self, positions: NDArray[np.intp]) -> Iterator[tuple[VolumeKey, date, NDArray[np.intp]]]:
        """Yield some of the readings, grouped by key and day."""
        if not len(positions):
            return
        hours, hour_index = np.unique(self.volumes.hours[positions], return_inverse=True)
        ordinals = np.array([date_and_he(hour)[0].toordinal() for hour in hours.tolist()])[hour_index]
        groups = (self.volumes.key_index[positions].astype(np.int64) << 32) | ordinals
        order = np.argsort(groups, kind="stable")
        distinct, starts = np.unique(groups[order], return_index=True)
        for group, members in zip(distinct.tolist(), np.split(positions[order], starts[1:]), strict=True):
            yield self.volumes.keys[group >> 32], date.fromordinal(group & 0xFFFFFFFF), members

    def _explain(self, key: VolumeKey, day: date, holders: int, row: int) -> None:
        if holders:
            is_held = any(each.is_held_on(day) for each in self._candidates(key))
            held = f"has {holders} holders on" if is_held else f"last had {holders} holders before"
            cause = f"it {held} {day}, so the file must name the participant"
        elif not key.participant_code:
            cause = f"nobody is registered as holding it on {day}; register it, or name the participant"
        elif not self._may_register(key, day):
            cause = (
                f"{key.participant_code} is not registered as holding it on {day}, and {key.participant_code}'s last "
                f"day in the pool is {self.last_days[key.participant_code]}; "
                "name the holder, or give the days held in an asset list"
            )
        else:
            cause = (
                f"{key.participant_code} is not registered as holding it on {day}; "
                f"load the asset list first{' with a Start Date' if self._candidates(key) else ''}, "
                "or tick “Register the holdings” on the upload page (--register-missing)"
            )
        self.problems.add(row, "asset", key.asset_code, cause)

    def _may_register(self, key: VolumeKey, day: date) -> bool:
        """Return whether a meter file may add a day to a holding. It revives none, and gives the terminated none."""
        if known := self._candidates(key):
            return not known[0].is_held_on(day) and not self._is_ruled_out(known[0], day)
        return key.participant_code not in self.terminated and day <= self.last_days.get(key.participant_code, day)

    def _register_missing(self) -> None:
        doubtful = np.array(
            [bool(key.participant_code) and not self._sole_holder_throughout(key) for key in self.volumes.keys]
        )
        missing: dict[tuple[str, str], list[Days]] = defaultdict(list)
        keys: dict[str, VolumeKey] = {}
        for key, day, _ in self._key_days(np.flatnonzero(doubtful[self.volumes.key_index])):
            if self._may_register(key, day):
                missing[key.participant_code, key.asset_code].append(Days(day, day))
                if key.asset_code not in keys or key.asset_type in ASSET_TYPES:
                    keys[key.asset_code] = key
        if not missing:
            return
        self._add_days_left_out(missing)
        assets = self._assets_for(keys)
        codes = sorted({participant for participant, _ in missing})
        participants = Participant.objects.in_bulk(codes, field_name="code")
        created = create_participants({code: code for code in codes if code not in participants})
        self.outcome.side_effects.extend(f"Registers participant {code}, named by its ID" for code in created)
        participants |= created
        changed = []
        for (participant, asset), days in sorted(missing.items()):
            holding = Holding(participant=participants[participant], asset=assets[asset])
            holding.provisional_ends = [span.end for span in days if span.end]
            if before := self.register.get((participant, asset)):
                holding.pk, holding.status = before.id, before.status
                holding.provisional_ends += before.provisional_ends
            changed.append((holding, joined([*(before.spans if before else []), *days])))
            self.outcome.side_effects.append(f"Registers {holding} {', '.join(map(str, joined(days)))}")
        save_holdings(changed)
        self._read_register()

    def _add_days_left_out(self, missing: dict[tuple[str, str], list[Days]]) -> None:
        """Add the file's days that fall between a holding's readings. They are gaps, not days off from holding it."""
        file_days = {date_and_he(hour)[0] for hour in np.unique(self.volumes.hours).tolist()}
        for (participant, asset), days in missing.items():
            whole, key = Days(min(days).start, max(days).end), VolumeKey(participant, asset, "", 0)
            days[:] = [Days(day, day) for day in file_days if whole.includes(day) and self._may_register(key, day)]

    def _assets_for(self, keys: dict[str, VolumeKey]) -> dict[str, Asset]:
        assets = Asset.objects.in_bulk(keys, field_name="code")
        new = []
        for code, key in keys.items():
            if code in assets:
                continue
            if key.asset_type in ASSET_TYPES:
                direction, kind = ASSET_TYPES[key.asset_type]
                new.append(Asset(code=code, name=code, direction=direction, kind=kind))
            else:
                cause = (
                    "the file does not say whether this new asset is a source or a sink; load it with the asset list"
                )
                self.problems.add(key.row, "asset", code, cause)
        self.problems.refuse_if_any()
        return assets | {asset.code: asset for asset in Asset.objects.bulk_create(new)}

    def _set_kinds(self) -> None:
        by_kind = defaultdict(set)
        for key in self.volumes.keys:
            direction, kind = ASSET_TYPES.get(key.asset_type, ("", ""))
            if not kind or not (holders := self.holders.get(key.asset_code)):
                continue
            if holders[0].direction != direction:
                warning = f"{key.asset_code} is registered as a {holders[0].direction}, not {key.asset_type}."
                self.outcome.warnings.append(warning)
            elif not holders[0].kind:
                by_kind[kind].add(key.asset_code)
        for kind, codes in by_kind.items():
            Asset.objects.filter(code__in=codes).update(kind=kind)
            self.outcome.side_effects.append(f"Sets the kind of {count_of(len(codes), 'asset')} to {kind}")
