"""Finding the holding that each reading of a file belongs to, and registering those that are missing."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date

import numpy as np
from numpy.typing import NDArray

from iso_core.files import Problems
from iso_core.intervals import date_and_he
from iso_core.loads.kinds import Loading, Outcome
from iso_core.words import count_of
from registration.participants.models import Asset, Holding, Participant
from registration.participants.opening import create_participants, save_holdings
from registration.participants.queries import Registered, register
from registration.participants.rules import Days, joined
from settlement.metering.layouts import VolumeKey, Volumes

# What the Metered Volumes report's Asset Type says of an asset: its direction, and for four types its kind.
ASSET_TYPES = {
    "IMPORTER": ("source", "import"),
    "EXPORTER": ("sink", "export"),
    "FWD SELL": ("source", "forward"),
    "FWD BUY": ("sink", "forward"),
    **dict.fromkeys(["IPP", "GENCO", "SPP", "SOURCE"], ("source", "")),
    **dict.fromkeys(["RETAILER", "LOAD", "DISCO", "GRIDCO", "SINK"], ("sink", "")),
}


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

    def holding_ids(self) -> NDArray[np.int32]:
        """The holding of each reading. Refuses the file if any has none."""
        if self.loading.register_missing:
            self._register_missing()
        self._set_kinds()
        throughout = [self._sole_holder_throughout(key) for key in self.volumes.keys]
        ids = np.array(throughout, np.int32)[self.volumes.key_index]
        unmatched: dict[VolumeKey, list[tuple[date, int, int]]] = defaultdict(list)
        for key, day, positions in self._key_days(np.flatnonzero(ids == 0)):
            found = [holding for holding in self._candidates(key) if holding.is_held_on(day)]
            if len(found) == 1:
                ids[positions] = found[0].id
            else:
                unmatched[key].append((day, len(found), int(self.volumes.rows[positions].min())))
        for key, days in unmatched.items():
            self._explain(key, *days[0])
        self.problems.refuse_if_any()
        return ids

    def _candidates(self, key: VolumeKey) -> list[Registered]:
        holders = self.holders.get(key.asset_code, [])
        return (
            [each for each in holders if each.participant == key.participant_code] if key.participant_code else holders
        )

    def _sole_holder_throughout(self, key: VolumeKey) -> int:
        """The usual case, which needs no look at single days; 0 otherwise."""
        found = self._candidates(key)
        covered = len(found) == 1 and any(
            s.includes(self.first_day) and s.includes(self.last_day) for s in found[0].spans
        )
        return found[0].id if covered else 0

    def _key_days(self, positions: NDArray[np.intp]) -> Iterator[tuple[VolumeKey, date, NDArray[np.intp]]]:
        """Some of the readings, grouped by key and day."""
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
            cause = f"it has {holders} holders on {day}, so the file must name the participant"
        elif not key.participant_code:
            cause = f"nobody is registered as holding it on {day}; register it, or name the participant"
        else:
            cause = (
                f"{key.participant_code} is not registered as holding it on {day}; "
                "load the asset list first, or use --register-missing"
            )
        self.problems.add(row, "asset", key.asset_code, cause)

    def _register_missing(self) -> None:
        doubtful = np.array(
            [bool(key.participant_code) and not self._sole_holder_throughout(key) for key in self.volumes.keys]
        )
        missing: dict[tuple[str, str], list[Days]] = defaultdict(list)
        keys: dict[str, VolumeKey] = {}
        for key, day, _ in self._key_days(np.flatnonzero(doubtful[self.volumes.key_index])):
            if not any(holding.is_held_on(day) for holding in self._candidates(key)):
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
            if before := self.register.get((participant, asset)):
                holding.pk, holding.status = before.id, before.status
            changed.append((holding, joined([*(before.spans if before else []), *days])))
            self.outcome.side_effects.append(f"Registers {holding} {', '.join(map(str, joined(days)))}")
        save_holdings(changed)
        self._read_register()

    def _add_days_left_out(self, missing: dict[tuple[str, str], list[Days]]) -> None:
        """A day of the file that falls between a holding's readings is a gap in them, not a day off from holding it."""
        file_days = {date_and_he(hour)[0] for hour in np.unique(self.volumes.hours).tolist()}
        for days in missing.values():
            whole = Days(min(days).start, max(days).end)
            days[:] = [Days(day, day) for day in file_days if whole.includes(day)]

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
