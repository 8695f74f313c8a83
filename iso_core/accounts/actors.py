"""Who is acting. Every operation and scoped query takes an `Actor`, whether a page, the API or a command calls it."""

import re
from dataclasses import dataclass, field
from functools import cached_property
from typing import Self, TypeVar

from django.db.models import Model, QuerySet

from iso_core.accounts.models import Delegation, Membership, Organisation, Token, User
from iso_core.accounts.roles import STAFF, Role, role_names, with_implied
from iso_core.errors import Forbidden, NeedsSecondPerson

M = TypeVar("M", bound=Model)


def is_same_mailbox(one: str, other: str) -> bool:
    """Return whether two addresses differ at most in case and in a +tag, and so reach the same reader."""
    return re.sub(r"\+[^@]*@", "@", one.lower()) == re.sub(r"\+[^@]*@", "@", other.lower())


@dataclass(frozen=True)
class Actor:
    """A person or the system, the organisation acted for (none for staff), and the roles in effect."""

    name: str
    user: User | None = None
    organisation: Organisation | None = None
    roles: frozenset[str] = frozenset()
    seconded_by: "Actor | None" = None  # whoever approved the proposal that is being carried out
    readable_scopes: frozenset[str] = frozenset()  # for an agent: the roles whose records its appointment opens
    agent: Organisation | None = None  # for an agent: the organisation that was appointed
    token: Token | None = None  # the API token that they came with, if any
    approval_relied_on: list[str] = field(default_factory=list, compare=False)  # the reasons why it was needed

    @classmethod
    def system(cls, name: str) -> Self:
        """The command line or the scheduler. Whoever runs those holds the database, and so every staff role."""
        return cls(name=name, roles=frozenset(STAFF))

    @classmethod
    def of(cls, user: User) -> Self:
        """Return a user as they act in their first membership."""
        roles = with_implied(user.roles) if user.is_active else frozenset()
        return cls(name=str(user), user=user, organisation=user.organisation, roles=roles)

    @classmethod
    def of_member(cls, user: User, organisation: Organisation | None) -> Self:
        """Return a user as they act in an organisation (None is ISO staff), with no roles if they do not belong."""
        if organisation == user.organisation:
            return cls.of(user)
        further = user.memberships.filter(organisation=organisation).first() if user.is_active else None
        return cls(str(user), user, organisation, with_implied(further.roles)) if further else cls(str(user), user)

    def acting_for(self, delegation: Delegation) -> "Actor":
        """Return this actor as an agent, with the roles that they have at the agent and the principal has given."""
        name = f"{self.name} of {delegation.agent}, acting for {delegation.principal}"
        held = self.roles
        if self.user and self.own_organisation != delegation.agent:  # a token stays within its own membership
            held = frozenset() if self.token else Actor.of_member(self.user, delegation.agent).roles
        return Actor(
            name,
            self.user,
            delegation.principal,
            held & with_implied(delegation.roles),
            readable_scopes=delegation.readable_scopes,
            agent=delegation.agent,
            token=self.token,
        )

    @property
    def is_agent(self) -> bool:
        return self.user is not None and (self.agent is not None or not self._is_at_home)

    @property
    def own_organisation(self) -> Organisation | None:
        """The organisation whose user the actor is just now. For an agent, that is not the one acted for."""
        return self.agent or (self.user.organisation if self.user and self.is_agent else self.organisation)

    @cached_property
    def _is_at_home(self) -> bool:
        if self.user is None or self.organisation == self.user.organisation:
            return True
        is_stored = self.user.pk and self.organisation and self.organisation.pk
        return bool(is_stored) and Membership.objects.filter(user=self.user, organisation=self.organisation).exists()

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

    def is_one_of(self, *user_ids: int | None) -> bool:
        """Return whether the actor is one of these users, or another account of the same mailbox.

        Every rule that wants two different people asks this.
        """
        if self.user is None or not (known := {each for each in user_ids if each}):
            return False
        others = User.objects.filter(pk__in=known).values_list("email", flat=True)
        return self.user.pk in known or any(is_same_mailbox(self.user.email, other) for other in others)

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
        own_id = self.user.pk if self.user else None
        if (
            second is None
            or second.user == self.user
            or second.is_one_of(own_id)
            or not second.has(*roles, organisation=organisation)
        ):
            raise NeedsSecondPerson(
                because, roles=roles, organisation_id=organisation.pk if organisation else None, rule=rule
            )
        self.approval_relied_on.append(because)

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
