"""Released names, which now live in iso_core.people."""

from iso_core.people.actions import any_role as any_role
from iso_core.people.released_views import issue_token as issue_token
from iso_core.people.released_views import revoke_token as revoke_token
from iso_core.people.token_views import token_list as token_list
