"""Released names, which now live in iso_core.people and iso_core.accounts.credentials."""

from iso_core.accounts.credentials import use_token as use_token
from iso_core.people.authority import ADMINISTRATORS as ADMINISTRATORS
from iso_core.people.authority import check_roles as check_roles
from iso_core.people.authority import require_administrator as require_administrator
from iso_core.people.tokens import MAX_TOKEN_DAYS as MAX_TOKEN_DAYS
from iso_core.people.tokens import TOKEN_ISSUERS as TOKEN_ISSUERS
from iso_core.people.tokens import issue_token as issue_token
from iso_core.people.tokens import revoke_token as revoke_token
from iso_core.people.users import create_user as create_user
