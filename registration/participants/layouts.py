"""The `assets` file: the AESO's asset list, with a few optional columns of our own."""

from collections import defaultdict
from dataclasses import dataclass, replace
from datetime import date

from iso_core.files import Column, Layout, ReadOptions, Source, Table, read_table

ASSET_LIST = Layout(
    "an asset list",
    [
        Column("Asset ID", "asset", "asset code"),
        Column("Asset Name"),
        Column("Asset Type", "direction"),
        Column("Operating Status", "status"),
        Column("Pool Participant ID", "participant id", "participant", "participant code"),
        Column("Pool Participant Name", "participant name"),
        Column("Kind", "asset kind", optional=True),
        Column("Start Date", optional=True),
        Column("End Date", optional=True),
        Column("GST Exempt", optional=True),
    ],
)
_KINDS = ("generator", "storage", "load", "import", "export", "forward")
# Storage and forward assets are registered on either side.
_DIRECTION_OF_KIND = {"generator": "source", "import": "source", "load": "sink", "export": "sink"}


@dataclass(frozen=True)
class AssetRow:
    """One holding. `kind` is "" where it is not given, and `end_date` is included."""

    row: int
    asset_code: str
    asset_name: str
    direction: str
    status: str
    participant_code: str
    participant_name: str
    kind: str
    start_date: date | None
    end_date: date | None
    gst_exempt: bool | None


def read_asset_list(source: Source, options: ReadOptions) -> list[AssetRow]:
    table = read_table(source, options, ASSET_LIST)
    records = table.records(
        AssetRow,
        table.ids("Asset ID"),
        table.texts("Asset Name"),
        table.choices("Asset Type", ("source", "sink")),
        table.choices("Operating Status", ("active", "inactive", "suspended", "retired")),
        table.ids("Pool Participant ID"),
        table.texts("Pool Participant Name"),
        table.choices("Kind", _KINDS),
        table.dates("Start Date"),
        table.dates("End Date"),
        table.flags("GST Exempt"),
    )
    rows = {index: replace(row, kind=row.kind or "") for index, row in records.items()}
    _check_assets(table, rows)
    _check_spans(table, rows)
    table.refuse_if_any()
    return list(rows.values())


def _check_assets(table: Table, rows: dict[int, AssetRow]) -> None:
    first: dict[str, AssetRow] = {}
    first_with_kind: dict[str, AssetRow] = {}
    for index, row in rows.items():
        if (other := first.setdefault(row.asset_code, row)).direction != row.direction:
            table.fault(index, "Asset Type", f"row {other.row} has {row.asset_code} as a {other.direction}")
        if (direction := _DIRECTION_OF_KIND.get(row.kind, row.direction)) != row.direction:
            table.fault(index, "Kind", f"an asset of this kind is a {direction}, but its type is {row.direction}")
        elif row.kind and (other := first_with_kind.setdefault(row.asset_code, row)).kind != row.kind:
            table.fault(index, "Kind", f"row {other.row} gives {row.asset_code} the kind {other.kind}")


def _check_spans(table: Table, rows: dict[int, AssetRow]) -> None:
    holdings = defaultdict(list)
    for index, row in rows.items():
        start, end = row.start_date or date.min, row.end_date or date.max
        if end < start:
            table.fault(index, "End Date", f"it is before the start date, {start}")
        else:
            holdings[row.participant_code, row.asset_code].append((start, index, end))
    for (participant, asset), spans in holdings.items():
        (_, latest, latest_end), *later = sorted(spans)
        for start, index, end in later:
            if start <= latest_end:
                cause = f"row {rows[latest].row} already has {participant} holding {asset} on some of the same days"
                table.fault(index, "Asset ID", cause)
            if end > latest_end:
                latest, latest_end = index, end
