"""Suspending a system access service for a default, and restoring it (103.7(7)(d))."""

from datetime import datetime

from django.db import transaction
from django.urls import reverse

from iso_core.accounts.actors import Actor
from iso_core.cases.models import Case
from iso_core.cases.operations import Documents, make_move, open_case
from iso_core.errors import Conflict, Refusal
from iso_core.intervals import local_date
from iso_core.jobs.operations import SCHEDULER
from iso_core.notices.operations import Message, notify
from settlement.tariff.models import Service, ServiceSuspension
from settlement.tariff.queries import key_of, timelines
from settlement.tariff.suspended import services_to_suspend
from settlement.tariff.workflows import CONTROLLERS, SUSPENSION


def suspend_service(actor: Actor, now: datetime, service: Service, under: Case, note: str) -> ServiceSuspension:
    """Give written notice that a service is suspended from now. The caller has authorised it."""
    if key_of(service) not in map(key_of, services_to_suspend(under)) or service.organisation != under.organisation:
        raise Conflict(f"{service} is not a service of {under.organisation}, or {under} has already suspended it.")
    today = local_date(now)
    own = [days for each, days in timelines(service.point)[key_of(service)] if each.organisation == under.organisation]
    if all(days.end and days.end < today for days in own):
        raise Conflict(f"The service of {under.organisation} at {service} has ended.")
    case = ServiceSuspension(
        organisation=under.organisation, title=f"System access at {service} is suspended", service=service, under=under
    )
    open_case(actor, now, SUSPENSION, case, note=f"{note}\nCharges, and what is owed, are not affected (103.7(10)(2)).")
    _tell_operators(now, case)
    return case


@transaction.atomic
def restore(*, actor: Actor, now: datetime, case: ServiceSuspension, note: str, documents: Documents = ()) -> None:
    """End a suspension. The service is restored once no other case has it suspended."""
    make_move(actor, now, case, "restore", note=note, documents=documents)
    _tell_operators(now, case)


def restore_services(now: datetime, under: Case, why: str) -> None:
    """End every suspension of a service that a case imposed."""
    for case in ServiceSuspension.objects.filter(under=under.pk, closed_at=None).order_by("id"):
        restore(actor=SCHEDULER, now=now, case=case, note=why)


def hand_over_services(under: Case, successor: Case) -> None:
    """Have another case keep the suspensions of services that a case imposed, so that they end with that one."""
    ServiceSuspension.objects.filter(under=under.pk, closed_at=None).update(under=successor.pk)


def require_not_suspended(service: Service) -> None:
    """Refuse if a service is suspended."""
    if service.is_suspended:
        raise Refusal(f"System access at {service} is suspended.", code="service_suspended", rule="103.7(7)")


def _tell_operators(now: datetime, case: ServiceSuspension) -> None:
    """Tell the controller and settlement staff how the service now stands, without the reasons."""
    service = case.service
    subject = f"System access at {service} is {'suspended' if service.is_suspended else 'restored'}"
    body, url = f"It concerns {case.organisation.with_id}.", reverse("tariff:point", args=[service.point])
    if service.is_suspended != bool(case.closed_at):
        notify(now, Message("service.standing", subject, None, CONTROLLERS, body, url, service.point))
