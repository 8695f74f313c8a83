"""The register of legal owners, who can claim the costs of a cancelled outage (103.4(6)(1) and 306.5(11))."""

from datetime import date, datetime

from django.db import transaction
from django.db.models import QuerySet
from django.urls import reverse

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import Organisation
from iso_core.accounts.roles import Role
from iso_core.accounts.whose import owned_by
from iso_core.audit.operations import change, record
from iso_core.db import covering, lock
from iso_core.errors import Conflict, Refusal
from iso_core.intervals import local_date
from iso_core.notices.operations import Message, notify
from markets.directives.models import Directive
from registration.participants.models import Asset
from settlement.claims import rules
from settlement.claims.models import CostClaim, LegalOwner

REGISTRARS = (Role.ISO_REGISTRATION,)
OWNERS = owned_by("organisation")


def legal_owners(actor: Actor) -> QuerySet[LegalOwner]:
    """Return the entries that the actor may read: all for staff, and otherwise its own organisation's."""
    rows = LegalOwner.objects.select_related("asset", "organisation").order_by("asset__code", "start_date", "id")
    return OWNERS.visible(actor, rows)


def ownable_assets() -> QuerySet[Asset]:
    """Return the generating source assets, which leave out imports (103.4(6)(1))."""
    sources = Asset.objects.filter(direction=Asset.Direction.SOURCE)
    return sources.exclude(kind__in=[Asset.Kind.IMPORT, Asset.Kind.FORWARD]).order_by("code")


def cancellations_of(owner: Organisation | None) -> list[Directive]:
    """Return, newest first, the directives that cancelled an outage of an asset while an organisation owned it."""
    entries = list(LegalOwner.objects.filter(organisation=owner, is_withdrawn=False))
    assets = [entry.asset_id for entry in entries]
    directives = Directive.objects.filter(kind=Directive.Kind.CANCEL_OUTAGE, holding__asset__in=assets)
    return [
        each
        for each in directives.select_related("holding__asset", "holding__participant").order_by("-id")
        if any(_is_during(each, entry) for entry in entries)
    ]


@transaction.atomic
def record_owner(
    *,
    actor: Actor,
    now: datetime,
    asset: Asset,
    organisation: Organisation,
    start_date: date,
    end_date: date | None = None,
) -> LegalOwner:
    """Record that an organisation is a legal owner of an asset. It need not be a pool participant."""
    actor.require(*REGISTRARS)
    if not ownable_assets().filter(pk=asset.pk).exists():
        raise Refusal(f"{asset} is not a generating source asset in Alberta.", code="not_eligible", rule="103.4(6)(1)")
    lock("claims")
    row = LegalOwner(asset=asset, organisation=organisation)
    _check_days(row, start_date, end_date)
    row.start_date, row.end_date = start_date, end_date
    row.save()
    _tell(actor, now, row, "recorded", f"{organisation} is recorded as a legal owner of {asset}, {row.span}")
    return row


@transaction.atomic
def correct_owner(
    *, actor: Actor, now: datetime, row: LegalOwner, start_date: date, end_date: date | None = None
) -> LegalOwner:
    """Change the days of an ownership, such as when the asset is sold."""
    _begin(actor, row)
    _check_days(row, start_date, end_date)
    if changes := change(row, start_date=start_date, end_date=end_date):
        _check_claims(row)
        summary = f"{row.organisation} is now recorded as a legal owner of {row.asset} {row.span}"
        _tell(actor, now, row, "corrected", summary, changes)
    return row


@transaction.atomic
def withdraw_owner(*, actor: Actor, now: datetime, row: LegalOwner, reason: str) -> LegalOwner:
    """Withdraw an entry that was made in error."""
    _begin(actor, row)
    changes = change(row, is_withdrawn=True)
    _check_claims(row)
    _tell(actor, now, row, "withdrawn", f"The entry of {row} is withdrawn: {reason}", changes)
    return row


def check_standing(row: LegalOwner) -> None:
    """Refuse if an entry has been withdrawn."""
    if row.is_withdrawn:
        raise Conflict(f"The entry of {row} has been withdrawn.")


def has_standing(claim: CostClaim) -> bool:
    """Return whether a claim is the asset's participant's, or that of somebody who owned it on its days."""
    holding = claim.holding
    is_participants = claim.organisation_id == holding.participant.organisation_id
    return is_participants or _owned(claim.organisation, holding.asset, *claim.days).exists()


def _is_during(directive: Directive, entry: LegalOwner) -> bool:
    """Return whether a directive was to the entry's asset, and ran on one of its days."""
    if directive.holding is None or directive.holding.asset_id != entry.asset_id:
        return False
    start_date, end_at = local_date(directive.start_at), directive.end_at
    hours = rules.hours_claimable(directive.start_at, end_at, end_at) if end_at else range(0)
    last_date = rules.days_of(hours)[1] if hours else start_date
    return entry.start_date <= last_date and start_date <= (entry.end_date or date.max)


def _owned(owner: Organisation | None, asset: Asset, first_day: date, last_day: date) -> QuerySet[LegalOwner]:
    return LegalOwner.objects.filter(covering(first_day, last_day), organisation=owner, asset=asset, is_withdrawn=False)


def _begin(actor: Actor, row: LegalOwner) -> None:
    actor.require(*REGISTRARS)
    lock("claims")
    row.refresh_from_db()
    check_standing(row)


def _check_days(row: LegalOwner, start_date: date, end_date: date | None) -> None:
    if end_date and end_date < start_date:
        raise Refusal("The last day cannot come before the first.", code="bad_range")
    if other := _owned(row.organisation, row.asset, start_date, end_date or date.max).exclude(pk=row.pk).first():
        raise Conflict(f"{row.organisation} is already recorded as a legal owner of {row.asset} {other.span}.")


def _check_claims(row: LegalOwner) -> None:
    """Refuse if an entry, as it now stands, leaves one of the owner's claims without grounds."""
    claims = CostClaim.objects.filter(organisation=row.organisation, holding__asset=row.asset)
    for claim in claims.exclude(state__in=CostClaim.VOID):
        if not has_standing(claim):
            raise Conflict(f"{claim} rests on this ownership. Have it rejected or cancelled first.")


def _tell(
    actor: Actor, now: datetime, row: LegalOwner, act: str, summary: str, changes: dict[str, list[str]] | None = None
) -> None:
    body = "A legal owner can claim the costs of a cancelled outage (103.4(6)(1))."
    record(actor, now, f"asset.owner_{act}", summary, row, row.organisation, changes)
    url = reverse("offers:legal-owners")
    notify(now, Message(f"asset.owner_{act}", summary, row.organisation, [Role.SETTLEMENT], body, url))
