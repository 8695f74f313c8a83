from types import SimpleNamespace

import pytest

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import Organisation
from iso_core.accounts.roles import STAFF, Role


@pytest.fixture
def cast(member, staff):
    """The administrators of `north`, `south` and `east`, which have no business, and staff by role."""
    founders = {
        name.lower(): member(Organisation.objects.create(name=f"{name} Power"), Role.ADMINISTRATOR)
        for name in ("North", "South", "East")
    }
    officers = {role.removeprefix("iso_"): staff(role) for role in STAFF}
    return SimpleNamespace(**{name: Actor.of(user) for name, user in (founders | officers).items()})
