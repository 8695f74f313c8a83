"""Released names, which now live in iso_core.people."""

from iso_core.people.actions import administrators as administrators
from iso_core.people.released_views import UserTable as UserTable
from iso_core.people.released_views import invite as invite
from iso_core.people.released_views import new_organisation as new_organisation
from iso_core.people.released_views import remove as remove
from iso_core.people.released_views import reset_second_factor as reset_second_factor
from iso_core.people.released_views import roles as roles
from iso_core.people.released_views import switch_principal as switch_principal
from iso_core.people.views import user_list as user_list
