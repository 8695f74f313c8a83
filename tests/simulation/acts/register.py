"""Joining, changing assets and details, being reviewed, and leaving."""

from decimal import Decimal

from registration.applications.models import RegistrationUpdate
from registration.applications.operations import applying, leaving, updating
from registration.participants.models import Holding, Participant
from tests.simulation.acts.data import name_of
from tests.simulation.acts.moves import carry_on, make
from tests.simulation.world import REFUSED

Change = RegistrationUpdate.Change


def _details(who, is_exempt):
    return {
        "name": name_of(who),
        "address": "1 Example Road",
        "contact_name": "A Contact",
        "contact_email": "contact@example.com",
        "contact_phone": "403-555-0100",
        "gst_number": "000000001RT0001",
        "gst_exempt": is_exempt,
    }


def _ask(world, who, wait, *moves, **terms):
    carry_on(world, world.attempt(updating.request_update, world.member(who), **terms), wait, *moves)


def apply(world, who, kind, wait):
    """Apply to register: for the first time, or after leaving."""
    answers = _details(who, who in world.model.exempt) | {"metering_agreement": "Example Wires"}
    answers |= {"activities": ["generate" if kind == "generator" else "consume"], "estimate_mwh": Decimal(0)}
    case = world.attempt(applying.start_application, world.member(who), **answers)
    if case is not REFUSED:
        make(world, case.number, "add_asset", asset_type=kind)
        carry_on(world, case, 0, "submit")
        carry_on(world, case, wait, "acknowledge", "approve", participant_code=who)


def change_tax_status(world, who, wait):
    _ask(world, who, wait, "approve", change=Change.DETAILS, **_details(who, who not in world.model.exempt))


def add_asset(world, who, kind, in_days, wait):
    terms = {"asset_name": "Example Site", "asset_type": kind, "effective_date": world.day(in_days)}
    _ask(world, who, wait, "approve", change=Change.ADD, **terms)


def _give_up(world, asset, in_days, wait, *moves, **terms):
    if who := world.model.holder(asset, world.hour + 24 * in_days):
        holding = Holding.objects.get(participant__code=who, asset__code=asset)
        _ask(world, who, wait, *moves, asset=holding, effective_date=world.day(in_days), **terms)


def transfer(world, asset, to, in_days, wait):
    if transferee := Participant.objects.filter(code=to).first():
        _give_up(world, asset, in_days, wait, "consent", "approve", change=Change.TRANSFER, transferee=transferee)


def retire(world, asset, in_days, wait):
    _give_up(world, asset, in_days, wait, "approve", change=Change.RETIRE)


def give_notice(world, who, in_days, wait):
    terms = {"last_date": world.day(in_days), "retire_assets": True}
    case = world.attempt(leaving.request_termination, world.member(who), **terms)
    carry_on(world, case, wait, "accept")
    carry_on(world, case, in_days + 65, "complete")


def review_standing(world, who, suspend):
    if participant := Participant.objects.filter(code=who).first():
        terms = {"participant": participant, "grounds": ["security"], "reply_date": world.day(5), "note": "In doubt."}
        case = world.attempt(leaving.give_notice, world.staff["registration"], **terms)
        carry_on(world, case, 7, *(["suspend"] if suspend else []))


def keep_the_market_going(world):
    """Have somebody register a load if no metered asset will be left, since an empty market issues no statements."""
    model, soon = world.model, world.hour + 24 * 30
    if any(model.is_metered(asset) and model.holder(asset, soon) for asset in model.kinds):
        return
    if staying := Participant.objects.filter(status="active", last_date=None).order_by("code").first():
        add_asset(world, staying.code, "load", in_days=1, wait=0)
    else:
        for who in world.members:
            apply(world, who, "load", wait=0)
