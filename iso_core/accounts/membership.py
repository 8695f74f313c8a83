"""Released names, which now live in iso_core.people.membership."""

from iso_core.people.membership import found_organisation as found_organisation
from iso_core.people.membership import invite_user as invite_user
from iso_core.people.membership import logger as logger
from iso_core.people.membership import password_link as password_link
from iso_core.people.membership import remove_user as remove_user
from iso_core.people.membership import reset_second_factor as reset_second_factor
from iso_core.people.membership import send_invitations as send_invitations
from iso_core.people.membership import set_roles as set_roles
