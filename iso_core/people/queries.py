"""Finding invitations, memberships and a person's own organisations."""

import re
from datetime import date, datetime
from typing import Any

from allauth.account.models import EmailAddress
from allauth.mfa.models import Authenticator
from django.db.models import Case, Exists, F, OuterRef, Q, QuerySet, Value, When

from iso_core.accounts.actors import Actor
from iso_core.accounts.credentials import digest_of_secret
from iso_core.accounts.models import Delegation, Membership, Organisation, Token, User
from iso_core.accounts.queries import memberships, memberships_of, tokens
from iso_core.accounts.roles import STAFF, Role
from iso_core.accounts.whose import Whose, owned_by
from iso_core.people.authority import ADMINISTRATORS, speaks_for_person
from iso_core.people.models import Invitation

INVITATIONS = owned_by("organisation", staff=(Role.ISO_ADMINISTRATOR, Role.ISO_REGISTRATION, Role.ISO_AUDITOR))
ORGANISATIONS = owned_by("pk", staff=STAFF)
OWN_MEMBERSHIPS = Whose(people=("user",))
RECEIVED = Whose(people=("invitee",))
_BOOKKEEPING = ("accounts", "people", "audit", "notices", "deadlines", "jobs")  # their rows are no business


def invitations(actor: Actor) -> QuerySet[Invitation]:
    """Return, newest first, those of the organisation that the actor administers. Staff who see all users see all."""
    rows = INVITATIONS.visible(actor, Invitation.objects.select_related("organisation").order_by("-id"))
    return rows if actor.has(*ADMINISTRATORS, Role.ISO_AUDITOR) else rows.none()


def with_standing(rows: QuerySet[Invitation], now: datetime) -> QuerySet[Invitation]:
    """Return the invitations, each with a `state` that is its status or "expired"."""
    expired = When(status=Invitation.Status.WAITING, expires_at__lte=now, then=Value("expired"))
    return rows.annotate(state=Case(expired, default=F("status")))


def received(actor: Actor) -> QuerySet[Invitation]:
    """Return the invitations to the actor's own address, each with the actor's ID as its `invitee`."""
    user = actor.user
    rows = Invitation.objects.select_related("organisation").annotate(invitee=Value(user.pk if user else 0))
    return rows.filter(email=user.email.lower()).order_by("-id") if user and speaks_for_person(actor) else rows.none()


def awaiting_answer(actor: Actor, now: datetime) -> QuerySet[Invitation]:
    """Return the invitations that the actor can still accept or decline."""
    return received(actor).filter(status=Invitation.Status.WAITING, expires_at__gt=now)


def invitation_with_key(key: str) -> Invitation | None:
    """Return the invitation whose newest e-mail had this key in its link."""
    return Invitation.objects.select_related("organisation").filter(digest=digest_of_secret(key)).first()


def account_at(email: str) -> User | None:
    """Return the account that has an address. One that was signed up for and never confirmed does not count."""
    user = User.objects.filter(email__iexact=email).first()
    unconfirmed = EmailAddress.objects.filter(user=user, email__iexact=email, verified=False)
    return user if user and (user.roles or user.last_login or not unconfirmed.exists()) else None


def colleagues(actor: Actor) -> QuerySet[Membership]:
    """Return the memberships that the actor can see, each with `has_app` for whether its user has a second factor."""
    apps = Authenticator.objects.filter(user=OuterRef("user"), type=Authenticator.Type.TOTP)
    return memberships(actor).annotate(has_app=Exists(apps))


def own_memberships(actor: Actor) -> QuerySet[Membership]:
    """Return the actor's own memberships. A token with only some of its user's roles knows of just its own."""
    rows = memberships_of(actor.user)
    return rows if speaks_for_person(actor) else rows.filter(organisation=actor.own_organisation)


def find_membership(actor: Actor, key: str) -> Membership | None:
    """Return the membership that a key names, if the actor can see it.

    A key is `Membership.key`, a user's ID, or the negative ID of `Invitation.as_user`. A user's ID names their
    membership of the actor's organisation, or for staff their first. An invitation gives an unstored membership until
    it is accepted, and then the real one.
    """
    rows = memberships(actor)
    if re.fullmatch(r"[0-9]{1,18}", key):
        return rows.filter(user=int(key)).first()
    if both := re.fullmatch(r"([0-9]{1,18})-([0-9]{1,18})", key):
        return rows.filter(user=int(both[1]), organisation=int(both[2]) or None).first()
    invitation = invitations(actor).filter(pk=-int(key)).first() if re.fullmatch(r"-[0-9]{1,18}", key) else None
    if invitation is None:
        return None
    if invitation.status == Invitation.Status.WAITING:
        return Membership(user=invitation.as_user(), organisation=invitation.organisation, roles=invitation.roles)
    if invitation.accepted_by_id is None:
        return None
    return rows.filter(user=invitation.accepted_by_id, organisation=invitation.organisation).first()


def tokens_with_status(actor: Actor, now: datetime) -> QuerySet[Token]:
    """Return the tokens that the actor can see, each with its `status`."""
    status = Case(
        When(revoked_at__isnull=False, then=Value("revoked")),
        When(expires_at__lte=now, then=Value("expired")),
        default=Value("active"),
    )
    return tokens(actor).select_related("issued_by").annotate(status=status)


def has_business(organisation: Organisation, day: date) -> bool:
    """Return whether anything of the market's refers to an organisation, such as a registration or an open case.

    Every model that has a key to it counts, so that a new kind of record cannot be forgotten here.
    """
    appointments = Delegation.objects.filter(Q(agent=organisation) | Q(principal=organisation))
    if appointments.exclude(end_date__lt=day).exists():
        return True
    links: list[Any] = [each for each in Organisation._meta.get_fields(include_hidden=True) if each.is_relation]
    for link in links:
        model = link.related_model
        if model._meta.app_label not in _BOOKKEEPING:
            rows = model._base_manager.filter(**{link.field.name: organisation})
            if (rows.filter(closed_at=None) if hasattr(model, "closed_at") else rows).exists():
                return True
    return False
