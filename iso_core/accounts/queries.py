from collections import defaultdict
from datetime import date

from django.db.models import Q, QuerySet

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import Delegation, Organisation, Token, User
from iso_core.accounts.roles import Role, with_implied
from iso_core.db import covering


def tokens(actor: Actor) -> QuerySet[Token]:
    """The actor's own tokens; for an administrator, those of everyone that they administer."""
    rows = Token.objects.select_related("user").order_by("-id")
    if actor.has(Role.ISO_ADMINISTRATOR):
        return rows
    if actor.has(Role.ADMINISTRATOR):
        return rows.filter(user__organisation=actor.organisation)
    return rows.filter(user=actor.user) if actor.user else rows.none()


def users(actor: Actor) -> QuerySet[User]:
    """The actor's colleagues; for the ISO's administrator, auditor and registration staff, everyone who has a role."""
    rows = User.objects.exclude(roles=[]).select_related("organisation").order_by("name")
    if actor.has(Role.ISO_ADMINISTRATOR, Role.ISO_AUDITOR, Role.ISO_REGISTRATION):
        return rows
    return rows.filter(organisation=actor.organisation) if actor.roles and not actor.is_agent else rows.none()


def delegations_on(day: date) -> QuerySet[Delegation]:
    return Delegation.objects.filter(covering(day, day)).select_related("principal", "agent").order_by("principal_code")


def principals(user: User | None, day: date) -> QuerySet[Delegation]:
    """Whom a user may act for on a day."""
    if user is None or user.organisation_id is None:
        return Delegation.objects.none()
    return delegations_on(day).filter(agent=user.organisation_id)


def delegation_from(code: str, user: User | None, day: date) -> Delegation | None:
    """A user's authority on a day to act for the participant with that ID, which may be any text."""
    return next((each for each in principals(user, day) if each.principal_code == code), None)


def actor_in(user: User, organisation: Organisation | None, day: date) -> Actor:
    """Return a user as they would act on a day for an organisation (None is the ISO), perhaps with no roles."""
    actor = Actor.of(user)
    if organisation == actor.organisation:
        return actor
    delegation = principals(user, day).filter(principal=organisation).first() if organisation else None
    return actor.acting_for(delegation) if delegation else Actor(actor.name, user)


def users_with_roles(
    organisation_ids: set[int | None], day: date
) -> dict[int | None, list[tuple[int, frozenset[str]]]]:
    """The ID and roles of everyone who acts for each organisation, agents included. None stands for ISO staff."""
    delegations = list(delegations_on(day).filter(principal__in=organisation_ids - {None}))
    wanted = Q(organisation__in={*organisation_ids, *(each.agent_id for each in delegations)} - {None})
    if None in organisation_ids:
        wanted |= Q(organisation=None)
    own: dict[int | None, list[tuple[int, frozenset[str]]]] = defaultdict(list)
    for user_id, organisation_id, roles in User.objects.filter(wanted, is_active=True).values_list(
        "id", "organisation", "roles"
    ):
        own[organisation_id].append((user_id, with_implied(roles)))
    found = {organisation_id: list(own[organisation_id]) for organisation_id in organisation_ids}
    for each in delegations:
        found[each.principal_id] += [
            (user_id, roles & with_implied(each.roles)) for user_id, roles in own[each.agent_id]
        ]
    return found
