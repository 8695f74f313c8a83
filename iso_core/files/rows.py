"""Picking a table's rows of data out of a grid, and keeping only the declared columns."""

import polars as pl

from iso_core.files.coded import text_codes
from iso_core.files.grid import Grid, cell, filled, rows_of, words_of
from iso_core.files.headers import heading_key
from iso_core.files.problems import shown
from iso_core.files.values import trim
from iso_core.words import count_of


def data_rows(grid: Grid, places: dict[str, int]) -> pl.DataFrame:
    """`row` and the columns at `places`, without empty rows, repeated titles and headers, or ragged rows."""
    note_data_above_header(grid, [places[name] for name in grid.layout.required])
    columns = [column for column in grid.layout.columns if column.name in places]
    types = {column.name: pl.String() if column.numeric else text_codes() for column in columns}
    anchor = min((column for column in columns if not column.optional), key=lambda column: column.numeric)
    keys = {*anchor.keys, *map(heading_key, grid.header[places[anchor.name] :][:1])}
    kept = []
    for batch in grid.batches:
        batch = _without_furniture(grid, batch, places[anchor.name], keys)
        if grid.separator:
            batch = _without_ragged(grid, batch, places)
        cells = {name: cell(batch, places[name]).cast(dtype) for name, dtype in types.items()}
        kept.append(batch.select("row", **cells))
    if not sum(batch.height for batch in kept):
        grid.problems.refuse_if_any()
        raise grid.no_rows()
    return pl.concat(kept, rechunk=False)


def note_data_above_header(grid: Grid, required: list[int]) -> None:
    """Sorting a sheet can move its header down among the data, and the rows above it would pass for titles."""
    for row, cells in grid.titles:
        if len(cells) == len(grid.header) and len(words_of(cells)) > 2 and all(cells[at] for at in required):
            cause = f"this looks like data, but it is above the header in row {grid.header_row}. Move or remove it"
            grid.problems.add(row, "", ", ".join(words_of(cells)), cause)


def _without_furniture(grid: Grid, batch: pl.DataFrame, place: int, keys: set[str]) -> pl.DataFrame:
    """Empty rows, titles and headers all give themselves away in any required column, so one is searched."""
    titles = {words_of(cells) for _, cells in grid.titles}
    telling = {"", *(text for words in titles for text in words)}
    anchor = cell(batch, place)
    texts = batch.select(anchor.unique()).to_series().to_list()
    odd = [text for text in texts if trim(text) in telling or heading_key(text) in keys]
    if not odd:
        return batch
    suspects = batch.filter(anchor.is_null() | anchor.is_in([text for text in odd if text is not None]))
    header = [heading_key(text) for text in words_of(grid.header)]
    repeated = [
        row
        for row, cells in rows_of(suspects.filter(filled(batch)))
        if words_of(cells) in titles or [heading_key(text) for text in words_of(cells)] == header
    ]
    empty = suspects.filter(~filled(batch))["row"]
    return batch.filter(~pl.col("row").is_in(pl.concat([empty, pl.Series(repeated, dtype=pl.Int32)]).implode()))


def _without_ragged(grid: Grid, batch: pl.DataFrame, places: dict[str, int]) -> pl.DataFrame:
    """A separator too many or too few moves values into the wrong columns. Only optional ones may be left off."""
    width = max(at for at, heading in enumerate(grid.header) if heading) + 1
    optional = {at for name, at in places.items() if name not in grid.layout.required}
    least = max(at for at in range(width) if at not in optional) + 1
    fields = pl.col("fields")
    ragged = (fields < least) | filled(batch, width)
    if width - 1 not in {places[name] for name in grid.layout.required}:
        # A last column that is often empty would take in a shifted value, leaving only an empty cell over.
        ragged |= (fields > len(grid.header)) & (fields > fields.min()) & filled(batch, width - 1)
    bad = batch.filter(ragged)

    def describe(index: int) -> tuple[str, object, str]:
        count, (_, cells) = bad["fields"][index], next(rows_of(bad.slice(index, 1)))
        advice = f"Put quotation marks around any value that holds '{shown(grid.separator)}'"
        advice = advice if count > width else "Fill in the row, or remove it"
        cause = f"it has {count_of(count, 'cell')} and the header has {width}. {advice}"
        return "", str(grid.separator).join(cells[:count]), cause

    grid.problems.add_each(bad["row"].to_numpy(), describe)
    return batch.filter(~ragged) if bad.height else batch
