"""Proposing an action to a second person, and approving, rejecting or withdrawing it."""

from collections.abc import Collection
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from pathlib import PurePath

from django import forms
from django.core.files import File
from django.core.files.uploadedfile import SimpleUploadedFile, UploadedFile
from django.db import transaction
from django.http import Http404
from django.utils.datastructures import MultiValueDict

from iso_core.accounts.actors import Actor
from iso_core.accounts.queries import actors_in, users_with_roles
from iso_core.accounts.roles import Role
from iso_core.actions.declaring import Action, Attempt, find_action
from iso_core.actions.entries import entries_of, files_of
from iso_core.actions.repeats import digest_of_sending, remember_sending
from iso_core.audit.operations import next_numbers, record
from iso_core.business_days.queries import due_in_business_days
from iso_core.db import lock
from iso_core.deadlines.operations import close_deadlines, open_deadlines, remind_in_notice, set_deadline
from iso_core.errors import Conflict, Forbidden, NeedsSecondPerson, Refusal
from iso_core.intervals import local_date
from iso_core.notices.operations import Message, notify
from iso_core.proposals.models import Proposal, ProposalDocument
from iso_core.proposals.queries import page_of
from iso_core.proposals.terms import terms_of

BUSINESS_DAYS_TO_ANSWER = 2  # a service target, which puts it in the approvers' work queue
Status = Proposal.Status
_OTHER_FIGURES = "The figures have changed since it was made, so it has to be proposed afresh."


@transaction.atomic
def propose(action: Action, attempt: Attempt, form: forms.BaseForm, need: NeedsSecondPerson) -> Proposal:
    """Store a form that needs a second person, and ask them. If the same one is already waiting, return that."""
    actor, now = attempt.actor, attempt.now
    if actor.user is None:
        raise need
    if not _somebody_else_has(need.roles, need.organisation_id, actor, now):
        details = ["Nobody else has that role. Ask your administrator to give it to somebody."]
        raise Refusal(need.message, code=need.code, rule=need.rule, details=details)
    row_key = action.on.key_of(attempt.row) if action.on else ""
    digest = digest_of_sending(action, attempt, form)
    lock(f"proposal {digest}")
    if same := Proposal.objects.filter(digest=digest, status=Status.WAITING).first():
        if same.because == need.message and not obstacle_to(same, now):
            return same
        _close(actor, now, same, Status.LAPSED, "It was proposed afresh.")
    proposal = Proposal.objects.create(
        number=f"PR-{next_numbers('PR')[0]:06}",
        action=action.key,
        row_key=row_key,
        row_url=page_of(attempt.row),
        entries=entries_of(form),
        digest=digest,
        title=(f"{action.title}: {attempt.row}" if action.on else action.title)[:300],
        terms=terms_of(form),
        because=need.message,
        rule=need.rule,
        proposed_by=actor.user,
        token=actor.token,
        proposer_name=actor.name,
        proposer_roles=sorted(actor.roles),
        proposed_for=actor.organisation,
        proposed_at=now,
        approver_roles=list(need.roles),
        approved_in_id=need.organisation_id,
    )
    for field, file in files_of(form):
        name = PurePath(file.name or "").name[-255:]
        file.seek(0)  # it is copied, because the operation may have moved a large upload's temporary file
        ProposalDocument.objects.create(proposal=proposal, field=field, file=File(file.file, name), name=name)
    record(actor, now, "proposal.made", f"Proposed {proposal}, {proposal.title}", proposal, actor.organisation)
    _ask_approvers(now, proposal)
    return proposal


@transaction.atomic
def approve(*, actor: Actor, now: datetime, proposal: Proposal, note: str = "") -> Proposal:
    """Carry out a proposal in its proposer's name, with every check made afresh. If one refuses, it goes on waiting."""
    _begin_answer(actor, proposal)
    action, attempt = _attempt_again(proposal, now)
    name = f"{attempt.actor.name}, approved by {actor.name}"[:500]
    attempt.actor = replace(attempt.actor, name=name, seconded_by=actor, approval_relied_on=[])
    form = _form_again(proposal, action, attempt)
    if not form.is_valid():
        faults = [str(fault) for faults in form.errors.values() for fault in faults]
        raise Conflict(f"What {proposal} asks for is no longer valid. Reject it.", details=faults)
    action.perform(attempt, form)
    if (reasons := attempt.actor.approval_relied_on) and reasons[0] != proposal.because:
        message = f"The figures have changed since {proposal} was made. Reject it, so that it can be proposed afresh."
        raise Conflict(message, details=reasons[:1])
    outcome = f"{actor.name} approved it as {proposal}."
    remember_sending(proposal.proposed_by, now, proposal.digest, outcome, proposal.get_absolute_url())
    return _close(actor, now, proposal, Status.APPROVED, note)


@transaction.atomic
def reject(*, actor: Actor, now: datetime, proposal: Proposal, note: str) -> Proposal:
    """Turn a proposal down, with reasons for its proposer."""
    _begin_answer(actor, proposal)
    return _close(actor, now, proposal, Status.REJECTED, note)


@transaction.atomic
def withdraw(*, actor: Actor, now: datetime, proposal: Proposal) -> Proposal:
    """Take back a proposal of one's own."""
    _lock(proposal)
    check_withdrawal(actor, proposal)
    return _close(actor, now, proposal, Status.WITHDRAWN, "")


def lapse_overtaken(*, now: datetime) -> None:
    """Close the proposals that can no longer be carried out, as when the case has moved on or the proposer has left."""
    for proposal in Proposal.objects.filter(status=Status.WAITING).order_by("id"):
        with transaction.atomic():
            _lock(proposal)
            if not proposal.is_waiting:
                continue
            if (obstacle := obstacle_to(proposal, now)) or _has_other_figures(proposal, now):
                _close(Actor.system("The scheduler"), now, proposal, Status.LAPSED, obstacle or _OTHER_FIGURES)


def obstacle_to(proposal: Proposal, now: datetime) -> str:
    """Return why a proposal's action is not allowed now or nobody can approve it, or "" if all is well."""
    try:
        _, attempt = _attempt_again(proposal, now)
    except Refusal as refusal:
        return refusal.message
    if not _somebody_else_has(proposal.approver_roles, proposal.approved_in_id, attempt.actor, now):
        return f"Nobody else has the {proposal.approvers} role."
    return ""


def check_answer(actor: Actor, proposal: Proposal) -> None:
    """Refuse unless the proposal is waiting, and the actor is a second person with a role that it asks for."""
    if actor.user is None or actor.is_one_of(proposal.proposed_by_id):
        raise Forbidden("A second person has to answer this.", code="second_person")
    if actor.organisation != proposal.approved_in or actor.roles.isdisjoint(proposal.approver_roles):
        raise Forbidden(f"This needs the {proposal.approvers} role.")
    _check_waiting(proposal)


def check_withdrawal(actor: Actor, proposal: Proposal) -> None:
    """Refuse unless the proposal is waiting, and is the actor's own."""
    if (
        actor.user is None
        or actor.user.pk != proposal.proposed_by_id
        or actor.roles.isdisjoint(proposal.proposer_roles)
    ):
        raise Forbidden("Only whoever made a proposal can withdraw it.")
    _check_waiting(proposal)


def _check_waiting(proposal: Proposal) -> None:
    if not proposal.is_waiting:
        raise Conflict(f"{proposal} is already {proposal.status}. Nothing was changed.")


def _lock(proposal: Proposal) -> None:
    proposal.refresh_from_db(from_queryset=Proposal.objects.select_for_update(no_key=True))


def _begin_answer(actor: Actor, proposal: Proposal) -> None:
    _lock(proposal)
    check_answer(actor, proposal)


def _somebody_else_has(roles: Collection[str], organisation_id: int | None, actor: Actor, now: datetime) -> bool:
    """Return whether anybody but the actor has one of the roles, in an organisation or with None on ISO staff."""
    people = users_with_roles({organisation_id}, local_date(now))[organisation_id]
    return any(not held.isdisjoint(roles) and not actor.is_one_of(user) for user, held in people)


def _form_again(proposal: Proposal, action: Action, attempt: Attempt) -> forms.BaseForm:
    """Return the proposal's form, filled in as it was sent."""
    files: MultiValueDict[str, UploadedFile] = MultiValueDict()
    for document in proposal.documents.all():
        files.appendlist(document.field, SimpleUploadedFile(document.name, document.read()))
    return action.form(proposal.entries, files, **action.options_for(attempt))


def _has_other_figures(proposal: Proposal, now: datetime) -> bool:
    """Return whether the act would now need approval for another reason than the one given. Nothing is kept."""
    action, attempt = _attempt_again(proposal, now)
    if not action.may_be_proposed or not (form := _form_again(proposal, action, attempt)).is_valid():
        return False
    try:
        with transaction.atomic():
            action.take(attempt.actor, now, attempt.row, form.cleaned_data)
            transaction.set_rollback(True)
    except Refusal as refusal:
        return isinstance(refusal, NeedsSecondPerson) and refusal.message != proposal.because
    return False


def _attempt_again(proposal: Proposal, now: datetime) -> tuple[Action, Attempt]:
    """Return the proposal's action and its proposer's attempt at it, or refuse if they could not make one now."""
    action = find_action(proposal.action)
    if action is None:
        raise Conflict("The portal no longer has that action.")
    if proposal.token and proposal.token.revoked_at:
        raise Conflict("The token that proposed it has been revoked.")
    # Somebody can be both an organisation's user and its agent's, and either way of acting will do.
    for way in actors_in(proposal.proposed_by, proposal.proposed_for, local_date(now)):
        proposer = replace(way, name=proposal.proposer_name, roles=way.roles & set(proposal.proposer_roles))
        with suppress(Forbidden, Http404):
            attempt = action.begin(proposer, now, proposal.row_key)
            action.check(attempt)
            return action, attempt
    raise Conflict(f"{proposal.proposer_name} can no longer do this.")


def _ask_approvers(now: datetime, proposal: Proposal) -> None:
    roles, url = [Role(role) for role in proposal.approver_roles], proposal.get_absolute_url()
    set_deadline(
        now,
        proposal.number,
        "answer",
        title=f"Approve or reject “{proposal.title}”",
        due_at=due_in_business_days(now, BUSINESS_DAYS_TO_ANSWER),
        roles=roles,
        url=url,
        organisation=proposal.approved_in,
    )
    subject = f"{proposal} needs a second person: {proposal.title}"
    due = remind_in_notice(now, open_deadlines(proposal.number))
    body = f"{proposal.proposer_name} proposes it. {proposal.because} {due}".strip()
    notify(now, Message("proposal.made", subject, proposal.approved_in, roles, body, url, proposal.number))


def _close(actor: Actor, now: datetime, proposal: Proposal, status: Proposal.Status, note: str) -> Proposal:
    proposal.status, proposal.closed_by, proposal.closed_at, proposal.note = status, actor.name, now, note
    proposal.save()
    close_deadlines(now, open_deadlines(proposal.number), cancel=status in (Status.WITHDRAWN, Status.LAPSED))
    summary = f"{proposal} is {status}: {proposal.title}"
    record(actor, now, f"proposal.{status}", summary, proposal, proposal.proposed_for)
    if status != Status.WITHDRAWN:
        action = find_action(proposal.action)
        # The notice goes only to roles that could have done the same, as the proposer's others may not know of it.
        roles = [Role(role) for role in proposal.proposer_roles if action and role in action.access.roles]
        url, proposer = proposal.get_absolute_url(), proposal.proposed_by
        notify(
            now,
            Message(f"proposal.{status}", summary, proposal.proposed_for, roles, note, url, proposal.number, proposer),
        )
    return proposal
