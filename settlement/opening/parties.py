"""How opening files name organisations, their GST numbers, and roles in them."""

import re
from collections.abc import Container, Iterable

from iso_core.accounts.models import Organisation
from iso_core.files import BadValue, Coded, Column, Table
from iso_core.files.coded import merged
from iso_core.files.headers import heading_key

PARTICIPANT = Column("participant", "participant id", "pool participant id", "pool participant", "account id")


def organisations_by_id() -> dict[str, Organisation]:
    """Return every organisation by its reference, and each participant's by its ID too."""
    organisations = list(Organisation.objects.select_related("participant"))
    return {each.reference: each for each in organisations} | {each.known_as: each for each in organisations}


def read_known_ids(table: Table, known: Container[str], column: str = "participant") -> Coded[str]:
    """Return a column of participant IDs, and note a fault in each row whose ID is not one of `known`."""
    ids = table.ids(column)
    for index, code in enumerate(ids.tolist()):
        if code and code not in known:
            table.fault(index, column, "no participant has this ID. Load the asset list first")
    return ids


def read_owners(table: Table) -> Coded[Organisation]:
    """Return each row's organisation, by its participant ID or, for one outside the pool, by its reference."""
    known = organisations_by_id()
    ids = read_known_ids(table, known)
    return merged([known.get(code or "") for code in ids.values], ids.codes)


def parse_roles(text: str, allowed: Iterable[str]) -> tuple[str, ...]:
    """Return, in order, the roles that a cell lists. They may be spelled as pages or the API spell them."""
    spellings = {heading_key(role): str(role) for role in allowed}
    words = re.sub(r"read[\W_]*only", "readonly", text.casefold())
    named = {"administrator" if word == "admin" else word for word in re.findall(r"\w+", words) if word != "and"}
    if not named or not named <= spellings.keys():
        raise BadValue(f"it must be one or more of {', '.join(spellings.values())}")
    return tuple(sorted(spellings[word] for word in named))


def parse_gst_number(text: str) -> str:
    """Return a GST number without its spaces and hyphens."""
    number = re.sub(r"[\s-]", "", text).upper()
    if not re.fullmatch(r"[0-9]{9}RT[0-9]{4}", number):
        raise BadValue("a GST number is nine digits, RT and four digits, such as 123456789 RT0001")
    return number
