"""A shortfall and a surplus, and the controller who works down their checklists and back up (202.2 and 202.5)."""

from decimal import Decimal

from markets.interties.operations import accept_late_tag, offer_interchange, submit_tag
from markets.interties.surplus import curtail_imports, restore_imports
from markets.offers.models import SurplusOpening
from markets.offers.surplus import open_surplus_step
from markets.reserves.directing import end_reserve_directives
from markets.sequences import operations
from markets.sequences.rules import State
from markets.sequences.shortfall import shortfall_checklist
from markets.sequences.situation import Situation, naming
from markets.sequences.surplus import surplus_checklist
from tests.simulation.day import acts
from tests.simulation.day.market import INTERCHANGE
from tests.simulation.day.merit import merit_order, most_within, need_of
from tests.simulation.day.opening import TAG
from tests.simulation.world import expect

CHECKLISTS = {"shortfall": shortfall_checklist, "surplus": surplus_checklist}
TURNS = 8  # for which the trouble lasts, and again for which the controller goes on looking


def shortfall(world, percent, pace):
    """Lose the largest unit in a calm, as demand rises. The controller takes a step every `pace` minutes."""
    acts.trip(world, "COAL", 100, TURNS * pace)
    acts.change_the_weather(world, "WIND", 2, TURNS * pace)
    acts.move_demand(world, percent, TURNS * pace)
    world.begin("shortfall", 2 * TURNS * pace, pace)


def surplus(world, percent, pace):
    """Lose most of the demand in a gale."""
    acts.change_the_weather(world, "WIND", 100, TURNS * pace)
    acts.move_demand(world, percent, TURNS * pace)
    world.begin("surplus", 2 * TURNS * pace, pace)


def work_the_checklists(world):
    """Take a step of each checklist that the controller has open and is due to read. Say whether any was read."""
    due = [name for name in CHECKLISTS if (pace := world.spell(name)) and world.minute % pace == 0]
    for name in due:
        checklist = CHECKLISTS[name](Situation(world.now))
        if name == "shortfall":
            _check_gap(world, checklist.gap_mw)
        buttons = [line.forward for line in checklist.lines if line.state in (State.NEXT, State.TO_DO)]
        buttons += [line.back for line in checklist.lines if line.state == State.UNDO]
        # Each is tried once in an hour, so that a step that cannot give enough does not hold up the rest.
        untried = (its[0] for its in buttons if its and _key(world, its[0]) not in world.pressed)
        if button := next(untried, None):
            world.pressed.add(_key(world, button))
            world.log.append(f"{world.when} {name}: {button}")
            world.tally[f"checklist: {button.action}"] += 1
            _press(world, button.action, **button.suggested)
            world.listen()
    return bool(due)


def _key(world, button):
    return world.hour, button.action, button.suggested.get("step"), button.title


def _check_gap(world, gap):
    facts = world.model.facts_at(world.minute)
    if facts.demand is not None:
        need = need_of(facts.assets, facts.demand - sum(each.above for each in facts.assets.values()))
        short = need - most_within(merit_order(facts.assets), need)
        expect(gap == short, "The checklist says how far supply is short", (gap, short))


def _press(world, action, mw=0, **suggested):
    """Do what a checklist's button is for, with the MW that it suggests. One that is not here is left alone."""
    mw = Decimal(mw)
    is_now = suggested.get("he") in (None, naming(world.hour)["he"])
    presses = {
        "warn": lambda: world.control(operations.warn, text="Supply is short."),
        "withdraw-warning": lambda: world.control(operations.withdraw_warning),
        "direct-reserve": lambda: acts.direct_reserve(world, mw),
        "end-reserve": lambda: world.control(end_reserve_directives),
        "set-limit": lambda: acts.limit_imports(world, 300),
        "emergency-import": lambda: acts.import_in_emergency(world, min(mw, 80)),
        "end-emergency-imports": lambda: acts.import_in_emergency(world, 0),
        "direct-long-lead": lambda: acts.call_the_cold_unit(world, mw, 240),
        "cancel-long-lead": lambda: world.control(operations.cancel_long_lead),
        "direct-above-maximum": lambda: _direct_above_maximum(world),
        "end-above-maximum": lambda: world.control(operations.end_above_maximum),
        "shed": lambda: acts.shed_by_hand(world, mw),
        "dispatch": lambda: acts.issue_by_hand(world),
        "curtail-imports": lambda: _cut_imports(world, mw),
        "restore-imports": lambda: _restore_imports(world),
        "open-step": lambda: _open_step(world, suggested["step"]),
        "close-step": lambda: world.control(operations.close_step, step=suggested["step"]),
    }
    if is_now and action in presses:
        presses[action]()


def _direct_above_maximum(world):
    for code in ("COGEN", "GAS", "PEAK"):
        world.control(operations.direct_above_maximum, asset=world.held[code], mw=Decimal(10))


def _cut_imports(world, mw):
    acts.import_in_emergency(world, 0)
    if world.control(curtail_imports, hour=world.hour, mw=Decimal(mw), reason="A surplus"):
        flow = world.model.flows["IMP", world.hour]
        flow.cuts["surplus"] = max(flow.mw - mw, Decimal(0))


def _restore_imports(world):
    if world.control(restore_imports, hour=world.hour, reason="The surplus is over."):
        del world.model.flows["IMP", world.hour].cuts["surplus"]


def _open_step(world, step):
    """Open a step, which the exporter or the largest unit then answers."""
    world.control(open_surplus_step, step=step, reason="A surplus.")
    if step == SurplusOpening.Step.MORE_EXPORTS:
        _export_more(world, 40)
    elif step == SurplusOpening.Step.LESS_GENERATION:
        acts.move_mw(world, "COAL", 50, 1, reason="")


def _export_more(world, mw):
    """Raise this hour's export, which flows once the controller has accepted its late e-tag."""
    flow, (path, _) = world.model.flows["EXP", world.hour], INTERCHANGE["EXP"]
    terms = {"asset": world.held["EXP"], "hours": world.coming(1), "path": path, "mw": flow.offered + mw}
    if world.trade(offer_interchange, "EXP", **terms):
        row = acts.transaction_of(world, "EXP", world.hour)
        tag = world.insist(submit_tag, world.holder("EXP"), row=row, tag="T1", mw=row.offered_mw, **TAG)
        world.insist(accept_late_tag, world.staff["controller"], row=tag)
        flow.offered += mw
