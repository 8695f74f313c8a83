"""Released names, which now live in iso_core.web.released."""

from iso_core.web.released import BY_TEMPLATE as BY_TEMPLATE
from iso_core.web.released import Widget as Widget
