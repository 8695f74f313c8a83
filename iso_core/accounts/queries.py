from collections import defaultdict
from collections.abc import Iterator
from datetime import date

from django.db.models import Q, QuerySet

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import Delegation, Membership, Organisation, Token, User
from iso_core.accounts.roles import STAFF, Role, with_implied
from iso_core.accounts.whose import Whose, owned_by
from iso_core.db import covering

MEMBERSHIPS = owned_by("organisation")
USERS = owned_by("memberships__organisation")
TOKENS = Whose(staff=STAFF, owners=("organisation",), people=("user",))


def tokens(actor: Actor) -> QuerySet[Token]:
    """Return the actor's own tokens in this membership; for an administrator, all those that they administer."""
    rows = Token.objects.select_related("user", "organisation").order_by("-id")
    if actor.has(Role.ISO_ADMINISTRATOR):
        return rows
    rows = rows.filter(organisation=actor.own_organisation)
    if actor.has(Role.ADMINISTRATOR):
        return rows
    return rows.filter(user=actor.user) if actor.user else rows.none()


def memberships(actor: Actor) -> QuerySet[Membership]:
    """Return those of the actor's colleagues; for the ISO's administrator, auditor and registration staff, all."""
    rows = Membership.objects.select_related("user", "organisation").order_by("user__name", "user", "-is_first", "id")
    if actor.has(Role.ISO_ADMINISTRATOR, Role.ISO_AUDITOR, Role.ISO_REGISTRATION):
        return rows
    return rows.filter(organisation=actor.organisation) if actor.roles and not actor.is_agent else rows.none()


def users(actor: Actor) -> QuerySet[User]:
    """Return the people of whom the actor can see a membership."""
    rows = User.objects.filter(pk__in=memberships(actor).values("user"))
    return rows.select_related("organisation").order_by("name")


def memberships_of(user: User | None) -> QuerySet[Membership]:
    """Return a person's memberships of organisations, beginning with their first."""
    rows = Membership.objects.select_related("user", "organisation").order_by("-is_first", "id")
    return rows.filter(user=user) if user and user.organisation_id else rows.none()


def holders_of(role: Role, organisation: Organisation | None) -> QuerySet[Membership]:
    """Return the memberships of the active people who were given a role in an organisation, or on ISO staff."""
    return Membership.objects.filter(organisation=organisation, roles__contains=[role], user__is_active=True)


def delegations_on(day: date) -> QuerySet[Delegation]:
    return Delegation.objects.filter(covering(day, day)).select_related("principal", "agent").order_by("principal_code")


def principals(user: User | None, day: date, *, through: Organisation | None = None) -> QuerySet[Delegation]:
    """Return whom a user may act for on a day: through any of their organisations, or through just that one."""
    if user is None or user.organisation_id is None:
        return Delegation.objects.none()
    rows = delegations_on(day).filter(agent__in=memberships_of(user).values("organisation"))
    return rows.filter(agent=through) if through else rows


def delegation_from(
    code: str, user: User | None, day: date, *, through: Organisation | None = None
) -> Delegation | None:
    """Return a user's authority on a day to act for the participant with that ID, which may be any text."""
    return next((each for each in principals(user, day, through=through) if each.principal_code == code), None)


def actor_in(user: User, organisation: Organisation | None, day: date) -> Actor:
    """Return a user as they would act on a day for an organisation (None is the ISO), perhaps with no roles.

    A membership there comes before an appointment, and of several appointments the one that gives most roles counts.
    """
    return next(actors_in(user, organisation, day), None) or Actor.of_member(user, organisation)


def actors_in(user: User, organisation: Organisation | None, day: date) -> Iterator[Actor]:
    """Yield each way in which a user can act for an organisation on a day: as its user, and then as each agent's."""
    actor = Actor.of_member(user, organisation)
    if organisation == actor.organisation:
        yield actor
    if organisation:
        as_agent = map(Actor.of(user).acting_for, principals(user, day).filter(principal=organisation))
        yield from sorted(as_agent, key=lambda each: -len(each.roles))


def users_with_roles(
    organisation_ids: set[int | None], day: date
) -> dict[int | None, list[tuple[int, frozenset[str]]]]:
    """Return the ID and roles of everyone who acts for each organisation, agents included. None is ISO staff."""
    delegations = list(delegations_on(day).filter(principal__in=organisation_ids - {None}))
    wanted = Q(organisation__in={*organisation_ids, *(each.agent_id for each in delegations)} - {None})
    if None in organisation_ids:
        wanted |= Q(organisation=None)
    own: dict[int | None, list[tuple[int, frozenset[str]]]] = defaultdict(list)
    for user_id, organisation_id, roles in Membership.objects.filter(wanted, user__is_active=True).values_list(
        "user", "organisation", "roles"
    ):
        own[organisation_id].append((user_id, with_implied(roles)))
    found = {organisation_id: list(own[organisation_id]) for organisation_id in organisation_ids}
    for each in delegations:
        found[each.principal_id] += [
            (user_id, roles & with_implied(each.roles)) for user_id, roles in own[each.agent_id]
        ]
    return found
