"""Released names, which now live in iso_core.people.middleware."""

from iso_core.people.middleware import Handler as Handler
from iso_core.people.middleware import second_factor_required as second_factor_required
