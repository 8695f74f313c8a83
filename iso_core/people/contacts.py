"""Inviting, all at once, the people whom the ISO knows from before it used this system."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from datetime import datetime
from typing import Any

from django.db import transaction
from django.db.models import Case, CharField, Exists, OuterRef, Q, QuerySet, Subquery, Value, When
from django.db.models.functions import Coalesce, Lower
from django.urls import reverse

from iso_core.accounts.actors import Actor, is_same_mailbox
from iso_core.accounts.models import Membership, Organisation
from iso_core.accounts.roles import MEMBERS, Role, role_names
from iso_core.accounts.whose import for_staff
from iso_core.audit.models import AuditEntry
from iso_core.audit.operations import entry_for
from iso_core.db import lock
from iso_core.errors import Conflict, Refusal
from iso_core.installation.queries import is_before_first_period
from iso_core.notices.operations import Message, notify
from iso_core.people import authority, invitations, telling
from iso_core.people.models import Contact, Invitation
from iso_core.words import count_of, some_of

State = Contact.State
INVITERS = (Role.ISO_REGISTRATION, Role.ISO_ADMINISTRATOR)
READERS = (*INVITERS, Role.ISO_SETTLEMENT, Role.ISO_AUDITOR)
CONTACTS = for_staff(*READERS)
DEFAULT_ROLE = Role.SETTLEMENT
INVITABLE = (State.NOT_INVITED, State.EXPIRED, State.REFUSED, State.DECLINED, State.WITHDRAWN)


def contacts_at(now: datetime) -> QuerySet[Any]:
    """Return every contact, with the `state` that its latest invitation or its membership gives it."""
    latest = Invitation.objects.filter(organisation=OuterRef("organisation"), email=OuterRef("email")).order_by("-id")
    standing = Case(
        When(~Q(status=Invitation.Status.WAITING), then="status"),
        When(awaits_mail=True, then=Value(State.SENDING.value)),
        When(is_refused=True, then=Value(State.REFUSED.value)),
        When(expires_at__lte=now, then=Value(State.EXPIRED.value)),
        default=Value(State.INVITED.value),
        output_field=CharField(),
    )
    members = Membership.objects.annotate(address=Lower("user__email"))
    state = Case(
        When(
            Exists(members.filter(organisation=OuterRef("organisation"), address=OuterRef("email"))),
            then=Value(State.ACCEPTED.value),
        ),
        default=Coalesce(Subquery(latest.values(state=standing)[:1]), Value(State.NOT_INVITED.value)),
        output_field=CharField(),
    )
    rows = Contact.objects.select_related("organisation__participant").annotate(state=state)
    return rows.order_by("organisation__participant__code", "organisation__name", "email")


def former_users() -> dict[int, set[str]]:
    """Return, by each organisation's key, the addresses of those who accepted its invitation and no longer belong."""
    members = Membership.objects.filter(organisation=OuterRef("organisation"))
    stays = members.filter(Q(user=OuterRef("accepted_by")) | Q(user__email__iexact=OuterRef("email")))
    accepted = Invitation.objects.filter(status=Invitation.Status.ACCEPTED, organisation__isnull=False)
    found = defaultdict(set)
    for organisation, email in accepted.exclude(Exists(stays)).values_list("organisation", "email"):
        found[organisation].add(email)
    return dict(found)


@transaction.atomic
def invite_contacts(
    *,
    actor: Actor,
    now: datetime,
    only: Sequence[str] = (),
    role: str = "",
    again: bool = False,
    withdrawn: bool = False,
) -> list[Contact]:
    """Invite every contact who has not been invited, and return them. The scheduler e-mails them.

    `only` narrows that to some participant IDs and e-mail addresses. `role` is for those who have none of their own.
    `again` adds those whose invitations have expired, and `withdrawn` those whose invitations were withdrawn.
    The actor's own address is left for a colleague.
    """
    actor.require(*INVITERS)
    lock("users")
    wanted = {State.NOT_INVITED: True, State.EXPIRED: again, State.WITHDRAWN: withdrawn}
    own = actor.user.email if actor.user else ""
    chosen = [
        each
        for each in _named(list(contacts_at(now)), only)
        if wanted.get(each.state) and not is_same_mailbox(own, each.email)
    ]
    return _invite(actor, now, chosen, role)


@transaction.atomic
def invite_contact(*, actor: Actor, now: datetime, row: Contact, role: str = "") -> Contact:
    """Invite one contact, even if an earlier invitation was declined, withdrawn or not delivered."""
    actor.require(*INVITERS)
    authority.refuse_own_gain(actor, row.email)
    lock("users")
    contact = contacts_at(now).filter(pk=row.pk).first()
    if contact is None:
        raise Conflict(f"{row} has been taken out.")
    check_invitable(contact)
    return _invite(actor, now, [contact], role)[0]


def check_invitable(contact: Any) -> None:
    """Refuse if one of `contacts_at` has an open invitation, or has accepted one."""
    if contact.state not in INVITABLE:
        raise Conflict(f"{contact} has already {'accepted' if contact.state == State.ACCEPTED else 'been invited'}.")


def drop_contacts(actor: Actor, now: datetime, dropped: Collection[Contact]) -> None:
    """Delete some contacts, and withdraw the invitations that wait for them. Whoever has accepted stays a user."""
    lock("users")
    for invitation in _waiting(dropped).values():
        invitations.withdraw(actor=actor, now=now, invitation=invitation)
    Contact.objects.filter(pk__in=[each.pk for each in dropped]).delete()


def _named(contacts: list[Any], names: Sequence[str]) -> list[Any]:
    """Return the contacts that have one of some addresses or participant IDs, or all of them if none is given."""
    if not (wanted := {name.lower() for name in names}):
        return contacts
    keys = {each: {each.email, each.organisation.known_as.lower()} for each in contacts}
    if unknown := sorted(name for name in names if not any(name.lower() in own for own in keys.values())):
        raise Refusal(f"No contact has the participant ID or address {some_of(unknown)}.", code="unknown_contact")
    return [each for each in contacts if keys[each] & wanted]


def _waiting(contacts: Collection[Contact]) -> dict[tuple[int | None, str], Invitation]:
    """Return the unanswered invitations of some contacts, by organisation and address."""
    keys = {(each.organisation_id, each.email) for each in contacts}
    found = Invitation.objects.filter(status=Invitation.Status.WAITING, email__in={email for _, email in keys})
    rows = found.select_related("organisation")
    return {key: each for each in rows if (key := (each.organisation_id, each.email)) in keys}


def _invite(actor: Actor, now: datetime, contacts: list[Any], role: str) -> list[Contact]:
    """Make or renew an invitation for each contact, with the audit entries and notices that a single one has."""
    if role and role not in MEMBERS:
        raise Refusal(f"Choose one of these roles: {role_names(MEMBERS)}.", code="bad_roles")
    waiting, made = _waiting(contacts), []
    fresh = {
        "expires_at": now + invitations.LIFETIME,
        "digest": "",
        "awaits_mail": True,
        "is_refused": False,
        **invitations.sent_by(actor),
    }
    for contact in contacts:
        invitation = waiting.get((contact.organisation_id, contact.email)) or Invitation(
            email=contact.email, invited_at=now, roles=[str(role or DEFAULT_ROLE)]
        )
        terms = {"name": contact.name or invitation.name, "roles": contact.roles or invitation.roles}
        for field, value in {"organisation": contact.organisation, **terms, **fresh}.items():
            setattr(invitation, field, value)
        contact.state = State.SENDING
        made.append(invitation)
    Invitation.objects.bulk_update([each for each in made if each.pk], ["name", "roles", *fresh], batch_size=200)
    Invitation.objects.bulk_create([each for each in made if not each.pk])
    AuditEntry.objects.bulk_create(
        entry_for(actor, now, "user.invited", f"Invited {each.email} as {each.role_names}", each, each.organisation)
        for each in made
    )
    _tell_organisations(actor, now, made)
    return contacts


def _tell_organisations(actor: Actor, now: datetime, made: list[Invitation]) -> None:
    """Tell each organisation's administrators whom the ISO invited, or else its contact or billing address.

    An address gets one e-mail for all of its organisations, and none about its own invitation or before the first
    period.
    """
    by_organisation: dict[Organisation, list[Invitation]] = defaultdict(list)
    for each in made:
        if each.organisation:
            by_organisation[each.organisation].append(each)
    administrators = Membership.objects.filter(roles__contains=[Role.ADMINISTRATOR], user__is_active=True)
    administered = set(administrators.values_list("organisation", flat=True))
    messages, letters, by_whom = [], defaultdict(list), f"{actor.name} did this for the ISO."
    for organisation, invited in by_organisation.items():
        if organisation.pk in administered:
            subject = f"The ISO has invited {count_of(len(invited), 'person', 'people')} to be users"
            body, url = f"{_listed(invited)}\n\n{by_whom}", reverse("users:invitations")
            messages.append(Message("user.invited", subject, organisation, [Role.ADMINISTRATOR], body, url))
            continue
        address = organisation.contact_email.lower() or next(iter(organisation.billing_addresses), "")
        if address and (others := [each for each in invited if each.email != address]):
            letters[address].append(f"For {organisation.with_id}\n{_listed(others)}")
    if messages:
        notify(now, *messages)
    if is_before_first_period(now):
        return
    for address, parts in letters.items():
        closing = f"{by_whom} If any of them should not have access, tell the ISO at once.\n"
        telling.mail(address, "The ISO has invited people to be your users", "\n\n".join([*parts, closing]))


def _listed(invited: list[Invitation]) -> str:
    return "\n".join(f"{each.email} was invited as {each.role_names}." for each in invited)
