from datetime import UTC, date, datetime, time, timedelta
from decimal import Decimal
from itertools import groupby

import pytest

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import User
from iso_core.audit.models import AuditEntry
from iso_core.errors import Refusal
from iso_core.intervals import Period, at_local, date_and_he, first_hour, hour_of, start_of
from iso_core.jobs.schedules import Lane, names_in
from iso_core.loads.models import ColumnChoice
from iso_core.money import mwh
from iso_core.people.contacts import contacts_at
from iso_core.web.links import open_address
from iso_portal.demo import SIGN_INS, seed_once
from iso_portal.demo.cast import ASSETS, FARMS
from iso_portal.demo.feed import run_feed
from iso_portal.demo.weather import invent
from iso_portal.navigation import ENTRIES
from markets.directives.models import Directive, MarketNotice
from markets.dispatch.alarms import watch
from markets.dispatch.minutes import price_now
from markets.dispatch.models import Alarm, Demand, Dispatch, Round, UnpricedHour
from markets.dispatch.operations import enter_demand, follow_demand
from markets.dispatch.pricing import close_hours
from markets.dispatch.queries import demand_at
from markets.dispatch.readings import confirm_reading
from markets.dispatch.rules.planning import levels_of
from markets.facilities.models import Telemetry
from markets.facilities.queries import operating_on
from markets.interties.scheduling import run_schedule
from markets.offers.models import SurplusOpening
from markets.offers.queries import offers_in
from markets.prices.models import PriceCorrection
from markets.prices.queries import minute_versions, pool_prices
from markets.sequences.operations import WARNING
from markets.wind.models import PotentialForecast
from markets.wind.operations import keep_limits
from registration.participants.models import Asset, Participant
from settlement.banking.reconciling import reconciliation
from settlement.banking.views import usual_day
from settlement.books.models import Closing
from settlement.credit.models import SecurityDemand
from settlement.cycle.queries import accepted_imbalances, waiting_corrections
from settlement.ledger.models import BroughtForward, Payment
from settlement.opening.parallel.comparing import parallel_run
from settlement.opening.setup.steps import setup_for
from settlement.payouts.models import PayoutItem
from settlement.runs.models import Run
from settlement.statements.models import Issue, StatementLine
from settlement.statements.unheard import due_a_statement, unreachable
from tests.conftest import SYSTEM
from tests.demo import NOW

Kind = Directive.Kind
NIGHT, EVENING = (hour_of(at_local(date(2026, 10, 5), time(hour))) for hour in (2, 18))  # of the demo's bad day


@pytest.mark.slow
def test_the_demo_has_its_history_and_every_sign_in_can_open_its_pages(demo, client):
    seed_once(NOW)
    assert Participant.objects.count() >= 25
    assert Asset.objects.count() >= 90
    # June to October are final, and November's finals are due on 21 December.
    assert [Issue.objects.filter(kind=kind).count() for kind in ("preliminary", "final")] == [6, 5]
    assert StatementLine.objects.filter(basis="interim").exists()
    for sign_in in SIGN_INS:
        user = User.objects.get(email=sign_in.email)
        assert client.post("/accounts/demo/", {"role": sign_in.key}).url == "/"
        home = client.get("/")
        offered = {"admin": "Invite a user", "auditor": "Open the audit trail", "agent": "Act for FABL"}
        assert home.context["queue"].table.paginator.count or offered[sign_in.key] in home.text, sign_in.key
        for url in filter(None, (open_address(Actor.of(user), entry.url_name) for entry in ENTRIES)):
            assert client.get(url, follow=True).status_code == 200, (sign_in.key, url)


@pytest.mark.slow
def test_the_demo_shows_every_kind_of_cash_story_and_its_bank_reconciles(demo):
    assert {"set_off", "collateral", "write_off", "part"} <= set(Payment.objects.values_list("kind", flat=True))
    assert set(Payment.objects.filter(status="returned").values_list("kind", flat=True)) == {"receipt", "payout"}
    waiting = PayoutItem.objects.filter(payout__run__status="waiting")
    assert {"left_out", "withheld"} <= set(waiting.values_list("hold", flat=True))
    assert list(Closing.objects.values_list("unexplained", flat=True)) == [0] * 5  # May's opening to September
    found = reconciliation(usual_day(NOW))
    assert (found.unexplained, found.waiting_lines) == (0, 1)


@pytest.mark.slow
def test_the_demo_shows_what_is_put_right_afterwards(demo):
    finals = StatementLine.objects.filter(statement__issue__kind="final")
    assert list(finals.exclude(advance=None).values_list("statement__participant_code", "amount")) == [("TALL", 60_000)]
    assert [str(each.period) for each in waiting_corrections() if each.reasons] == ["2026-06"]
    assert [str(each.period) for each in accepted_imbalances()] == ["2026-07"]
    demands = SecurityDemand.objects.filter(closed_at=None).values_list("organisation__participant__code", "state")
    assert sorted(demands) == [("HOCU", "defaulted"), ("MIRA", "proposed")]


@pytest.mark.slow
def test_the_demo_has_gone_live_and_bills_what_the_earlier_system_got_wrong_once(demo, settings):
    settings.ISO_ADDRESS, settings.ISO_GST_NUMBER = "1 Example Avenue", "999999999RT0001"  # a served demo has its own
    setup = setup_for(SYSTEM, NOW.date())
    assert (str(setup.first_period), setup.missing) == ("2026-06", [])
    assert all(step.status == "done" for step in setup.files)
    compared = parallel_run(setup.first_period.shifted(-1))
    differences = {(line.asset, line.code): line.difference for line in compared.lines if line.difference}
    assert {asset for asset, _ in differences} == {"MAK3", "NEV3", "JAC5", "UNI2"}
    billed = StatementLine.objects.filter(statement__issue__kind="final", period=compared.run.period, basis="interim")
    assert {(line.asset_code, line.code): line.amount for line in billed if line.asset_code} == differences
    assert list(BroughtForward.objects.values_list("item__outstanding", flat=True)) == [0, 0, 0]
    assert {each.state for each in contacts_at(NOW)} == {"not_invited", "invited", "expired", "accepted"}
    assert [each.known_as for each in unreachable(NOW.date()).filter(due_a_statement(Period.of(NOW.date())))] == [
        "BRIG"
    ]
    assert ColumnChoice.objects.get().kind == "billed"


def _times(rows, field):
    return list(rows.order_by(field).values_list(field, flat=True))


@pytest.mark.slow
def test_the_demos_wind_and_solar_offer_their_whole_capability_and_are_dispatched_to_the_weather(demo):
    farms = {each.holding_id: each for each in operating_on(NOW.date()) if each.is_variable}
    hours = range(first_hour(NOW.date()), hour_of(NOW) + 1)
    offers = offers_in(hours, holding_ids=farms)
    assert len(offers) == len(FARMS) * len(hours)
    assert all(offer.available_mw == farms[pk].maximum_mw for (pk, _), offer in offers.items())
    sent = {"wind": [], "solar": []}
    for made in Round.objects.filter(minute__gte=hours.start * 60).order_by("id"):
        potentials = dict(Telemetry.objects.filter(minute=made.minute).values_list("holding", "potential_mw"))
        levels = {pk: mwh(levels_of(made.parts).get((pk, "energy"), 0)) for pk in farms}
        assert levels == {pk: potentials[pk] for pk in farms}  # at $0, and with no surplus
        for technology, totals in sent.items():
            totals.append(sum(mw for pk, mw in levels.items() if farms[pk].technology == technology))
    assert sent["solar"][0] == 0 < sent["solar"][-1]  # midnight, and noon
    assert len(set(sent["wind"])) > len(hours)
    assert PotentialForecast.objects.filter(hour=hours.stop + 7 * 24).count() == len(farms)


@pytest.mark.slow
def test_the_demos_history_has_a_shortfall_that_is_worked_down_its_checklist_and_back(demo):
    directives = Directive.objects.filter(start_at__range=(start_of(EVENING), start_of(EVENING + 4)))
    reserve, long_lead, recall, shed = (
        directives.filter(kind=kind).earliest("id")
        for kind in (Kind.RESERVE, Kind.LONG_LEAD, Kind.CURTAIL_OPPORTUNITY, Kind.SHED_LOAD)
    )
    warned, *_, withdrawn = _times(MarketNotice.objects.filter(title__startswith=WARNING), "posted_at")
    imported, *_, ended = _times(AuditEntry.objects.filter(summary__contains="emergency", at__lt=withdrawn), "at")
    down = [warned, reserve.start_at, imported, long_lead.start_at, recall.start_at, shed.start_at]
    back = [shed.end_at, recall.end_at, long_lead.end_at, ended, reserve.end_at, withdrawn]
    assert down + back == sorted(set(down + back))
    assert not directives.filter(is_automatic=True).exists()  # the steps were enough, so no round shed more
    assert directives.filter(kind=Kind.RESERVE, holding__asset__code="UNO2").get().mw == 60  # the standby
    # Load is shed from 19:15 until 19:29, and only those minutes are at $1,000.
    assert [at for at, cents in enumerate(minute_versions(EVENING + 1)[-1]) if cents == 100_000] == [*range(15, 29)]


@pytest.mark.slow
def test_the_demos_history_has_a_surplus_that_is_worked_down_its_checklist_and_back(demo):
    rounds = Round.objects.filter(minute__range=(NIGHT * 60, NIGHT * 60 + 179)).order_by("id")
    assert [state for state, _ in groupby(each.state for each in rounds)] == ["normal", "surplus", "normal"]
    assert {each.price for each in rounds if each.state == "surplus"} == {0}
    openings = list(SurplusOpening.objects.order_by("start_at"))
    assert [each.step for each in openings] == ["more_exports", "fewer_imports", "less_generation"]
    (curtailed, *_), (restored, *_), (moved, *_, returned) = (
        _times(AuditEntry.objects.filter(action=action), "at")
        for action in ("interchange.curtailed", "interchange.restored", "reserve.moved")
    )
    down = [curtailed, *(each.start_at for each in openings), moved]
    back = [returned, *(each.end_at for each in reversed(openings)), restored]
    assert down + back == sorted(set(down + back))


@pytest.mark.slow
def test_the_demos_bad_day_is_billed_as_it_was_dispatched_and_scheduled(demo, client):
    def priced(hour):
        day, he = date_and_he(hour)
        rows = client.get("/api/v1/public/pool-prices/", {"from_date": day, "to_date": day}).json()["results"]
        return next(row["method"] for row in rows if (row["date"], row["he"]) == (str(day), he))

    methods = [priced(hour) for hour in (NIGHT - 1, NIGHT, NIGHT + 2, NIGHT + 3, EVENING + 1)]
    assert methods == ["loaded", "dispatched", "worked out again", "loaded", "dispatched"]
    assert not UnpricedHour.objects.exists()
    assert PriceCorrection.objects.filter(method="administered").exclude(reason="").count() == 1

    run = Run.objects.filter(period=Period(2026, 10), is_indicative=False).latest("id")
    hours, invented = run.period.hours, invent(run.period.hours)
    ordinary = [hour not in (*range(NIGHT, NIGHT + 3), *range(EVENING, EVENING + 4)) for hour in hours]

    def on_the_bad_day(code):
        loaded = invented.readings[[each.code for each in ASSETS].index(code), ordinary].sum()
        return abs(run.lines.get(holding__asset__code=code, code="energy_supplied").mwh) - mwh(int(loaded))

    # The emergency import is 100 MW from 18:30 until 20:35.
    assert on_the_bad_day("OGO4") == Decimal("50") + 100 + Decimal("58.3333")
    # 40 MW in the evening, until they are cut at 21:50. In the night they flow for 20 minutes, at 120/350 of that for
    # ten, and again from 03:40.
    assert on_the_bad_day("HOC1") == (120 + Decimal("33.3333")) + (Decimal("15.6191") + Decimal("13.3333") + 40)
    assert run.lines.filter(code="reserve_payment", holding__asset__code__in=["UNO2", "OGO2", "SAS3"]).count() == 3


def _go_on(now):
    """Do at an instant what the served demo's workers would."""
    for work in (run_feed, run_schedule, keep_limits, follow_demand, close_hours):
        work(now=now)


@pytest.mark.slow
def test_left_running_the_demo_is_fed_and_priced_and_raises_no_alarm(demo):
    alarms = Alarm.objects.count()
    for minutes in range(1, 63):
        _go_on(NOW + timedelta(minutes=minutes))
    assert Alarm.objects.count() == alarms
    assert hour_of(NOW) in pool_prices(range(hour_of(NOW), hour_of(NOW) + 1))
    waiting = Dispatch.objects.filter(acknowledged_at=None)
    assert set(waiting.values_list("holding__participant__code", flat=True)) == {"JACK"}


@pytest.mark.slow
def test_the_demo_started_again_after_days_prices_what_it_missed_and_carries_on(demo):
    alarms, later = Alarm.objects.count(), NOW + timedelta(days=2, hours=15, minutes=3)
    _go_on(later)
    missed = range(hour_of(NOW), hour_of(later))
    assert set(pool_prices(missed)) == set(missed)
    assert (Alarm.objects.count(), UnpricedHour.objects.count()) == (alarms, 0)
    assert price_now(later) is not None
    assert PotentialForecast.objects.filter(hour=hour_of(later) + 7 * 24).exists()


@pytest.mark.slow
def test_the_demos_feed_leaves_a_visitors_reading_for_ten_minutes_and_then_takes_over(demo):
    confirm_reading(actor=SYSTEM, now=NOW, row=enter_demand(actor=SYSTEM, now=NOW, mw=Decimal(9000)))
    run_feed(now=NOW + timedelta(minutes=9))
    assert demand_at(NOW + timedelta(minutes=9)).mw == 9000
    run_feed(now=NOW + timedelta(minutes=10))
    assert demand_at(NOW + timedelta(minutes=10)).mw < 7200  # more than a fifth less, and yet trusted


@pytest.mark.slow
def test_the_feed_runs_only_in_the_demo(demo, settings):
    assert not [name for name in names_in(Lane.ORDINARY) if "demo" in name]
    settings.DEMO, before = False, Demand.objects.count()
    run_feed(now=NOW + timedelta(hours=1))
    assert Demand.objects.count() == before


@pytest.mark.slow
@pytest.mark.parametrize(
    "now",
    [
        pytest.param(datetime(2027, 1, 1, 6, 0, 10, tzinfo=UTC), id="ten seconds into a year"),
        pytest.param(datetime(2025, 11, 3, 6, 59, tzinfo=UTC), id="the last minute of a day of 25 hours"),
        pytest.param(datetime(2026, 3, 8, 9, 5, tzinfo=UTC), id="just after the clocks go forward"),
    ],
)
def test_the_demo_can_be_made_at_any_time(db, settings, time_machine, tmp_path, now):
    settings.DEMO, settings.MEDIA_ROOT = True, tmp_path
    for name, value in settings.DEMO_BANK.items():
        setattr(settings, name, value)
    time_machine.move_to(now)
    seed_once(now)
    assert price_now(now) is not None
    assert {"shortfall", "surplus"} < set(Round.objects.values_list("state", flat=True))
    assert not (watch(now=now).unanswered or UnpricedHour.objects.exists())


def test_demo_accounts_are_made_only_in_an_empty_demo_home(organisation, settings):
    with pytest.raises(Refusal, match="published password"):
        seed_once(NOW)
    settings.DEMO = True
    with pytest.raises(Refusal, match="not the demo's"):
        seed_once(NOW)


def test_one_click_sign_in_exists_only_in_the_demo(client, staff):
    User.objects.filter(pk=staff().pk).update(email=SIGN_INS[0].email)
    assert client.post("/accounts/demo/", {"role": SIGN_INS[0].key}).status_code == 404
