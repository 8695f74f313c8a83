"""Who may use the markets' pages and routes."""

from iso_core.accounts.roles import MEMBERS, STAFF, Role
from iso_core.web.access import allow

readers = allow(*MEMBERS, *STAFF)
trading_readers = readers.within(Role.TRADING)  # closed to an agent that is appointed only to settle
staff = allow(*STAFF)
traders = allow(Role.TRADING)
controllers = allow(Role.ISO_CONTROLLER)
