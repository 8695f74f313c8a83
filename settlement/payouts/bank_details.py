"""Giving, approving and stopping the account into which an organisation is paid.

The number is kept only encrypted. So a change waits as a row of its own, and not as a proposal, which keeps its form.
"""

from collections.abc import Callable
from datetime import datetime

from django.db import transaction
from django.urls import reverse
from django.views.decorators.debug import sensitive_variables

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import Organisation
from iso_core.accounts.roles import Role
from iso_core.audit.operations import change, next_numbers, record
from iso_core.business_days.queries import due_in_business_days
from iso_core.db import lock
from iso_core.deadlines.operations import close_deadlines, open_deadlines, set_deadline
from iso_core.encryption import encrypt, is_readable
from iso_core.errors import Conflict, Forbidden, Refusal
from iso_core.notices.operations import Message, notify
from settlement.ledger.journals import CASHIERS
from settlement.ledger.models import Payment
from settlement.ledger.naming import account_name
from settlement.payouts import rules
from settlement.payouts.models import BankDetails, Payout

Status = BankDetails.Status
REVIEWERS = (Role.ISO_SETTLEMENT, Role.ISO_APPROVER)
BUSINESS_DAYS_TO_ANSWER = 3  # a service target, for either side
_ASKED = "give_bank_details"


@transaction.atomic
@sensitive_variables()
def give_details(
    *, actor: Actor, now: datetime, holder: str, institution: str, transit: str, account: str
) -> BankDetails:
    """Ask that the actor's own organisation be paid into an account."""
    actor.require(Role.SETTLEMENT)
    check_not_agent(actor)
    assert actor.organisation
    return _request(actor, now, actor.organisation, rules.tidied(holder, institution, transit, account), "")


@transaction.atomic
@sensitive_variables()
def enter_details(
    *,
    actor: Actor,
    now: datetime,
    organisation: Organisation,
    holder: str,
    institution: str,
    transit: str,
    account: str,
    letter: str,
) -> BankDetails:
    """Enter the account that an organisation has given in a letter."""
    actor.require(*CASHIERS)
    if not letter.strip():
        raise Refusal("Say which letter the details come from.", code="incomplete")
    return _request(actor, now, organisation, rules.tidied(holder, institution, transit, account), letter)


@transaction.atomic
def reveal_number(*, actor: Actor, now: datetime, details: BankDetails) -> str:
    """Return the whole number of waiting details to somebody who may approve them, and record that they saw it."""
    _begin(details)
    check_reviewer(actor, details)
    summary = f"Saw the whole account number of {details}, to check it"
    record(actor, now, "bank_details.revealed", summary, details, details.organisation)
    return details.in_clear().account


@transaction.atomic
def approve_details(*, actor: Actor, now: datetime, details: BankDetails) -> BankDetails:
    """Make waiting details the account that is paid, in place of any other."""
    _begin(details)
    check_reviewer(actor, details)
    advice = "The ISO now pays into this account. If that is wrong, stop it at once."
    for former in BankDetails.objects.filter(organisation=details.organisation, status=Status.APPROVED):
        _end(actor, now, former, Status.REPLACED, f"Replaced by {details}.")
        for payout in _on_the_way(former):
            advice += f"\n\n{payout} was approved for the former account, {former}. If it must not go there, stop that."
    change(details, status=Status.APPROVED, approved_at=now, approved_by=actor.user, approved_by_name=actor.name)
    close_deadlines(now, open_deadlines(details.number))
    _announce(actor, now, details, "approved", advice)
    return details


@transaction.atomic
def reject_details(*, actor: Actor, now: datetime, details: BankDetails, reason: str) -> BankDetails:
    """Turn down waiting details. Any that were approved before still count."""
    actor.require(*REVIEWERS)
    _begin(details)
    check_status(details, Status.WAITING)
    close_deadlines(now, open_deadlines(details.number))
    _end(actor, now, details, Status.REJECTED, reason)
    _announce(actor, now, details, "rejected", details.ended_because)
    return details


@transaction.atomic
def withdraw_details(*, actor: Actor, now: datetime, details: BankDetails) -> BankDetails:
    """Take back the organisation's waiting details, whoever entered them."""
    actor.require(Role.SETTLEMENT, organisation=details.organisation)
    check_not_agent(actor)
    _begin(details)
    check_status(details, Status.WAITING)
    _end(actor, now, details, Status.WITHDRAWN, "")
    _announce(actor, now, details, "withdrawn", "Any details that were approved before still count.")
    return details


@transaction.atomic
def stop_details(*, actor: Actor, now: datetime, details: BankDetails, reason: str) -> BankDetails:
    """Stop paying into an account: the approved one, or a former one that an approved run has yet to pay."""
    actor.require(Role.ADMINISTRATOR, *REVIEWERS, organisation=details.organisation)
    _begin(details)
    check_stoppable(actor, details)
    is_in_use = details.status == Status.APPROVED
    _end(actor, now, details, Status.STOPPED, reason)
    effect = "Nothing is paid until others are approved." if is_in_use else "They had already been replaced."
    _announce(actor, now, details, "stopped", f"{details.ended_because}\n\n{effect}")
    urgent = [
        f"{each} is approved for this account. {'Call the bank.' if each.was_in_file else f'Cancel it, in {each.run}.'}"
        for each in _on_the_way(details)
    ]
    subject = f"The bank details of {account_name(details.organisation)} were stopped"
    body, url = "\n\n".join([details.ended_because, *urgent]), details.get_absolute_url()
    notify(now, Message("bank_details.stopped", subject, None, REVIEWERS, body, url, details.number))
    return details


def ask_for_details(now: datetime, organisation: Organisation) -> None:
    """Ask an organisation that is owed money for its bank details, unless it is being asked already."""
    if open_deadlines(organisation.reference).filter(key=_ASKED).exists():
        return
    title, url = "Give your bank details, so that the ISO can pay you", reverse("payouts:give")
    set_deadline(
        now,
        organisation.reference,
        _ASKED,
        title=title,
        due_at=due_in_business_days(now, BUSINESS_DAYS_TO_ANSWER),
        roles=[Role.SETTLEMENT],
        watchers=CASHIERS,
        url=url,
        organisation=organisation,
    )
    body = "The ISO owes you money, and has no approved account to pay it into. An agent cannot give one for you."
    notify(now, Message("bank_details.needed", title, organisation, [Role.SETTLEMENT], body, url))


def check_not_agent(actor: Actor) -> None:
    """Refuse an agent, which must not say where its principal's money goes."""
    if actor.is_agent:
        raise Forbidden("Only an organisation's own users can change its bank details. An agent cannot.")


def check_status(details: BankDetails, status: str) -> None:
    """Refuse unless details have a status."""
    if details.status != status:
        raise Conflict(f"The bank details {details} are {details.status}.")


def check_stoppable(actor: Actor, details: BankDetails) -> None:
    """Refuse an agent, and details into which nothing more would be paid."""
    check_not_agent(actor)
    if details.status != Status.REPLACED or not _on_the_way(details):
        check_status(details, Status.APPROVED)


def check_reviewer(actor: Actor, details: BankDetails) -> None:
    """Refuse unless details are waiting, and the actor is a person at the ISO who did not enter them."""
    actor.require(*REVIEWERS)
    check_status(details, Status.WAITING)
    if actor.user is None or actor.is_one_of(details.entered_by_id):
        raise Forbidden("Bank details are approved by a person other than whoever entered them.")


def stored_secrets() -> list[str]:
    """Return every account number as it is stored."""
    return list(BankDetails.objects.values_list("encrypted_account", flat=True))


@transaction.atomic
def rewrite_secrets(rewrite: Callable[[str], str]) -> None:
    """Pass every stored account number through a function."""
    for details in BankDetails.objects.select_for_update():
        change(details, encrypted_account=rewrite(details.encrypted_account))


def _begin(details: BankDetails) -> None:
    lock("ledger")  # so that details cannot change while a run is being approved
    details.refresh_from_db()


def _on_the_way(details: BankDetails) -> list[Payout]:
    """Return the approved payments into an account that the bank has not yet shown."""
    return list(details.payouts.filter(payment__status=Payment.Status.STANDING, payment__cleared_date=None))


def _request(
    actor: Actor, now: datetime, organisation: Organisation, given: rules.BankAccount, letter: str
) -> BankDetails:
    if faults := rules.faults_in(given):
        raise Refusal("Those are not the details of a Canadian account.", code="bad_account", details=faults.values())
    given = given._replace(holder=rules.without_number(given.holder, given.account)[:200])
    lock("ledger")
    for waiting in BankDetails.objects.filter(organisation=organisation, status=Status.WAITING):
        if is_readable(waiting.encrypted_account) and waiting.in_clear() == given:
            return waiting
        _end(actor, now, waiting, Status.WITHDRAWN, "Other details were given in their place.")
    details = BankDetails.objects.create(
        number=f"BD-{next_numbers('BD')[0]:06}",
        organisation=organisation,
        holder=given.holder,
        institution=given.institution,
        transit=given.transit,
        encrypted_account=encrypt(given.account),
        masked_account=rules.masked(given.account),
        letter=rules.without_number(letter, given.account)[:300],
        entered_at=now,
        entered_by=actor.user,
        entered_by_name=actor.name,
    )
    close_deadlines(now, open_deadlines(organisation.reference).filter(key=_ASKED))
    title, url = f"Check the bank details of {account_name(organisation)}", details.get_absolute_url()
    due_at = due_in_business_days(now, BUSINESS_DAYS_TO_ANSWER)
    set_deadline(now, details.number, "approve", title=title, due_at=due_at, roles=REVIEWERS, url=url)
    advice = "They count once the ISO has approved them. If you did not expect this, withdraw them at once."
    _announce(actor, now, details, "requested", advice)
    return details


def _end(actor: Actor, now: datetime, details: BankDetails, status: str, reason: str) -> None:
    if is_readable(details.encrypted_account):
        reason = rules.without_number(reason, details.in_clear().account)
    change(details, status=status, ended_at=now, ended_by_name=actor.name, ended_because=reason)
    close_deadlines(now, open_deadlines(details.number), cancel=True)


def _announce(actor: Actor, now: datetime, details: BankDetails, what: str, advice: str) -> None:
    """Record what happened to some details, and tell the organisation's administrators."""
    summary = f"Bank details {details} were {what}: {details.summary}"
    record(actor, now, f"bank_details.{what}", summary, details, details.organisation)
    body, url = f"By {actor.name}, for the account of {details.holder}.\n\n{advice}", details.get_absolute_url()
    notify(
        now,
        Message(f"bank_details.{what}", summary, details.organisation, [Role.ADMINISTRATOR], body, url, details.number),
    )
