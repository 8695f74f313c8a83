"""Who is acting. Every operation and scoped query takes an `Actor`, whether a page, the API or a command calls it."""

from dataclasses import dataclass
from typing import Self, TypeVar

from django.db.models import Model, QuerySet

from iso_core.accounts.models import Delegation, Organisation, User
from iso_core.accounts.roles import STAFF, Role, role_names, with_implied
from iso_core.errors import Forbidden, NeedsSecondPerson

M = TypeVar("M", bound=Model)


@dataclass(frozen=True)
class Actor:
    """A person or the system, the organisation acted for (none for staff), and the roles in effect."""

    name: str
    user: User | None = None
    organisation: Organisation | None = None
    roles: frozenset[str] = frozenset()
    seconded_by: "Actor | None" = None  # whoever approved the proposal that is being carried out
    readable_scopes: frozenset[str] = frozenset()  # for an agent: the roles whose records its appointment opens

    @classmethod
    def system(cls, name: str) -> Self:
        """The command line or the scheduler. Whoever runs those holds the database, and so every staff role."""
        return cls(name=name, roles=frozenset(STAFF))

    @classmethod
    def of(cls, user: User) -> Self:
        roles = with_implied(user.roles) if user.is_active else frozenset()
        return cls(name=str(user), user=user, organisation=user.organisation, roles=roles)

    def acting_for(self, delegation: Delegation) -> "Actor":
        """This actor as an agent, with the roles that they have and the principal has also given."""
        name = f"{self.name} of {delegation.agent}, acting for {delegation.principal}"
        roles = self.roles & with_implied(delegation.roles)
        return Actor(name, self.user, delegation.principal, roles, readable_scopes=delegation.readable_scopes)

    @property
    def is_agent(self) -> bool:
        return self.user is not None and self.organisation != self.user.organisation

    @property
    def is_staff(self) -> bool:
        return not self.roles.isdisjoint(STAFF)

    def has(self, *roles: Role, organisation: Organisation | None = None) -> bool:
        """Whether the actor has any of `roles`. With `organisation`, a member's role counts for that one only."""
        if organisation is not None and not self.is_staff and organisation != self.organisation:
            return False
        return not self.roles.isdisjoint(roles)

    def require(self, *roles: Role, organisation: Organisation | None = None) -> None:
        if not self.has(*roles, organisation=organisation):
            whose = " in the organisation concerned" if self.has(*roles) else ""
            raise Forbidden(f"This needs the {role_names(roles, ' or ')} role{whose}. Ask your administrator.")

    def require_second_person(
        self, *roles: Role, because: str, organisation: Organisation | None = None, rule: str = ""
    ) -> None:
        """Refuse unless another person with one of `roles` has approved the act: in `organisation`, or else on staff.

        Call it after the operation's other checks, so that only a sound act is proposed. `because` is a sentence that
        both people read. The system needs nobody's approval.
        """
        second = self.seconded_by
        if self.user is None and self.is_staff:
            return
        if second is None or second.user == self.user or not second.has(*roles, organisation=organisation):
            raise NeedsSecondPerson(
                because, roles=roles, organisation_id=organisation.pk if organisation else None, rule=rule
            )

    def may_read(self, *scopes: Role) -> bool:
        """Whether the actor may read what its organisation keeps for one of these roles. Only an agent is limited."""
        return not self.is_agent or self.has(*scopes) or not self.readable_scopes.isdisjoint(scopes)

    def visible(self, rows: QuerySet[M], owner: str = "organisation") -> QuerySet[M]:
        """All rows for staff; for anyone else, those whose `owner` field is the organisation acted for (103.1)."""
        if self.is_staff:
            return rows
        if self.organisation is None or not self.roles:
            return rows.none()
        return rows.filter(**{owner: self.organisation})


STRANGER = Actor(name="A visitor")
