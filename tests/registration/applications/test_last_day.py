"""A notice to leave keeps its day, and can be taken back (201.1(9) and (12))."""

from datetime import date
from decimal import Decimal

import pytest

from iso_core.cases.operations import make_move
from iso_core.intervals import Period, hours_between
from iso_core.notices.models import Notice
from iso_core.people.tokens import issue_token
from registration.applications.models import RegistrationUpdate, Termination
from registration.applications.operations import leaving, updating
from registration.participants.changes import end_holding, start_holding
from registration.participants.models import Renewal
from registration.participants.renewal import renew_in_january
from settlement.statements.models import Kind, PendingItem
from tests.conftest import on
from tests.market import NSI_HEADER, billed, holding, issue, load_month, prices, volumes
from tests.settlement.checks import ADMINISTRATORS, deadlines, fresh, participant, refused, told, who_may

DECEMBER, JANUARY, EVE = Period(2025, 12), Period(2026, 1), date(2025, 12, 31)
GIVEN, LATE = on("2025-12-15"), on("2026-01-05")
FEES = {"participation_fee": "150.00", "certificate_fee": "100.00", "gst_on_charges": "12.50"}
CREDITS = {code: f"-{amount}" for code, amount in FEES.items()}


@pytest.fixture
def notice(people, load):
    """RETAIL, which has one token and uses nothing in December, gives notice for the 31st."""
    load_month(load, DECEMBER, supplied="0", consumed="0")
    load("pool-prices", prices(JANUARY.hours))
    issue_token(actor=people.retail, now=GIVEN, name="System", roles=["read_only"], days=200)
    return leaving.request_termination(actor=people.retail, now=GIVEN, last_date=EVE, retire_assets=True)


def accept(people, case, now=LATE, **terms):
    leaving.accept_termination(actor=people.registration, now=now, case=case, **terms)


def move(people, case, day, now=LATE):
    leaving.move_last_day(actor=people.registration, now=now, case=case, last_date=day, note="It ran on.")


def codes(an_issue):
    if not an_issue.statements.filter(participant_code="RETAIL").exists():
        return {}
    return {code: amount for (_, _, code), amount in billed(an_issue, "RETAIL").items() if Decimal(amount)}


def spans(participant="RETAIL", asset="LOAD1"):
    return [str(each) for each in holding(participant, asset).spans]


@pytest.mark.parametrize("before", ["nothing", "renewal", "preliminary"])
def test_201_1_9_c_a_notice_accepted_late_keeps_its_day_and_bills_no_further_fee(people, notice, before):
    if before == "renewal":
        renew_in_january(now=on("2026-01-01"))
    if before == "preliminary":
        assert codes(issue(DECEMBER, Kind.PRELIMINARY)) == FEES
    accept(people, notice)
    renew_in_january(now=LATE)
    assert (notice.last_date, participant("RETAIL").last_date, spans()) == (EVE, EVE, ["until 2025-12-31"])
    assert codes(issue(DECEMBER)) == codes(issue(JANUARY)) == {}
    assert told("participant.hours_left_out") == []


def test_201_1_12_fees_that_december_billed_are_credited_once(people, notice):
    assert codes(issue(DECEMBER)) == FEES
    accept(people, notice, on("2026-01-28"))
    renew_in_january(now=on("2026-01-29"))
    assert codes(issue(JANUARY)) == CREDITS
    assert told("registration.renewal_cancelled") == ["RETAIL"]
    assert not PendingItem.objects.filter(statement=None).exists()


@pytest.mark.parametrize(("who", "step"), [("retail", "withdraw"), ("registration", "refuse")])
def test_201_1_12_a_notice_that_is_withdrawn_or_refused_renews_as_usual(people, notice, who, step):
    make_move(getattr(people, who), LATE, notice, step)
    assert (codes(issue(DECEMBER)), spans()) == (FEES, ["open-ended"])


def test_201_1_12_the_fees_follow_the_last_day_each_time_that_it_moves(people, notice):
    accept(people, notice)
    assert codes(issue(DECEMBER)) == {}
    for day in (date(2026, 1, 2), EVE, date(2026, 1, 3)):
        move(people, notice, day)
    assert (notice.asked_date, spans()) == (EVE, ["until 2026-01-03"])
    assert codes(issue(JANUARY)) == FEES
    move(people, notice, EVE, on("2026-03-02"))
    waiting = PendingItem.objects.filter(statement=None).values_list("amount", flat=True)
    assert (sorted(waiting), notice.asked_date) == ([-150, -100], None)
    assert not Renewal.objects.filter(participant__code="RETAIL").exists()


def test_201_1_9_c_staff_set_only_a_later_day_that_has_come_and_say_why(people, notice):
    for day in (date(2025, 12, 30), date(2026, 1, 6)):
        with refused("bad_date"):
            accept(people, notice, last_date=day, note="So")
    with refused("incomplete"):
        accept(people, notice, last_date=date(2026, 1, 5))
    accept(people, notice, last_date=date(2026, 1, 5), note="It ran on.")
    assert (spans(), codes(issue(DECEMBER))) == (["until 2026-01-05"], FEES)


def test_what_is_on_record_after_the_last_day_is_shown_told_and_can_still_be_settled(
    people, notice, load, client, time_machine
):
    load("volumes", volumes(hours_between(date(2026, 1, 1), date(2026, 1, 2)), {"RETAIL,LOAD1": "10"}))
    load("nsis", f"{NSI_HEADER}\nHedge,TRADER,TRD-,RETAIL,LOAD1,4,,2026-01-01,01,2026-01-01,24\n")
    time_machine.move_to(LATE)
    client.force_login(people.registration.user)
    page = client.get(f"/cases/{notice}/accept/", follow=True)
    used = "RETAIL/LOAD1 has readings that come to 480.0000 MWh, in 48 hours."
    assert used in page.text and "has the instruction" in page.text
    accept(people, notice)
    assert used in notice.events.last().text
    assert used in Notice.objects.get(event="participant.hours_left_out").body
    assert told("instruction.netting_changed") == ["RETAIL", "TRADER"]
    move(people, notice, date(2026, 1, 2))
    assert Notice.objects.filter(subject__contains="nets again").count() == 2
    assert codes(issue(JANUARY))["energy_purchased"] == "19200.00"  # (480 - 24 * 4) MWh at $50


def test_a_month_that_was_billed_after_the_last_day_is_named_and_taken_back(people, notice, load):
    load_month(load, JANUARY)
    assert codes(january := issue(JANUARY))["energy_purchased"] == "372000.00"  # 7,440 MWh at $50
    accept(people, notice, on("2026-03-02"))
    assert january.statements.get(participant_code="RETAIL").number in notice.events.last().text
    march = JANUARY.shifted(2)
    load("pool-prices", prices(march.hours))
    assert billed(issue(march), "RETAIL")["2026-01", "interim", "energy_purchased"] == "-372000.00"


def test_an_accepted_notice_is_withdrawn_until_its_last_day_is_over(people, notice):
    accept(people, notice, GIVEN)

    def stay(actor, now=on("2025-12-31", "23:59")):  # noqa: B008
        leaving.stay(actor=actor, now=now, case=fresh(notice))

    assert who_may(people, stay, outsider=people.genco) == ADMINISTRATORS | {"iso_registration"}
    with refused("conflict", "is over"):
        stay(people.retail, on("2026-01-01", "00:00"))
    stay(people.retail)
    assert (participant("RETAIL").last_date, spans()) == (None, ["open-ended"])
    assert holding("RETAIL", "LOAD1").status == "active"
    assert deadlines(notice, LATE)["complete"] == "cancelled"
    assert codes(issue(DECEMBER)) == FEES


def test_only_the_moves_that_are_in_time_are_offered(people, notice, api, time_machine):
    accept(people, notice, GIVEN)
    offered = []
    for now in (GIVEN, LATE):
        time_machine.move_to(now)
        offered.append(api(people.registration.user).get(f"/api/v1/terminations/{notice}/").json()["moves"])
    assert offered == [["complete", "stay"], ["complete", "move-last-day"]]


@pytest.mark.parametrize("has_record", [True, False])
def test_staying_restores_no_asset_that_has_been_given_up_otherwise(people, has_record):
    retirement = {"change": RegistrationUpdate.Change.RETIRE, "effective_date": date(2026, 1, 1)}
    update = updating.request_update(actor=people.trader, now=GIVEN, asset=holding("TRADER", "TRD-"), **retirement)
    updating.approve_update(actor=people.registration, now=GIVEN, case=update)
    cases = {}
    for name in ("trader", "genco", "retail"):
        terms = {"last_date": EVE, "retire_assets": True}
        cases[name] = leaving.request_termination(actor=getattr(people, name), now=GIVEN, **terms)
        accept(people, cases[name], GIVEN)
    if not has_record:
        Termination.objects.update(given_up=None)
    end_holding(people.registration, GIVEN, holding("RETAIL", "LOAD1"), date(2025, 12, 20))
    leaving.stay(actor=people.trader, now=GIVEN, case=cases["trader"])
    start_holding(people.registration, GIVEN, participant("TRADER"), holding("GENCO", "GEN1").asset, date(2026, 2, 1))
    for name in ("genco", "retail"):
        leaving.stay(actor=getattr(people, name), now=GIVEN, case=cases[name])
    assert [spans("TRADER", "TRD+"), spans("TRADER", "TRD-"), spans("GENCO", "GEN1"), spans()] == [
        ["open-ended"],
        ["until 2025-12-31"],
        ["until 2025-12-31"],
        ["until 2025-12-20"],
    ]
    assert "another participant now holds" in cases["genco"].events.last().text


def test_a_credited_fee_is_taxed_as_december_taxed_it(people, notice, load):
    issue(DECEMBER)
    load("rates", "name,effective_from,value\ngst_percent,2026-01-01,7\n")
    accept(people, notice, on("2026-01-28"))
    assert codes(issue(JANUARY)) == CREDITS


def test_staying_does_not_revive_a_transfer_that_lapsed_with_the_notice(people):
    terms = {"asset": holding("GENCO", "GEN1"), "transferee": participant("TRADER"), "effective_date": date(2026, 2, 1)}
    sale = updating.request_update(actor=people.genco, now=GIVEN, change=RegistrationUpdate.Change.TRANSFER, **terms)
    make_move(people.trader, GIVEN, sale, "consent")
    updating.approve_update(actor=people.registration, now=GIVEN, case=sale)
    case = leaving.request_termination(actor=people.trader, now=GIVEN, last_date=EVE, retire_assets=True)
    accept(people, case, GIVEN)
    leaving.stay(actor=people.trader, now=GIVEN, case=case)
    assert (spans("TRADER", "GEN1"), spans("GENCO", "GEN1")) == ([], ["open-ended"])


@pytest.mark.parametrize(("now", "is_over"), [(GIVEN, False), (on("2025-12-31", "23:59"), False), (LATE, True)])
def test_accepting_offers_a_later_day_and_calls_assets_retired_only_once_the_day_is_over(
    people, notice, client, time_machine, now, is_over
):
    time_machine.move_to(now)
    client.force_login(people.registration.user)
    assert ("A later last day" in client.get(f"/cases/{notice}/accept/").text) == is_over
    page = client.post(f"/cases/{notice}/accept/", follow=True).text
    assert "assets retired" not in page
    words = "The assets are retired, and were held until" if is_over else "The assets are held until the end of"
    assert words in page and words in Notice.objects.get(event="termination.accept").body


def test_a_program_that_sends_a_later_day_too_early_is_refused(people, notice, api, time_machine):
    time_machine.move_to(GIVEN)
    terms = {"last_date": "2026-01-02", "note": "So"}
    answer = api(people.registration.user).post(f"/api/v1/terminations/{notice}/accept/", terms)
    assert "bad_date" in answer.text and fresh(notice).state == "submitted"
