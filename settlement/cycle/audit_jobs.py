"""Running the audit as a background job, and keeping what it found."""

from collections.abc import Callable
from datetime import datetime

from django.db import transaction

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.accounts.whose import for_staff
from iso_core.audit.operations import change, record
from iso_core.db import lock
from iso_core.jobs.models import Job
from iso_core.jobs.operations import Done, job, start_job
from iso_core.notices.operations import Message, notify
from iso_core.words import count_of
from settlement.cycle.auditing import audit
from settlement.cycle.models import Audit

AUDITORS = (Role.ISO_SETTLEMENT, Role.ISO_APPROVER, Role.ISO_AUDITOR)
AUDITS = for_staff(*AUDITORS)
_KIND = "cycle.audit"


@transaction.atomic
def start_audit(*, actor: Actor, now: datetime) -> Audit:
    """Ask a worker to run the audit, and return its record. If one is under way, that one is returned."""
    actor.require(*AUDITORS)
    lock("audits")
    if running := Audit.objects.filter(job__status=Job.Status.WAITING).first():
        return running
    started = Audit.objects.create(started_at=now, started_by=actor.name)
    change(started, job=start_job(actor=actor, now=now, kind=_KIND, title="Auditing the books", audit_id=started.pk))
    record(actor, now, "books.audit_started", f"Started {started}", started)
    return started


@job(_KIND, in_one_snapshot=True)
def run_audit(*, actor: Actor, now: datetime, progress: Callable[[float, str], None], audit_id: int) -> Done:
    """Run the audit and store its faults. Staff are told if there are any."""
    actor.require(*AUDITORS)
    progress(0.1, "Recomputing the statements, and checking the ledger")
    found, (count, faults) = Audit.objects.get(pk=audit_id), audit()
    change(found, statement_count=count, faults=faults)
    if faults:
        subject = f"The audit found {count_of(len(faults), 'fault')}"
        notify(now, Message("books.audit_failed", subject, None, AUDITORS, url=found.get_absolute_url()))
    return Done(found.get_absolute_url())
