"""Released names, which now live in iso_core.people.tables."""

from iso_core.people.tables import TokenTable as TokenTable
