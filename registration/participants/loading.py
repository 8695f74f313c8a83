"""The asset list as opening data: participants, assets and holdings."""

from collections import Counter, defaultdict

from iso_core.audit.models import AuditEntry
from iso_core.audit.operations import change, record
from iso_core.db import copy_objects
from iso_core.installation.queries import first_period
from iso_core.loads.kinds import Loading, Outcome
from iso_core.words import count_of, some_of
from registration.participants.layouts import AssetRow, read_asset_list
from registration.participants.listed import ListedHoldings
from registration.participants.models import Asset, Holding, OpeningStatus, Participant
from registration.participants.opening import create_participants


def load_assets(loading: Loading) -> Outcome:
    rows = read_asset_list(loading.source, loading.options)
    outcome = Outcome("holding")
    participants = _store_participants(loading, rows, outcome)
    assets = _store_assets(loading, rows, outcome)
    ListedHoldings(loading, outcome).store(rows, participants, assets)
    _note_those_without_assets(rows, participants, outcome)
    return outcome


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
        if code in stored:
            values = _without_overruled(participant, values, outcome)
        if (changes := change(participant.organisation, **values)) and code in stored:
            _note_change(loading, outcome, participant, changes)
    return stored | created


def _without_overruled(participant: Participant, values: dict[str, object], outcome: Outcome) -> dict[str, object]:
    """Return the details that a list may change. One that a case or a member of staff set stands, with a warning."""
    organisation, allowed = participant.organisation, {}
    for field, value in values.items():
        if (stored := getattr(organisation, field)) == value:
            continue
        set_by_people = AuditEntry.objects.filter(
            organisation=organisation,
            action__in=["organisation.changed", "participant.changed"],
            changes__has_key=field,
        ).exclude(summary__startswith=f"Changed participant {participant} from ")
        if _has_applied_here(participant) or set_by_people.exists():
            kept = f"keeps the name {stored}, not {value}"
            if field == "gst_exempt":
                kept = "stays exempt from GST" if stored else "stays liable for GST"
            outcome.warnings.append(
                f"{participant} {kept}, because a case or staff set that. To change it, edit its billing details."
            )
        else:
            allowed[field] = value
    return allowed


def _has_applied_here(participant: Participant) -> bool:
    """Return whether a participant's registration date comes from an application, and not from opening data."""
    loaded = OpeningStatus.objects.filter(participant=participant, registered_date=participant.registered_date)
    return participant.registered_date is not None and not loaded.exists()


def _note_those_without_assets(rows: list[AssetRow], participants: dict[str, Participant], outcome: Outcome) -> None:
    """Give the control totals. In a takeover, also warn of those that count as active though they use no asset."""
    with_assets = {row.participant_code for row in rows if row.status == Holding.Status.ACTIVE}
    without = sorted(participants.keys() - with_assets)
    outcome.totals += [
        ("Participants", f"{len(participants):,}"),
        ("Participants with no active asset", f"{len(without):,}"),
        ("Assets", f"{len({row.asset_code for row in rows}):,}"),
    ]
    unexplained = Participant.objects.filter(
        code__in=without, status=Participant.Status.ACTIVE, registered_date=None, opening_status=None
    ).exclude(holdings__status=Holding.Status.ACTIVE)
    if first_period() and (codes := list(unexplained.order_by("code").values_list("code", flat=True))):
        outcome.warnings.append(
            f"The register shows {count_of(len(codes), 'participant')} with no active asset as active: "
            f"{some_of(codes)}. To say who has left, load statuses. Its template lists them."
        )


def _present_name(rows: list[AssetRow]) -> str:
    """Return the commonest name on active assets. Retired ones keep the name that their holder had at the time."""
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
