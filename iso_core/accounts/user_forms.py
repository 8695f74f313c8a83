"""Released names, which now live in iso_core.people.forms."""

from iso_core.people.forms import InvitationForm as InvitationForm
from iso_core.people.forms import OrganisationForm as OrganisationForm
from iso_core.people.forms import RolesForm as RolesForm
