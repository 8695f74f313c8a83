"""What a case's move means for the model. It reads the terms that people agreed on the case, never the outcome."""

from decimal import Decimal

from registration.applications.models import RegistrationUpdate
from tests.simulation.hours import DAY
from tests.simulation.model import Award


def follow(world, move, before, case, given):
    """Tell the model of a move that was made on a case, which was as `before`, with the entries `given`."""
    who = world.codes[case.organisation_id]
    if move == "terminate":
        world.model.record(world.now, world.hour, (who, None, world.day(1), False))
    elif given.get("end_instructions"):
        for deal in world.model.deals:
            if who in deal.parties:
                deal.end(world.hour + 1)
    elif effect := _EFFECTS.get((case.kind, move)):
        effect(world, who, before, case, given)
    follow_cancellations(world)


def follow_cancellations(world):
    """Tell the model of transfers and retirements that were cancelled, or lapsed with their transferee's standing."""
    for number in RegistrationUpdate.objects.filter(state="cancelled").values_list("number", flat=True):
        if world.model.register[number]:
            world.model.record(number, world.hour)


def _set_tax_status(world, who, is_exempt):
    (world.model.exempt.add if is_exempt else world.model.exempt.discard)(who)


def _register(world, who, before, case, given):
    _set_tax_status(world, who, before.gst_exempt)
    kinds = {asset.code: asset.asset_type for asset in case.assets.all()}
    world.model.kinds |= kinds
    world.model.record(case.number, world.hour, *((who, asset, world.today, True) for asset in kinds))


def _update(world, who, before, case, given):
    if case.change == "details":
        _set_tax_status(world, who, before.gst_exempt)
        return
    asset, day = case.holding.asset.code, given.get("effective_date") or before.effective_date
    world.model.kinds.setdefault(asset, before.asset_type)
    taking = [(world.codes[case.counterparty_id], asset, day, True)] if case.counterparty_id else []
    world.model.record(case.number, world.hour, (who, asset, day, case.change == "add"), *taking)


def _wind_up(world, who, before, case, given):
    world.model.record(case.number, world.hour, (who, None, (given["last_date"] or before.last_date) + DAY, False))


def _stay(world, who, before, case, given):
    world.model.record(case.number, world.hour)


def _award(world, who, before, case, given):
    if line := case.line:
        key = (line.period.first_date, who, line.asset_code, line.code)
        new = Award(key, line.amount + line.billed_amount if line.basis else None, world.model.line_taxes[line.pk])
    else:
        new = Award((None, who, "", ""), None, None)
    award = world.model.awards.setdefault(case.number, new)
    award.credit, award.stands_apart = given["credit"] or Decimal(0), given.get("stands_apart", False)


def _mark(world, who, before, case, given):
    world.model.awards[case.number].stands_apart = not before.stands_apart


_EFFECTS = {
    ("application", "approve"): _register,
    ("update", "approve"): _update,
    ("termination", "accept"): _wind_up,
    ("termination", "move_last_day"): _wind_up,
    ("termination", "stay"): _stay,
    ("dispute", "decide"): _award,
    ("dispute", "conclude"): _award,
    ("dispute", "set_apart"): _mark,
    ("dispute", "make_advance"): _mark,
}
