"""Released names, which now live in iso_core.people.api."""

from iso_core.people.api import IssuedTokenSerializer as IssuedTokenSerializer
from iso_core.people.api import NewTokenSerializer as NewTokenSerializer
from iso_core.people.api import Tokens as Tokens
from iso_core.people.api import TokenSerializer as TokenSerializer
from iso_core.people.api import Users as Users
from iso_core.people.api import UserSerializer as UserSerializer
