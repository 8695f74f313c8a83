"""Released names, which now live in iso_core.people.token_forms."""

from iso_core.people.token_forms import TokenForm as TokenForm
