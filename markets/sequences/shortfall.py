"""The steps of a supply shortfall (202.2), as the records have them."""

from iso_core.intervals import hour_of, local_date
from iso_core.money import mwh, units_of
from iso_core.web.formats import interval, moment, power
from iso_core.words import count_of, some_of
from markets.adequacy.assessments import warning_title
from markets.directives.models import Directive, MarketNotice
from markets.directives.queries import in_force
from markets.dispatch.calling import long_lead_assets
from markets.dispatch.rules.merit_order import SHORTFALL, SHORTFALL_PRICE
from markets.dispatch.shedding import RECALL, SHED, Relief, is_unattended, units_by_recipient
from markets.interties.models import Tag
from markets.interties.queries import as_expected, constraints_in, transactions_in
from markets.interties.room import import_room
from markets.interties.rules import ENERGY, IMPORT
from markets.reserves.calls import directable_reserve
from markets.sequences.checklists import Checklist, amount, suggesting
from markets.sequences.operations import standing_warning
from markets.sequences.rules import Button, Step, long_lead_energy, within_capability
from markets.sequences.situation import Situation, naming


def shortfall_checklist(situation: Situation) -> Checklist:
    """Return the steps of a shortfall in their order, with what each gives and what it leaves short."""
    stack, relief = within_capability(situation.market.stack), Relief(situation.now)
    warning, limits = _warning(situation), _import_limits(situation)
    reserve, imports, long_lead = _reserve(situation), _emergency_imports(situation), _long_lead(situation)
    above, recall, shed = _above_maximum(situation), _recall(situation, relief), _shed(relief)
    steps = [warning, reserve, limits, imports, long_lead, above, recall, shed]
    if situation.demand is not None:
        # The stack already has the first three in it, so they are added to the demand and then taken off in turn.
        demand = situation.demand + sum(each.given or 0 for each in (reserve, imports, long_lead))
        plan = stack.plan(demand)
        for step in steps:
            step.needed = plan.shed
            if step.given:
                demand = max(demand - step.given, 0)
                plan = stack.plan(demand)
            step.left, step.price = plan.shed, SHORTFALL_PRICE if step is shed and step.given else plan.price
    gap, forecast = above.left, {each.hour: each.short_mw for each in situation.ahead if each.short_mw}
    soon, leaning = situation.hour + 1, {each.hour for each in situation.ahead if each.needs_help}
    for step, is_wanted, is_spare in (
        (warning, gap or forecast, warning.back and warning.needed == 0 and not leaning),
        (reserve, gap, reserve.needed == 0),
        (limits, gap or soon in forecast, False),
        (imports, gap or soon in forecast, imports.needed == 0 and soon not in leaning),
        (long_lead, gap or forecast, long_lead.is_spare and long_lead.needed == 0 and not leaning),
        (above, gap, above.needed == 0),
        (recall, recall.left or _not_directed(situation, relief), recall.can_be_eased),
        (shed, shed.left, shed.can_be_eased),
    ):
        step.is_wanted, step.is_spare = bool(is_wanted), bool(is_spare)
    if not gap and soon in forecast:
        hour, short = soon, units_of(forecast[soon])
    else:
        hour, short = situation.hour, gap or 0
    reserve.forward.insert(0, Button("direct-reserve", suggesting(gap or 0, reserve.available)))
    limits.forward = [Button("set-limit", {**naming(hour), "direction": IMPORT})]
    imports.forward = [Button("emergency-import", naming(hour) | suggesting(short, imports.available or None))]
    _offer_load_step(recall, relief, RECALL, Button("recall", title="Recall service"), "Restore service")
    _offer_load_step(shed, relief, SHED, Button("shed", title="Shed load"), "Restore load")
    return Checklist(SHORTFALL, situation, steps, gap, forecast)


def _offer_load_step(step: Step, relief: Relief, kind: str, button: Button, restoring: str) -> None:
    """Give a step that directs load off its buttons. What unattended rounds directed has no way back but theirs."""
    most = suggesting(
        step.needed or 0, (step.given or 0) + (step.available or 0), relief.recallable if kind == RECALL else None
    )
    step.forward = [button._replace(suggested=most)]
    if step.is_in_use and not relief.standing(kind, is_automatic=False) and is_unattended(relief.now):
        step.is_spare = False
        step.notes.append("Dispatch directed this, and ends it as soon as it can do without.")
    else:
        step.back = [Button(button.action, most if step.is_spare and most else {"mw": "0"}, restoring)]
        step.notes += [f"{amount(step.excess)} can be restored."] if step.is_spare and step.excess else []


def _warning(situation: Situation) -> Step:
    """The scheduler's warning for today counts too. It lapses with its day, so it has no way back."""
    own = standing_warning()
    posted = own or MarketNotice.objects.filter(title=warning_title(local_date(situation.now))).last()
    return Step(
        "warning",
        "Warn participants",
        "202.2(3)(1)",
        is_in_use=posted is not None,
        can_help=posted is None,
        notes=[f"“{posted}” was posted on {moment(posted.posted_at)}."] if posted else [],
        forward=[Button("warn", title="Change the warning" if own else "")],
        back=[Button("withdraw-warning")] if own else [],
    )


def _reserve(situation: Situation) -> Step:
    """Standby on an asset that is offering the same MW as energy adds nothing, so it is not counted."""
    stack, parts = situation.market.stack, directable_reserve(situation.now)
    offering = {block.holding for block in stack.merit_order}
    ready = sum(units_of(each.ready_mw) for each in parts)
    standby = sum(units_of(each.standby_mw) for each in parts)
    offered = sum(units_of(each.standby_mw) for each in parts if each.commitment.holding_id in offering)
    directives = _directives(situation, Directive.Kind.RESERVE)
    notes = [f"Another {amount(offered)} of standby is on assets that are in the merit order."] if offered else []
    return Step(
        "reserve",
        "Direct spinning and supplemental reserve",
        "205.2(2)",
        available=ready + standby - offered,
        given=sum(unit.reserve for unit in stack.units),
        is_in_use=bool(directives),
        can_help=ready + standby > offered,
        notes=notes + _refusals(directives),
        forward=[Button("direct-additional-reserve")],
        back=[Button("end-reserve")],
    )


def _import_limits(situation: Situation) -> Step:
    hours = range(situation.hour, situation.hour + 2)
    transactions, constraints, held_back = transactions_in(hours), constraints_in(hours), []
    for hour in hours:
        flows = as_expected(situation.now, transactions.get(hour, []))
        pairs = zip(flows, constraints[hour].curtail(flows)[0], strict=True)
        held_back.append(sum(f.units - kept for f, kept in pairs if f.direction == IMPORT and f.service == ENERGY))
    words = zip(hours, held_back, strict=True)
    return Step(
        "import_limits",
        "Raise import limits",
        "202.2(3)(2)(c)",
        available=held_back[0],
        can_help=any(held_back),
        notes=[f"Limits hold back {amount(units)} of imports in {interval(h)}." for h, units in words if units],
    )


def _emergency_imports(situation: Situation) -> Step:
    room, approved = import_room(situation.now, situation.hour), situation.emergency_imports
    unlimited = [path for path, mw in room.by_path.items() if mw is None]
    paths = [f"{path} {'unlimited' if mw is None else f'{power(mw)} MW'}" for path, mw in room.by_path.items()]
    notes = [f"Room: {', '.join(paths)}."]
    if approved:
        notes.append(f"{amount(approved.get(situation.hour + 1, 0))} are approved for the next hour.")
    if waiting := Tag.objects.filter(
        transaction__in=situation.emergency_transactions(), status=Tag.Status.LATE
    ).count():
        notes.append(f"Accept or refuse {count_of(waiting, 'e-tag')}, under Interties.")
    return Step(
        "emergency_imports",
        "Approve emergency imports",
        "202.2(4)(3)",
        available=None if unlimited else units_of(room.total_mw),
        given=approved.get(situation.hour, 0),
        is_in_use=bool(approved),
        can_help=bool(unlimited or room.total_mw),
        notes=notes,
        back=[Button("end-emergency-imports")],
    )


def _long_lead(situation: Situation) -> Step:
    """An asset that will be ready only after the hours that are forecast may yet be needed, so it is not spare."""
    assets = long_lead_assets(situation.now)
    directed = _directives(situation, Directive.Kind.LONG_LEAD)
    unable = {each.holding_id for each in directed if each.inability}
    free = [each for each in assets if not each.directive and each.holding.pk not in unable]
    last_hour = max((each.hour for each in situation.ahead), default=situation.hour)
    notes = [
        *(
            f"{each.holding.asset} is directed to {power(each.directive.mw)} MW, from {moment(each.ready_at)}."
            for each in assets
            if each.directive
        ),
        *(f"{each.holding.asset} could give {power(each.extra_mw)} MW from {moment(each.ready_at)}." for each in free),
    ]
    first = {"asset": free[0].holding.asset.code, **suggesting(units_of(free[0].mw))} if free else {}
    return Step(
        "long_lead",
        "Start long lead time assets",
        "202.2(3)(2)(a)",
        available=sum(units_of(each.extra_mw) for each in free),
        given=long_lead_energy(situation.market.stack),
        is_in_use=bool(directed),
        can_help=bool(free),
        is_spare=all(hour_of(each.ready_at) <= last_hour for each in assets if each.directive),
        notes=notes + _refusals(directed),
        forward=[Button("direct-long-lead", first)],
        back=[Button("cancel-long-lead")],
    )


def _above_maximum(situation: Situation) -> Step:
    """Only an asset's operator knows how far it can go, so no MW are given as available."""
    market = situation.market
    directed = _directives(situation, Directive.Kind.ABOVE_MAXIMUM)
    asked = {each.holding_id for each in directed}
    flat_out = [
        market.facilities[unit.holding].holding.asset.code
        for unit in market.stack.units
        if unit.blocks and not (unit.blocks[0].is_bid or unit.blocks[0].is_intertie) and unit.holding not in asked
        if unit.top + unit.reserve >= sum(block.units for block in unit.blocks) and unit.constrained_to is None
    ]
    notes = [f"Fully available: {some_of(flat_out)}."] if flat_out else []
    return Step(
        "above_maximum",
        "Direct energy above maximum capability",
        "202.2(4)(1)",
        given=sum(unit.above_maximum for unit in market.stack.units),
        is_in_use=bool(directed),
        can_help=bool(flat_out),
        notes=notes + _refusals(directed),
        forward=[Button("direct-above-maximum")],
        back=[Button("end-above-maximum")],
    )


def _recall(situation: Situation, relief: Relief) -> Step:
    """What nobody can be directed to give up counts here as it does in dispatch, so that no shed is called for it."""
    reading = situation.proposal.demand if situation.proposal else None
    most = min(units_of(reading.opportunity_mw), relief.recallable) if reading else relief.recallable
    step = _load_step("opportunity", "Recall demand opportunity service", "202.2(3)(2)(b)", relief, RECALL, most)
    if reading and units_of(reading.opportunity_mw) != relief.recallable:
        taken = f"The reading has {power(reading.opportunity_mw)} MW of it"
        step.notes.append(f"{taken}, and those who can comply have {amount(relief.recallable)} on record.")
    if units := _not_directed(situation, relief):
        step.given = (step.given or 0) + units
        counted = f"{amount(units)} count as curtailed, though nobody on record can be directed"
        step.notes.append(f"{counted}. Have them curtailed, and enter who has them in Load shed shares.")
    return step


def _not_directed(situation: Situation, relief: Relief) -> int:
    return relief.not_directed(situation.proposal.plan.opportunity_curtailed) if situation.proposal else 0


def _shed(relief: Relief) -> Step:
    step = _load_step("shed", "Shed firm load", "202.2(5)", relief, SHED, None)
    if not relief.sheddable:
        step.notes.append("No owner that can comply has a load shed share, so none can be directed.")
    return step


def _load_step(name: str, title: str, rule: str, relief: Relief, kind: str, most: int | None) -> Step:
    """Return a step that directs load off. What is directed counts for no more than `most`, if that is given."""
    standing = relief.standing(kind)
    directed, names = units_by_recipient(standing), {each.organisation_id: each.organisation for each in standing}
    given = directed.total() if most is None else min(directed.total(), most)
    available = max((sum(relief.sheddable.values()) if most is None else most) - given, 0)
    by_hand = units_by_recipient(relief.standing(kind, is_automatic=False)).total()
    notes = [f"{names[pk]}: {power(mwh(units))} MW." for pk, units in directed.items()]
    notes += [f"{amount(by_hand)} were directed by hand, and no round changes those."] if by_hand else []
    if waiting := [each.number for each in standing if not each.acknowledged_at]:
        notes.append(f"Not acknowledged: {some_of(waiting)}.")
    notes += _refusals(relief.refused(kind))
    return Step(name, title, rule, available, given, is_in_use=bool(standing), can_help=available > 0, notes=notes)


def _directives(situation: Situation, kind: str) -> list[Directive]:
    return list(in_force(Directive, situation.now).filter(kind=kind).select_related("organisation"))


def _refusals(directives: list[Directive]) -> list[str]:
    refused = [each for each in directives if each.inability]
    return [f"{each.organisation} cannot comply with {each}, which does not count." for each in refused]
