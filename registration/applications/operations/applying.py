"""From a draft to a registration (201.1(3) to (5), and (11))."""

from collections.abc import Collection
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from django.db import transaction

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import Organisation
from iso_core.audit.operations import change, record
from iso_core.cases.operations import Documents, begin_move, make_move, open_case
from iso_core.db import lock
from iso_core.errors import Conflict, Refusal
from iso_core.intervals import local_date
from iso_core.money import ZERO, format_money, round_cents
from iso_core.people.membership import found_organisation
from iso_core.rates.catalogue import GST, PARTICIPATION_FEE
from iso_core.rates.queries import rate_on
from registration.applications import rules
from registration.applications.hooks import fee_expected
from registration.applications.models import BILLING_DETAILS, DETAILS, Application, Details, IntendedAsset
from registration.applications.workflows import ADMINISTRATORS, APPLICATION
from registration.participants import changes
from registration.participants.hooks import approval_blockers, participant_registered, refuse_if_blocked
from registration.participants.models import Participant
from registration.participants.queries import is_registered
from registration.participants.renewal import keep_last_renewal


def fee_due(day: date, gst_exempt: bool | None) -> Decimal:
    fee = rate_on(PARTICIPATION_FEE, day)
    return round_cents(fee if gst_exempt else fee * (1 + rate_on(GST, day) / 100))


@transaction.atomic
def start_application(
    *, actor: Actor, now: datetime, name: str, documents: Documents = (), **answers: Any
) -> Application:
    """Save a draft. A newcomer gets an organisation with it."""
    if not actor.roles:
        actor = found_organisation(actor=actor, now=now, name=name)
    actor.require(*ADMINISTRATORS)
    lock(f"applications of {actor.organisation and actor.organisation.pk}")
    if is_registered(actor):
        raise Conflict(f"{actor.organisation} is already a pool participant.")
    if earlier := Application.objects.filter(organisation=actor.organisation, closed_at=None).first():
        raise Conflict(f"{earlier} is still open. Carry on with that one.")
    draft = Application(organisation=actor.organisation, title="Application to register", name=name, **answers)
    draft.fee = fee_due(local_date(now), draft.gst_exempt)
    return open_case(actor, now, APPLICATION, draft, documents=documents)


@transaction.atomic
def edit(*, actor: Actor, now: datetime, case: Application, **answers: Any) -> None:
    begin_move(actor, case, "edit")
    fee = fee_due(local_date(now), answers["gst_exempt"]) if case.state == "draft" else case.fee
    make_move(actor, now, case, "edit", fee=fee, **answers)


@transaction.atomic
def add_asset(*, actor: Actor, now: datetime, case: Application, name: str, asset_type: str) -> None:
    make_move(actor, now, case, "add_asset", note=name)
    case.assets.create(name=name, asset_type=asset_type)


@transaction.atomic
def remove_asset(*, actor: Actor, now: datetime, case: Application, asset: IntendedAsset) -> None:
    make_move(actor, now, case, "remove_asset", note=asset.name)
    case.assets.filter(pk=asset.pk).delete()


@transaction.atomic
def submit(*, actor: Actor, now: datetime, case: Application, fee_reference: str, documents: Documents = ()) -> None:
    begin_move(actor, case, "submit")
    _require_complete(case)
    fee = fee_due(local_date(now), case.gst_exempt)
    make_move(actor, now, case, "submit", documents=documents, fee=fee, fee_reference=fee_reference)
    fee_expected(actor, now, case)


def fee_warning(case: Application) -> str:
    """Return a sentence if the ledger does not hold the whole of an application's fee."""
    short = (case.fee or ZERO) - case.fee_received
    return f"The ledger does not hold {format_money(short)} of the fee." if short > 0 else ""


@transaction.atomic
def acknowledge(*, actor: Actor, now: datetime, case: Application, note: str = "", documents: Documents = ()) -> None:
    """Acknowledge an application and its fee (201.1(5)(1)). A fee that the ledger lacks is listed for staff to find."""
    begin_move(actor, case, "acknowledge")
    fee_expected(actor, now, case)
    make_move(actor, now, case, "acknowledge", note=f"{fee_warning(case)}\n{note}".strip(), documents=documents)
    fee_expected(actor, now, case)  # the ISO now relies on it


def obstacles_to_approval(now: datetime, case: Application) -> list[str]:
    """Return a sentence for each thing in the ISO's own records that bars an applicant, such as a want of security."""
    return [each for answer in approval_blockers(now, case.organisation, case.estimate_mwh or ZERO) for each in answer]


@transaction.atomic
def approve(
    *,
    actor: Actor,
    now: datetime,
    case: Application,
    criteria: Collection[str],
    participant_code: str = "",
    note: str = "",
    documents: Documents = (),
) -> None:
    """Register the applicant from today. One that was a participant before gets its old ID back."""
    begin_move(actor, case, "approve")
    _require_complete(case)
    unmet = [f"Not confirmed: {label}." for key, label in rules.criteria_for(case.activities) if key not in criteria]
    blockers = [unmet, obstacles_to_approval(now, case)]
    refuse_if_blocked(blockers, "The applicant does not meet every criterion.", code="not_eligible", rule="201.1(4)")

    today = local_date(now)
    copy_details(actor, now, case, case.organisation)
    participant = Participant.objects.filter(organisation=case.organisation).first() or Participant(
        organisation=case.organisation, code=changes.new_participant_code(case.name, participant_code)
    )
    keep_last_renewal(participant)
    participant.status, participant.registered_date, participant.last_date = Participant.Status.ACTIVE, today, None
    participant.estimate_mwh = case.estimate_mwh
    participant.save()
    for intended in case.assets.all():
        _, direction, kind = rules.ASSET_TYPES[intended.asset_type]
        holding = changes.add_asset(actor, now, participant, today, name=intended.name, direction=direction, kind=kind)
        change(intended, code=holding.asset.code)
    granted = [
        f"Your participant ID is {participant}. The registration runs to 31 December {today.year}.",
        *case.intended_assets,
    ]
    make_move(
        actor,
        now,
        case,
        "approve",
        note="\n".join([*granted, note]).strip(),
        documents=documents,
        participant=participant,
    )
    participant_registered(actor, now, participant)


def copy_details(actor: Actor, now: datetime, details: Details, organisation: Organisation) -> None:
    """Give an organisation the details in its application or update."""
    values = {name: getattr(details, name) for name in DETAILS} | {"gst_exempt": bool(details.gst_exempt)}
    values |= {name: given for name in BILLING_DETAILS if (given := getattr(details, name)) is not None}
    if changed := change(organisation, **values):
        record(
            actor,
            now,
            "organisation.changed",
            f"Changed the details of {organisation}",
            organisation,
            organisation,
            changed,
        )


def _require_complete(case: Application) -> None:
    types = set(case.assets.values_list("asset_type", flat=True))
    needed = ["name", "address", "contact_name", "contact_email", "contact_phone", "activities", "estimate_mwh"]
    needed += rules.agreements_for(case.activities, types)
    missing = [str(case._meta.get_field(name).verbose_name) for name in needed if getattr(case, name) in (None, "", [])]  # type: ignore[union-attr]
    missing += [] if case.gst_number or case.gst_exempt else ["a GST number, or an exemption"]
    missing += [] if types or case.activities == ["ancillary"] else ["at least one asset"]
    if missing:
        details = [f"Missing: {name}." for name in missing]
        raise Refusal("The application is not complete.", code="incomplete", rule="201.1(3)", details=details)
