"""Released names, which now live in iso_core.web.released."""

from iso_core.web.released import cell_writer as cell_writer
from iso_core.web.released import look_up as look_up
