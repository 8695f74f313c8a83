"""The system check that every line code named in a setting, or in a module's table, is in the catalogue."""

from collections.abc import Iterable
from typing import Any

from django.conf import settings
from django.core.checks import Error
from django.utils.module_loading import import_string

from settlement.runs.rules.codes import CODES, RETIRED_CODES

# The dotted path of each collection of line codes, or table keyed by them. An app's `wiring` module adds its own.
CODE_TABLES = [
    "settlement.runs.detail.FORMULAS",
    "settlement.runs.workings.FORMULAS",
    "settlement.statements.rules.TAX_CODES",
    "settlement.statements.verifying.RECOMPUTED_CODES",
]


def check_line_codes(**_: Any) -> list[Error]:
    """Return an error for each code that is named somewhere, but is neither defined nor retired."""
    named: dict[str, Iterable[str]] = {"The setting GST_FREE_CODES": settings.GST_FREE_CODES}
    named |= {path: import_string(path) for path in CODE_TABLES}
    return [
        Error(f"{place} names “{code}”, which is not a line code.", id="statements.E001")
        for place, codes in named.items()
        for code in codes
        if code not in CODES and code not in RETIRED_CODES
    ]
