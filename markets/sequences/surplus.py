"""The steps of a supply surplus (202.5), as the records have them."""

from collections.abc import Callable

from iso_core.money import ZERO, units_of
from iso_core.web.formats import interval, moment, power
from markets.dispatch.rules.merit_order import SURPLUS
from markets.interties.surplus import curtailable_mw, curtailed_mw
from markets.offers.models import Offer, SurplusOpening
from markets.offers.queries import offers_in, surplus_openings_at
from markets.sequences.checklists import Checklist, amount, suggesting
from markets.sequences.operations import movable_regulating, moved_regulating
from markets.sequences.rules import Button, Cuts, Step, cuts_in, oversupply
from markets.sequences.situation import Situation, naming

Opening = SurplusOpening.Step
REASON = {"reason": "Supply surplus"}


def surplus_checklist(situation: Situation) -> Checklist:
    """Return the steps of a surplus in their order, with what each takes off and what it leaves over."""
    stack, demand, gap = situation.market.stack, situation.demand, None
    imports = _imports(situation, situation.hour, "imports", "Curtail this hour's imports", "202.5(2)(2)(a)")
    by_hand, by_dispatch = [imports, *_openings(situation)], _dispatched(situation)
    if demand is not None:
        # The stack is already without what was done by hand, so that is put back and then taken off in turn.
        gap = max(oversupply(stack, demand), 0)
        net = demand - sum(each.given or 0 for each in by_hand)
        over = oversupply(stack, net)
        for step in (*by_hand, *by_dispatch):
            step.needed, over = max(over, 0), over - (step.given or 0)
            net = min(net + (step.given or 0), demand)
            step.left, step.price = max(over, 0), 0 if over > 0 else stack.plan(max(net, 0)).price
        for step in by_hand:
            step.is_wanted, step.is_spare = gap > 0, step.needed == 0
        imports.is_spare = imports.can_be_eased
    _offer_curtailment(imports, situation.hour, gap)
    regulating = _regulating(situation)
    regulating.is_wanted, regulating.is_spare = bool(gap), imports.needed == 0
    forecast = {each.hour: each.over_mw for each in situation.ahead if each.over_mw}
    return Checklist(SURPLUS, situation, [_next_imports(situation), *by_hand, *by_dispatch, regulating], gap, forecast)


def _imports(situation: Situation, hour: int, name: str, title: str, rule: str) -> Step:
    available, given = (units_of(each(situation.now, hour)) for each in (curtailable_mw, curtailed_mw))
    return Step(name, title, rule, available, given, is_in_use=given > 0, can_help=available > 0)


def _offer_curtailment(step: Step, hour: int, over: int | None) -> None:
    step.forward = [Button("curtail-imports", naming(hour) | REASON | suggesting(over or 0, step.available))]
    step.back = [
        Button("restore-imports", naming(hour) | {"reason": "The surplus is ending"} | suggesting(step.excess))
    ]
    step.notes += [f"{amount(step.excess)} can be restored."] if step.is_in_use and step.is_spare else []


def _next_imports(situation: Situation) -> Step:
    hour, ahead = situation.hour + 1, situation.next_hour
    step = _imports(situation, hour, "next_imports", "Curtail the next hour's imports", "202.5(2)(1)")
    step.notes = [f"These figures are for {interval(hour)}{'' if ahead else ', which has no forecast'}."]
    step.is_for_later = True
    if ahead:
        step.needed, step.left = max(ahead.oversupply + (step.given or 0), 0), max(ahead.oversupply, 0)
        step.is_wanted, step.is_spare = step.left > 0, step.can_be_eased
    _offer_curtailment(step, hour, step.left)
    return step


def _available(offer: Offer) -> int:
    return units_of(offer.available_mw)


def _free(offer: Offer) -> int:
    return units_of(min(sum((block.mw for block in offer.blocks if not block.price), ZERO), offer.available_mw))


def _openings(situation: Situation) -> list[Step]:
    """Return the steps that participants take. Each gives what this hour's offers have moved since it opened."""
    market, hours = situation.market, range(situation.hour, situation.hour + 1)
    opened, flowing = surplus_openings_at(situation.now), {unit.holding: unit.top for unit in market.stack.units}
    kinds = {pk: each.holding.asset.kind for pk, each in market.facilities.items()}
    sources = [pk for pk, each in market.facilities.items() if each.holding.asset.direction == "source"]

    def fall(step: str, ids: list[int], size: Callable[[Offer], int]) -> dict[int, int]:
        if step not in opened:
            return {}
        before, after = (offers_in(hours, holding_ids=ids, as_of=at) for at in (opened[step].start_at, situation.now))
        return {key[0]: (size(before[key]) if key in before else 0) - size(offer) for key, offer in after.items()}

    exports = fall(Opening.MORE_EXPORTS, [pk for pk in kinds if kinds[pk] == "export"], _available)
    imports = fall(Opening.FEWER_IMPORTS, [pk for pk in sources if kinds[pk] == "import"], _available)
    plants = fall(Opening.LESS_GENERATION, [pk for pk in sources if kinds[pk] != "import"], _free)
    whole, scheduled = cuts_in(market.stack, ()), sum(flowing[pk] for pk in sources if kinds[pk] == "import")
    raised = [min(-units, flowing[pk]) for pk, units in exports.items()]  # one that is not tagged does not flow
    steps = []
    for name, title, letter, available, moves in (
        (Opening.MORE_EXPORTS, "Let participants raise exports", "b", None, raised),
        (Opening.FEWER_IMPORTS, "Let participants lower imports", "c", scheduled, list(imports.values())),
        (Opening.LESS_GENERATION, "Let participants reduce $0 output", "d", sum(whole), list(plants.values())),
    ):
        opening = opened.get(name)
        steps.append(
            Step(
                name.value,
                title,
                f"202.5(2)(2)({letter})",
                available,
                sum(max(units, 0) for units in moves),
                is_in_use=opening is not None,
                can_help=opening is None,
                notes=[f"Open since {moment(opening.start_at)}."] if opening else [],
                forward=[] if opening else [Button("open-step", {"step": name.value, **REASON})],
                back=[Button("close-step", {"step": name.value})],
            )
        )
    return steps


def _dispatched(situation: Situation) -> list[Step]:
    """Return the steps that a round of dispatches takes and reverses, by the round that stands and the one proposed."""
    stack, standing, proposal, none = situation.market.stack, situation.standing, situation.proposal, Cuts(0, 0, 0)
    given = cuts_in(stack, standing.parts) if standing and standing.state == SURPLUS else none
    planned = given if not proposal else cuts_in(stack, proposal.plan.parts) if proposal.plan.state == SURPLUS else none
    named = (
        ("flexible", "Dispatch flexible $0 blocks down pro rata", "202.5(2)(2)(e)"),
        ("minimum_stable", "Direct inflexible $0 blocks to minimum stable generation", "202.5(2)(2)(f)"),
        ("shut_down", "Direct assets to shut down", "202.5(2)(2)(g)"),
    )
    return [
        Step(
            *names,
            whole - cut,
            cut,
            is_in_use=cut > 0,
            can_help=True,
            is_wanted=wanted > cut,
            is_spare=wanted < cut,
            notes=["Dispatch does and undoes this." if wanted == cut else f"The next round makes it {amount(wanted)}."],
            forward=[Button("dispatch")] if wanted > cut else [],
            back=[Button("dispatch")] if wanted < cut else [],
        )
        for names, whole, cut, wanted in zip(named, cuts_in(stack, ()), given, planned, strict=True)
    ]


def _regulating(situation: Situation) -> Step:
    """Its figures are MW of reserve. What that takes off the surplus shows once the asset restates its offer."""
    movable, moved = movable_regulating(situation.now), moved_regulating(situation.now)
    return Step(
        "regulating",
        "Move regulating reserve to assets that can run lower",
        "202.5(2)(3)",
        available=sum(units_of(each.provided_mw) for each in movable),
        given=sum(units_of(each.awarded_mw) for each in moved),
        is_in_use=bool(moved),
        can_help=bool(movable) and not moved,
        notes=[
            "These are MW of reserve, which can be moved at any point in the sequence.",
            *(f"{each.holding.asset} holds {power(each.provided_mw)} MW." for each in movable),
            *(f"{power(each.awarded_mw)} MW were moved to {each.holding.asset}." for each in moved),
        ],
        forward=[Button("move-regulating", REASON)] if movable else [],
        back=[Button("return-regulating")],
    )
