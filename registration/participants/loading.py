"""The asset list as opening data: participants, assets and holdings."""

from collections import Counter, defaultdict
from collections.abc import Iterable

from iso_core.audit.operations import change, record
from iso_core.db import copy_objects
from iso_core.loads.kinds import Loading, Outcome
from iso_core.words import count_of, some_of
from registration.participants.layouts import AssetRow, read_asset_list
from registration.participants.models import Asset, Holding, Participant
from registration.participants.opening import create_participants, save_holdings
from registration.participants.queries import register
from registration.participants.rules import Days, joined


def load_assets(loading: Loading) -> Outcome:
    rows = read_asset_list(loading.source, loading.options)
    outcome = Outcome("holding")
    participants = _store_participants(loading, rows, outcome)
    assets = _store_assets(loading, rows, outcome)

    by_holding = defaultdict(list)
    for row in rows:
        by_holding[row.participant_code, row.asset_code].append(row)
    stored = register()
    changed = []
    for (participant, asset), its_rows in by_holding.items():
        before = stored.get((participant, asset))
        given = [Days(row.start_date, row.end_date) for row in its_rows]
        # A row is the new version of the tenures that it overlaps; an earlier or later tenure is a separate fact.
        kept = [span for span in (before.spans if before else []) if not any(map(span.touches, given))]
        spans = joined([*kept, *given])
        status = max(its_rows, key=lambda row: row.start_date.toordinal() if row.start_date else 0).status
        was, becomes = before and _describe(before.status, joined(before.spans)), _describe(status, spans)
        if outcome.tally(f"{participant}/{asset}", was, becomes):
            holding = Holding(
                pk=before.id if before else None,
                participant=participants[participant],
                asset=assets[asset],
                status=status,
            )
            changed.append((holding, spans))
            if was:
                summary = f"Changed the holding {holding} from {loading.source.name}"
                organisation = participants[participant].organisation
                record(
                    loading.actor,
                    loading.now,
                    "holding.changed",
                    summary,
                    holding,
                    organisation,
                    {"held": [was, becomes]},
                )
    save_holdings(changed)
    return outcome


def _describe(status: str, spans: Iterable[Days]) -> str:
    return ", ".join([status, *map(str, spans)])


def _store_participants(loading: Loading, rows: list[AssetRow], outcome: Outcome) -> dict[str, Participant]:
    by_code = defaultdict(list)
    for row in rows:
        by_code[row.participant_code].append(row)
    names = {code: _present_name(its_rows) for code, its_rows in by_code.items()}
    if several := [code for code, its_rows in by_code.items() if len({row.participant_name for row in its_rows}) > 1]:
        outcome.warnings.append(
            f"IDs with several names take the one on most of their active assets: {some_of(several)}."
        )
    stored = Participant.objects.select_related("organisation").in_bulk(names, field_name="code")
    created = create_participants({code: name for code, name in names.items() if code not in stored})
    if created:
        outcome.side_effects.append(f"Registers {count_of(len(created), 'participant')}: {some_of(list(created))}")
    for code, participant in (stored | created).items():
        values: dict[str, object] = {"name": names[code]}
        if exemptions := [row.gst_exempt for row in by_code[code] if row.gst_exempt is not None]:
            values["gst_exempt"] = exemptions[-1]
        if (changes := change(participant.organisation, **values)) and code in stored:
            _note_change(loading, outcome, participant, changes)
    return stored | created


def _present_name(rows: list[AssetRow]) -> str:
    """Retired assets keep the name that their holder had at the time, so active ones say what it is called now."""
    counts = Counter(row.participant_name for row in [row for row in rows if row.status == "active"] or rows)
    return min(counts, key=lambda name: (-counts[name], name))


def _store_assets(loading: Loading, rows: list[AssetRow], outcome: Outcome) -> dict[str, Asset]:
    first = {row.asset_code: row for row in reversed(rows)}
    kinds = {row.asset_code: row.kind for row in rows if row.kind}
    stored = Asset.objects.in_bulk(first, field_name="code")
    for code, asset in stored.items():
        row = first[code]
        turned = row.direction != asset.direction
        if turned:
            outcome.warnings.append(f"{code} becomes a {row.direction}, which reverses its amounts in later runs.")
        kind = kinds.get(code, "" if turned else asset.kind)
        if changes := change(asset, name=row.asset_name, direction=row.direction, kind=kind):
            _note_change(loading, outcome, asset, changes)
    created = copy_objects(
        Asset(code=code, name=row.asset_name, direction=row.direction, kind=kinds.get(code, ""))
        for code, row in sorted(first.items())
        if code not in stored
    )
    return stored | {asset.code: asset for asset in created}


def _note_change(loading: Loading, outcome: Outcome, row: Participant | Asset, changes: dict[str, list[str]]) -> None:
    noun = row._meta.model_name
    described = "; ".join(
        f"{field} {before or 'blank'} → {after or 'blank'}" for field, (before, after) in changes.items()
    )
    outcome.side_effects.append(f"Changes {noun} {row}: {described}")
    organisation = row.organisation if isinstance(row, Participant) else None
    summary = f"Changed {noun} {row} from {loading.source.name}"
    record(loading.actor, loading.now, f"{noun}.changed", summary, row, organisation, changes)
