from datetime import date, datetime

from django.db import transaction

from iso_core.accounts.actors import Actor
from iso_core.audit.operations import change, record
from iso_core.cases.operations import Documents, begin_move, make_move, open_case, post_message
from iso_core.errors import Conflict, Refusal
from iso_core.intervals import local_date
from iso_core.web.formats import moment
from markets.compliance.models import Complaint, ComplianceCase, Finding
from markets.compliance.workflows import ADMINISTRATORS, ANALYSTS, COMPLAINT, INQUIRY
from registration.participants.models import Participant


@transaction.atomic
def open_inquiry(
    *, actor: Actor, now: datetime, participant: Participant, provision: str, matter: str
) -> ComplianceCase:
    actor.require(*ANALYSTS)
    case = ComplianceCase(
        organisation=participant.organisation, title=f"Compliance with {provision}", provision=provision, matter=matter
    )
    return open_case(actor, now, INQUIRY, case)


def _take(actor: Actor, row: Finding) -> Finding:
    actor.require(*ANALYSTS)
    row = Finding.objects.select_for_update().get(pk=row.pk)
    if not row.is_open:
        raise Conflict("That finding has already been dealt with.")
    return row


@transaction.atomic
def pursue(*, actor: Actor, now: datetime, row: Finding) -> Finding:
    """One case takes all of the holding's open findings of that kind."""
    row = _take(actor, row)
    alike = list(
        Finding.objects.filter(holding=row.holding, kind=row.kind, exception="", inquiry=None).order_by("minute")
    )
    matter = "\n".join(f"{row.holding.asset}, {moment(each.start_at)}: {each.working}" for each in alike[:50])
    provision = row.get_kind_display().rpartition(", ")[2]
    row.inquiry = open_inquiry(
        actor=actor, now=now, participant=row.holding.participant, provision=provision, matter=matter
    )
    Finding.objects.filter(pk__in=[each.pk for each in alike]).update(inquiry=row.inquiry)
    return row


@transaction.atomic
def excuse(*, actor: Actor, now: datetime, row: Finding, exception: str) -> Finding:
    row = _take(actor, row)
    change(row, exception=exception)
    record(actor, now, "finding.excused", f"Finding {row.pk} has an exception", row)
    return row


@transaction.atomic
def request_information(
    *, actor: Actor, now: datetime, case: ComplianceCase, answer_due: date, note: str, documents: Documents = ()
) -> None:
    if answer_due <= local_date(now):
        raise Refusal("Allow a reasonable time, ending after today.", code="too_early", rule="103.12(4)(2)")
    make_move(actor, now, case, "ask", note=note, documents=documents, answer_due=answer_due)


@transaction.atomic
def complain(
    *, actor: Actor, now: datetime, about: str, particulars: str, contact: str, documents: Documents = ()
) -> Complaint:
    actor.require(*ADMINISTRATORS)
    case = Complaint(
        organisation=actor.organisation, title="Complaint", about=about, particulars=particulars, contact=contact
    )
    return open_case(actor, now, COMPLAINT, case, documents=documents)


@transaction.atomic
def accept_complaint(
    *, actor: Actor, now: datetime, case: Complaint, participant: Participant, provision: str, matter: str
) -> None:
    """`matter` is in staff's own words, because the participant in question will read it."""
    begin_move(actor, case, "accept")
    inquiry = open_inquiry(actor=actor, now=now, participant=participant, provision=provision, matter=matter)
    make_move(actor, now, case, "accept", inquiry=inquiry)
    post_message(actor=actor, now=now, case=case, note=f"Assessed as {inquiry}.", internal=True)
