"""Opening contacts: each participant's postal address, GST details and billing e-mail, and the people to invite.

Until the first issue a file replaces what is stored. After it, a file only fills blanks and adds people.
"""

from collections import defaultdict
from datetime import datetime
from typing import Any

from django.db import transaction
from django.db.models import Q

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import Delegation, Organisation
from iso_core.accounts.roles import Role, role_names, with_implied
from iso_core.audit.models import AuditEntry
from iso_core.audit.operations import entry_for, record, set_fields
from iso_core.db import lock
from iso_core.intervals import local_date
from iso_core.loads.kinds import Loading, Outcome
from iso_core.people.billing_addresses import as_billing_fields, drop_billing_address
from iso_core.people.contacts import State, contacts_at, drop_contacts, former_users
from iso_core.people.models import Contact
from iso_core.words import count_of, some_of
from settlement.opening.contact_rows import Listed, Person, read_contacts
from settlement.opening.window import first_issue
from settlement.statements.unheard import unreachable

_FIELDS = ("address", "gst_number", "gst_exempt", "billing_email", "billing_copies")
_WORDS = {"address": "address", "gst_number": "GST number", "gst_exempt": "exemption from GST"}
_KEPT = (
    "Statements are out, so a file only fills blanks, and these stay as they are: {}. "
    "Change billing details on the participant's page, and roles on Users."
)
_INVITED = "These people have been invited already, and that keeps its roles. Change them on Users: {}."
_LEFT = "These people have left or were removed, so a file does not make them a billing e-mail: {}."
_USERS = "These people are no longer in the file, but they have accepted and stay users. Remove them on Users: {}."


def load_contacts(loading: Loading) -> Outcome:
    """Store a file of contacts. It sends nothing."""
    lock("users")
    return _Contacts(loading).store(read_contacts(loading))


class _Contacts:
    """One file's contacts, laid over those that are stored."""

    def __init__(self, loading: Loading) -> None:
        self.loading, self.outcome = loading, Outcome("contact detail")
        self.may_replace = first_issue() is None
        self.stored: dict[int, dict[str, Any]] = defaultdict(dict)
        for each in contacts_at(loading.now):
            self.stored[each.organisation_id][each.email] = each
        self.left = former_users()
        self.saved: list[Contact] = []
        self.dropped: list[Contact] = []
        self.noted: dict[str, list[str]] = defaultdict(list)

    def store(self, listed: dict[Organisation, Listed]) -> Outcome:
        actor, now, changed, entries = self.loading.actor, self.loading.now, [], []
        for organisation, given in listed.items():
            gone = self._take_people(organisation, given.people)
            values = self._details(organisation, given) | self._billing(organisation, given, gone)
            if changes := set_fields(organisation, **values):
                changed.append(organisation)
                summary = f"Changed the details of {organisation} from {self.loading.source.name}"
                entries.append(
                    entry_for(actor, now, "organisation.changed", summary, organisation, organisation, changes)
                )
        Organisation.objects.bulk_update(changed, _FIELDS, batch_size=200)
        AuditEntry.objects.bulk_create(entries)
        Contact.objects.bulk_update([each for each in self.saved if each.pk], ["name", "roles"], batch_size=200)
        Contact.objects.bulk_create([each for each in self.saved if not each.pk])
        if self.dropped:
            named = some_of([f"{each} at {each.organisation.known_as}" for each in self.dropped], 20)
            self.outcome.side_effects.append(f"Takes out {count_of(len(self.dropped), 'person', 'people')}: {named}")
            drop_contacts(actor, now, self.dropped)
        self.outcome.warnings += [warning.format(some_of(named)) for warning, named in self.noted.items()]
        self.outcome.totals = _totals(listed)
        return self.outcome

    def _take_people(self, organisation: Organisation, people: dict[str, Person]) -> set[str]:
        """Note an organisation's new and changed people, and return the addresses of those whom they replace."""
        stored = self.stored[organisation.pk]
        for email, person in people.items():
            contact, what = stored.get(email), f"{email} at {organisation.known_as}"
            if self._accepts(what, contact and _described(contact), _described(person)):
                if contact and contact.roles != person.roles and contact.state in (State.INVITED, State.SENDING):
                    self.noted[_INVITED].append(what)
                contact = contact or Contact(organisation=organisation, email=email)
                contact.name, contact.roles = person.name, person.roles
                self.saved.append(contact)
        gone = [each for email, each in stored.items() if email not in people] if people and self.may_replace else []
        self.dropped += gone
        for each in gone:
            if each.state == State.ACCEPTED:
                self.noted[_USERS].append(f"{each} at {organisation.known_as}")
        return {each.email for each in gone}

    def _details(self, organisation: Organisation, given: Listed) -> dict[str, object]:
        """Return those of the address and the GST details that are to be stored."""
        values = {}
        for name, value in given.details.items():
            stored, what = getattr(organisation, name), f"{organisation.known_as}'s {_WORDS[name]}"
            if self._accepts(what, None if stored == "" else _in_words(stored), _in_words(value)):
                values[name] = value
        return values

    def _billing(self, organisation: Organisation, given: Listed, gone: set[str]) -> dict[str, object]:
        """Return the billing e-mail and its copies, if they change. With nothing better, one of its people hears."""
        stored = organisation.billing_addresses
        left = self.left.get(organisation.pk, set()).difference(stored)
        for email in sorted(left & {*given.billing, *given.people}):
            self.noted[_LEFT].append(f"{email} at {organisation.known_as}")
        named = [each for each in given.billing if each not in left]
        people = {email: person for email, person in given.people.items() if email not in left}
        wanted = named or [each for each in stored if each not in gone] or _best_hearer(people)
        if not named and wanted == stored:
            return {}
        what = f"{organisation.known_as}'s billing e-mail"
        return as_billing_fields(wanted) if self._accepts(what, ", ".join(stored) or None, ", ".join(wanted)) else {}

    def _accepts(self, what: str, before: str | None, after: str) -> bool:
        """Count one thing that the file gives, and return whether it is to be stored."""
        if before is not None and before != after and not self.may_replace:
            self.noted[_KEPT].append(what)
            after = before
        return self.outcome.tally(what, before, after)


def template_rows(now: datetime) -> list[list[str]]:
    """Return a row to fill in for each participant and each agent at which nobody would hear of a statement."""
    agents = Delegation.objects.values("agent")
    rows = unreachable(local_date(now)).filter(Q(participant__isnull=False) | Q(pk__in=agents))
    return [[each.known_as, each.name, *[""] * 7] for each in rows]


@transaction.atomic
def take_out_contact(*, actor: Actor, now: datetime, row: Contact) -> Contact:
    """Forget a contact: withdraw any invitation that waits, and stop telling the address of statements."""
    actor.require(Role.ISO_REGISTRATION)
    lock("loads")
    organisation = Organisation.objects.get(pk=row.organisation_id)
    drop_contacts(actor, now, [row])
    record(actor, now, "organisation.changed", f"Took out the contact {row}", organisation, organisation)
    drop_billing_address(actor, now, organisation, row.email)
    return row


def _best_hearer(people: dict[str, Person]) -> list[str]:
    """Return the address of the first person whose roles include settlement, or else of the first, if there is one."""
    return sorted(people, key=lambda email: Role.SETTLEMENT not in with_implied(people[email].roles))[:1]


def _described(person: Person | Contact) -> str:
    return f"{person.name or 'no name'}, {role_names(person.roles) or 'no roles'}"


def _in_words(value: object) -> str:
    return ("yes" if value else "no") if isinstance(value, bool) else ", ".join(str(value).splitlines())


def _totals(listed: dict[Organisation, Listed]) -> list[tuple[str, str]]:
    counts = {
        "Participants": len(listed),
        "People to invite": sum(len(each.people) for each in listed.values()),
        "Different e-mail addresses": len({email for each in listed.values() for email in each.people}),
        "Participants with a billing e-mail": sum(bool(each.billing_email) for each in listed),
        "Participants with a postal address": sum(bool(each.address) for each in listed),
        "Participants with a GST number": sum(bool(each.gst_number) for each in listed),
        "Participants exempt from GST": sum(each.gst_exempt for each in listed),
    }
    return [(label, f"{count:,}") for label, count in counts.items()]
