"""Finding whose each row of a file of balances, securities or limits is."""

from iso_core.accounts.models import Organisation
from iso_core.files import BadValue, Coded, Column, Table
from iso_core.files.values import parse_id

PARTICIPANT = Column("participant", "participant id", "pool participant id", "pool participant", "account id")


def read_owners(table: Table) -> Coded[Organisation]:
    """Return each row's organisation, by its participant ID or, for one outside the pool, by its reference."""
    known = {each.known_as.upper(): each for each in Organisation.objects.select_related("participant")}

    def find(text: str) -> Organisation:
        if (code := parse_id(text)) not in known:
            raise BadValue("no participant has this ID. Load the asset list first")
        return known[code]

    return table.parsed("participant", find)
