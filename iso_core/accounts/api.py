"""Released names, which now live in iso_core.people."""

from iso_core.people.api import Users as Users
from iso_core.people.api import UserSerializer as UserSerializer
from iso_core.people.token_api import IssuedTokenSerializer as IssuedTokenSerializer
from iso_core.people.token_api import NewTokenSerializer as NewTokenSerializer
from iso_core.people.token_api import Tokens as Tokens
from iso_core.people.token_api import TokenSerializer as TokenSerializer
