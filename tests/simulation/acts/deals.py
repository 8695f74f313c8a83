"""Net settlement instructions: proposed, replaced, de-registered, and loaded by staff."""

from decimal import Decimal

from settlement.nsi import deregistration, operations
from settlement.nsi.models import Instruction
from tests.simulation.hours import first_hour, label
from tests.simulation.model import Deal
from tests.simulation.world import REFUSED

HEADER = "name,seller,source_asset,buyer,sink_asset,mwh,percent,start_date,start_he,end_date,end_he"


def _quantity(text):
    return {"percent": Decimal(text[:-1])} if text.endswith("%") else {"mwh": Decimal(text)}


def _terms(world, name, source, sink, quantity, in_days, days):
    """Return a deal between whoever holds the two assets as it starts, if both are held."""
    start, stop = first_hour(world.day(in_days)), first_hour(world.day(in_days + days))
    seller, buyer = world.model.holder(source, start), world.model.holder(sink, start)
    return seller and buyer and Deal(name, (seller, source), (buyer, sink), start, stop, **_quantity(quantity))


def _propose(world, deal, wait, replaces=None):
    instruction = world.attempt(
        operations.propose,
        world.member(deal.source[0]),
        name=deal.name,
        seller_code=deal.source[0],
        source_code=deal.source[1],
        buyer_code=deal.sink[0],
        sink_code=deal.sink[1],
        hours=range(deal.start, deal.stop),
        mwh=deal.mwh or None,
        percent=deal.percent or None,
        replaces=replaces,
    )
    if instruction is REFUSED:
        return
    if deal.source[0] == deal.sink[0]:
        _agreed(world, instruction, deal)
    else:
        world.later(wait, accept, instruction.pk, deal)


def accept(world, key, deal):
    instruction = Instruction.objects.get(pk=key)
    if world.attempt(operations.accept, world.member(deal.sink[0]), instruction=instruction) is not REFUSED:
        _agreed(world, instruction, deal)


def _agreed(world, instruction, deal):
    world.model.agree(deal, world.deals.get(instruction.replaces_id))
    world.deals[instruction.pk] = deal


def deal(world, wait, **terms):
    if found := _terms(world, **terms):
        _propose(world, found, wait)


def _pick(world, pick):
    """Return an instruction that was agreed to run on past today, even if it has since been cut short, and its deal."""
    rows = list(Instruction.objects.filter(pk__in=world.deals, stop_hour__gt=world.hour + 48).order_by("id"))
    return (row := rows[pick % len(rows)], world.deals[row.pk]) if rows else (None, None)


def replace_deal(world, pick, quantity, in_days, wait):
    row, old = _pick(world, pick)
    if row and (start := first_hour(world.day(in_days))) < row.stop_hour:
        new = Deal(old.name, old.source, old.sink, start, row.stop_hour, **_quantity(quantity))
        _propose(world, new, wait, replaces=row)


def deregister(world, pick, in_days):
    row, deal = _pick(world, pick)
    hour = first_hour(world.day(in_days))
    if row:
        actor = world.member(deal.sink[0])
        if world.attempt(deregistration.deregister, actor, instruction=row, from_hour=hour) is not REFUSED:
            deal.end(hour)


def load_deal(world, **terms):
    if not (deal := _terms(world, **terms)):
        return
    cells = (deal.name, *deal.source, *deal.sink, deal.mwh or "", deal.percent or "")
    row = ",".join(map(str, (*cells, label(deal.start), label(deal.stop - 1))))
    if world.load("nsis", HEADER, [row], may_be_refused=True) is not REFUSED:
        added = {each.start: each for each in world.model.load_deal(deal, world.hour)}
        for row in Instruction.objects.filter(created_at=world.now, start_hour__in=added):
            world.deals[row.pk] = added[row.start_hour]
