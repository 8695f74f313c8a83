"""Released names, which now live in iso_core.people."""

from iso_core.people.invitation_mail import logger as logger
from iso_core.people.invitation_mail import send_invitations as send_invitations
from iso_core.people.membership import found_organisation as found_organisation
from iso_core.people.membership import remove_user as remove_user
from iso_core.people.released import invite_user as invite_user
from iso_core.people.released import reset_second_factor as reset_second_factor
from iso_core.people.released import set_roles as set_roles
from iso_core.people.users import password_link as password_link
