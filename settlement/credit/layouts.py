"""The `ratings` file."""

from dataclasses import dataclass, replace

from iso_core.files import BadValue, Column, Layout, ReadOptions, Source, read_table
from settlement.credit.rules.ratings import agency_named, rating_named

RATINGS = Layout(
    "a file of credit ratings",
    [
        Column("participant", "participant id", "pool participant id"),
        Column("agency", "rating agency"),
        Column("rating", "credit rating"),
    ],
)


@dataclass(frozen=True)
class RatingRow:
    row: int
    participant_code: str
    agency: str
    rating: str


def _agency(text: str) -> str:
    try:
        return agency_named(text)
    except ValueError as error:
        raise BadValue(str(error)) from error


def read_ratings(source: Source, options: ReadOptions) -> list[RatingRow]:
    table = read_table(source, options, RATINGS)
    participants, agencies = table.ids("participant"), table.parsed("agency", _agency)
    table.unique("agency", "a rating of this participant by this agency", participants, agencies)
    rows = []
    for index, row in table.records(RatingRow, participants, agencies, table.texts("rating")).items():
        try:
            rows.append(replace(row, rating=rating_named(row.agency, row.rating)))
        except ValueError as error:
            table.fault(index, "rating", str(error))
    table.refuse_if_any()
    return rows
