"""The steps of a day. Each tries the product's own operation, and tells the model if it was agreed to."""

from decimal import Decimal

from iso_core.cases.operations import make_move
from iso_core.intervals import start_of_minute
from markets.directives import operations as directives
from markets.directives.models import Declaration, Directive
from markets.directives.queries import in_force
from markets.dispatch import readings, shedding
from markets.dispatch.alarms import answer_alarm
from markets.dispatch.models import Alarm, Demand
from markets.interties import emergency
from markets.interties.models import Transaction
from markets.interties.operations import cap_transaction, set_limit
from markets.offers.operations import Entry, submit_entries, submit_offer
from markets.outages import operations as outages
from markets.outages.models import Outage as OutageCase
from markets.reserves import delivering, directing
from markets.reserves.models import Commitment, ReserveQualification
from markets.wind.forecasting import submit_forecast
from tests.simulation.day.market import ASSETS, RESERVES
from tests.simulation.day.model import NEVER, ZERO, Outage
from tests.simulation.day.opening import TAG, as_offered
from tests.simulation.world import REFUSED


def _share(code, percent):
    return Decimal(ASSETS[code].maximum * percent) / 100


def _pick(rows, pick):
    """Return one of some rows as a list, or none if there are none."""
    rows = list(rows)
    return [rows[pick % len(rows)]] if rows else []


def trip(world, code, percent, minutes, ago=0):
    """Report a forced outage, which may have begun some minutes ago."""
    outage = Outage(code, _share(code, percent), world.minute - ago, world.minute + minutes)
    last_hour, last_minute = divmod(outage.stop - 1, 60)
    terms = {"hours": range(outage.start // 60, last_hour + 1), "start_minute": outage.start % 60}
    terms |= {"end_minute": last_minute + 1, "outage_type": "automatic_forced", "mw": outage.mw, "nature": "A trip"}
    case = world.attempt(outages.report_outage, world.holder(code), asset=world.held[code], **terms)
    if case is not REFUSED:
        world.model.outages[case.number] = outage


def come_back_early(world, pick):
    for number, outage in _pick((each for each in world.model.outages.items() if each[1].stop > world.minute), pick):
        if world.trade(outages.cancel, outage.code, case=OutageCase.objects.get(number=number)):
            outage.stop = world.minute


def change_the_weather(world, code, percent, minutes):
    world.begin(f"{code} weather", minutes, _share(code, percent))
    world.is_reading_due = True


def forecast(world, code, percent, hours):
    hours, mw = world.coming(hours), _share(code, percent)
    if world.trade(submit_forecast, code, asset=world.held[code], hours=hours, mw=mw):
        world.model.forecasts |= {(code, hour): mw for hour in hours}


def restate(world, code, percent, hours):
    hours, mw = world.coming(hours), _share(code, percent)
    if world.trade(submit_offer, code, asset=world.held[code], hours=hours, available_mw=mw, reason="constraint"):
        for hour in hours:
            world.model.offers[code, hour].available = mw


def start_the_cold_unit(world, hours):
    hours = world.coming(hours)
    if world.trade(submit_offer, "COLD", asset=world.held["COLD"], hours=hours, is_started=True, reason="testing"):
        for hour in hours:
            world.model.offers["COLD", hour].is_cold = False


def _change_blocks(world, code, hours, change, reason):
    blocks = {hour: change(*world.model.offers[code, hour].blocks) for hour in hours}
    entries = [Entry(hour, as_offered(its), reason=reason) for hour, its in blocks.items()]
    is_sound = all(each.mw > 0 for its in blocks.values() for each in its)
    if is_sound and world.trade(submit_entries, code, asset=world.held[code], entries=entries):
        for hour, its in blocks.items():
            world.model.offers[code, hour].blocks = its


def move_mw(world, code, mw, hours, reason="constraint"):
    """Move some MW from an offer's first block to its second."""

    def change(first, second, *rest):
        return first._replace(mw=first.mw - mw), second._replace(mw=second.mw + mw), *rest

    _change_blocks(world, code, world.coming(hours), change, reason)


def reprice(world, code, price, ahead):
    def change(*blocks):
        return *blocks[:-1], blocks[-1]._replace(price=Decimal(price))

    _change_blocks(world, code, world.coming(1, ahead), change, "")


def transaction_of(world, code, hour, service="energy"):
    return Transaction.objects.filter(holding=world.held[code], hour=hour, service=service).first()


def curtail(world, code, mw, ahead=0):
    for hour in world.coming(1, ahead):
        if world.control(cap_transaction, row=transaction_of(world, code, hour), mw=Decimal(mw), reason="A line fault"):
            cuts = world.model.flows[code, hour].cuts
            cuts["curtailment"] = Decimal(mw)
            cuts.pop("surplus", None)


def limit_imports(world, mw):
    if world.control(set_limit, hours=world.coming(1), direction="import", path="BC", mw=Decimal(mw)):
        world.model.flows["IMP", world.hour].cuts["limit"] = Decimal(mw)


def import_in_emergency(world, mw):
    """Enter this hour's emergency import, or change it."""
    if row := transaction_of(world, "IMP", world.hour, "emergency"):
        is_done = world.control(emergency.change_emergency_import, row=row, mw=Decimal(mw), reason="As agreed")
    else:
        terms = {"asset": world.held["IMP"], "hour": world.hour, "path": "MT", "tag": "E1", **TAG}
        is_done = mw and world.control(emergency.tag_emergency_import, mw=Decimal(mw), **terms)
    if is_done:
        world.model.flows["IMP", world.hour].emergency = Decimal(mw)


def direct(world, kind, code, percent, minutes):
    terms = {"asset": world.held[code], "end_at": start_of_minute(world.minute + minutes)}
    world.control(directives.issue_directive, kind=kind, mw=_share(code, percent), **terms)


def call_the_cold_unit(world, mw, minutes):
    terms = {"asset": world.held["COLD"], "end_at": start_of_minute(world.minute + minutes)}
    world.control(directives.issue_directive, kind="long_lead", mw=Decimal(mw), **terms)


def refuse_a_directive(world, pick):
    for row in _pick(in_force(Directive, world.now), pick):
        recipient = world.members[world.codes[row.organisation_id]]
        if world.attempt(directives.answer_directive, recipient, row=row, inability="It is unsafe.") is not REFUSED:
            world.model.orders[row.number].refused_in = world.minute


def end_a_directive(world, pick):
    for row in _pick(in_force(Directive, world.now), pick):
        world.control(directives.end_directive, row=row)


def direct_reserve(world, mw):
    """Direct reserve, which dispatches standby if it needs it."""
    made = world.attempt(directing.direct_reserves, world.staff["controller"], mw=Decimal(mw))
    for each in () if made is REFUSED else made:
        its = world.model.commitments[world.asset_codes[each.holding_id], world.hour]
        its.activated = max(its.activated, each.mw)


def dispatch_standby(world, mw, hours):
    """Dispatch more standby reserve or, with no MW, end all that is dispatched."""
    model, hours, terms = world.model, world.coming(hours), {"product": RESERVES["PEAK"].product}
    if not mw:
        if world.control(delivering.end_standby, hours=hours, **terms):
            for hour in hours:
                model.commitments["PEAK", hour].activated = ZERO
    elif world.control(delivering.activate_standby, hours=hours, mw=Decimal(mw), **terms):
        for hour in hours:
            held, dispatched = model.reserve("PEAK", minute := max(hour * 60, world.minute))
            if held > dispatched and not model.refuses_reserve("PEAK", minute):
                model.commitments["PEAK", hour].activated = min(dispatched + mw, held)


def restate_reserve(world, code, mw, ahead):
    for row in Commitment.objects.filter(holding=world.held[code], hour__in=world.coming(1, ahead)):
        if world.trade(delivering.restate, code, row=row, mw=Decimal(mw)):
            world.model.commitments[code, row.hour].mw = Decimal(mw)


def revoke_reserve(world, code):
    case = ReserveQualification.objects.get(holding=world.held[code])
    if code not in world.model.revoked:
        make_move(world.staff["controller"], world.now, case, "revoke", note="It failed a test.")
        world.model.revoked.add(code)


def shed_by_hand(world, mw, minutes=0):
    """Shed some MW, and restore them after some minutes if those are given."""
    world.control(shedding.shed_load, mw=Decimal(mw))
    if minutes:
        world.later(minutes, shed_by_hand, 0)


def misread_demand(world, percent, minutes, then=""):
    world.begin("demand misread", minutes, percent)
    world.is_reading_due = True
    if then == "reject":
        world.later(1, decide_on_demand, is_confirmed=False)


def move_demand(world, percent, minutes, wait=1):
    """Have demand truly jump, and later jump back. The controller confirms each of those after a wait."""
    world.begin("demand moved", minutes, percent)
    world.is_reading_due = True
    world.later(wait, decide_on_demand, is_confirmed=True)
    if minutes:
        world.later(minutes, move_demand, 100, 0, wait)


def decide_on_demand(world, is_confirmed):
    """Confirm or reject the latest reading."""
    operation = readings.confirm_reading if is_confirmed else readings.reject_reading
    if (row := Demand.objects.order_by("id").last()) and world.control(operation, row=row, reason="Checked."):
        world.model.decide("trusted" if is_confirmed else "rejected")


def misread_output(world, code, what, minutes):
    world.begin(f"{code} misread", minutes, what)
    world.is_reading_due = True


def stop_a_feed(world, feed, minutes):
    world.begin(f"{feed} silent", minutes)


def answer_alarms(world):
    for row in Alarm.objects.filter(answered_at=None):
        world.insist(answer_alarm, world.staff["controller"], row=row, reason="It is being looked into.")


def issue_by_hand(world):
    """Have the controller issue the console's proposal, once this minute's readings are in."""
    world.is_issuing_by_hand = True


def suspend(world, minutes):
    terms = {"kind": "suspension", "reasons": "A failure", "expected_end_at": start_of_minute(world.minute + 300)}
    if world.attempt(directives.declare, world.staff["approver"], **terms) is not REFUSED:
        world.model.suspensions.append([world.minute, NEVER])
        world.later(minutes, resume)


def resume(world):
    world.insist(directives.end_declaration, world.staff["controller"], row=Declaration.objects.get(end_at=None))
    world.model.suspensions[-1][1] = world.minute


def stop_the_workers(world, minutes):
    """Stop every worker, so that no scheduled work is done."""
    world.begin("workers stopped", minutes)


def stop_the_dispatch_worker(world, minutes):
    """Stop only the dispatch worker, whose work the others then do."""
    world.begin("dispatch worker stopped", minutes)
