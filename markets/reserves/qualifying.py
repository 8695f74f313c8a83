"""Qualifying an asset to provide a product (205.4 to 205.6, subsections 3 and 4)."""

from datetime import datetime
from decimal import Decimal

from django.db import transaction

from iso_core.accounts.actors import Actor
from iso_core.cases.operations import Documents, begin_move, make_move, open_case
from iso_core.errors import Refusal
from iso_core.web.formats import power
from markets.facilities.queries import facility_of
from markets.reserves.models import ReserveQualification
from markets.reserves.rules import PRODUCTS
from markets.reserves.workflows import QUALIFICATION, TRADERS
from registration.participants.models import Holding


def _check_amount(asset: Holding, product: str, mw: Decimal) -> None:
    (least, rule), most = PRODUCTS[product], facility_of(asset).maximum_mw
    if not least <= mw <= most:
        message = f"It must give at least {least} MW of {product} reserve, and has {power(most)} MW of capability."
        raise Refusal(message, code="not_eligible", rule=f"{rule}(3)")


@transaction.atomic
def apply_to_qualify(
    *, actor: Actor, now: datetime, asset: Holding, product: str, mw: Decimal, evidence: str, documents: Documents = ()
) -> ReserveQualification:
    actor.require(*TRADERS, organisation=asset.participant.organisation)
    _check_amount(asset, product, mw)
    title = f"{product.title()} reserve from {asset.asset}"
    case = ReserveQualification(
        organisation=asset.participant.organisation,
        title=title,
        holding=asset,
        product=product,
        mw=mw,
        evidence=evidence,
    )
    return open_case(actor, now, QUALIFICATION, case, documents=documents)


@transaction.atomic
def qualify(
    *,
    actor: Actor,
    now: datetime,
    case: ReserveQualification,
    mw: Decimal,
    may_substitute: bool = False,
    note: str = "",
    documents: Documents = (),
) -> None:
    """It replaces the asset's earlier qualification for the product."""
    begin_move(actor, case, "qualify")
    _check_amount(case.holding, case.product, mw)
    for earlier in ReserveQualification.objects.filter(holding=case.holding, product=case.product, state="qualified"):
        make_move(actor, now, earlier, "revoke", note=f"{case} replaces it.")
    make_move(actor, now, case, "qualify", note=note, documents=documents, mw=mw, may_substitute=may_substitute)


# Released names
from markets.reserves.workflows import ISO as ISO
from markets.reserves.workflows import OWN as OWN
