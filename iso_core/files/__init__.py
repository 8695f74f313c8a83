"""The one reader of loaded files: CSV and xlsx as people save them, into exact typed columns.

A kind of file declares a `Layout`, calls `read_table`, and reads the columns of the `Table`. See docs/files.md.
"""

from iso_core.files.coded import Coded
from iso_core.files.grid import Grid, open_grid
from iso_core.files.headers import Column, Layout
from iso_core.files.problems import FileRefused, Problems
from iso_core.files.source import MAX_FILE_BYTES, MAX_UNPACKED_BYTES, ReadOptions, Source, check_size
from iso_core.files.table import Table, read_table
from iso_core.files.values import BadValue

__all__ = [
    "MAX_FILE_BYTES",
    "MAX_UNPACKED_BYTES",
    "BadValue",
    "Coded",
    "Column",
    "FileRefused",
    "Grid",
    "Layout",
    "Problems",
    "ReadOptions",
    "Source",
    "Table",
    "check_size",
    "open_grid",
    "read_table",
]
