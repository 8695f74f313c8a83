"""The tabs of **Going live**: the set-up, the opening files in the order of loading, and then the checks."""

from iso_core.desks.sections import Section
from settlement.opening import money_desks
from settlement.opening.billed_desk import BILLED
from settlement.opening.cases import DISPUTES_DESK, WAIVERS_DESK
from settlement.opening.contacts_desk import CONTACTS
from settlement.opening.parallel import views as parallel
from settlement.opening.register_desks import AGENTS, STATUSES
from settlement.opening.setup.views import add_setup
from settlement.opening.unheard_desk import UNHEARD

section = Section("opening")
add_setup(section)
section.add("Statuses", STATUSES)
section.add("Agents", AGENTS)
section.add("Contacts", CONTACTS)
section.add("Billed", BILLED)
section.add("Balances", money_desks.BALANCES)
section.add("Security", money_desks.SECURITIES)
section.add("Limits", money_desks.LIMITS)
section.add("Waivers", WAIVERS_DESK)
section.add("Disputes", DISPUTES_DESK)
section.page("Parallel run", "parallel-run", "going-live/parallel-run/", parallel.month_page)
section.page("", "parallel-line", "going-live/parallel-run/<int:pk>/<int:line_id>/", parallel.line_page)
section.add("Who would not hear", UNHEARD)
