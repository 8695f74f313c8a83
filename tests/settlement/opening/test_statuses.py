"""201.1: each participant's standing as the market is taken over."""

from datetime import date
from decimal import Decimal

import pytest
from django.urls import reverse

from iso_core.errors import Conflict, Refusal
from iso_core.intervals import Period
from iso_core.notices.models import Notice
from registration.applications.models import StandingReview
from registration.applications.operations import applying
from registration.applications.operations.leaving import decide_standing
from registration.participants.models import OpeningStatus, Participant, Renewal
from registration.participants.renewal import renew_registrations
from registration.participants.rules import ALWAYS, Days
from settlement.opening.statuses import take_out_status
from tests.conftest import NOW, SYSTEM
from tests.iso_core.people.helpers import browser
from tests.market import ASSET_HEADER, ASSETS, FEBRUARY, amounts, begin_with, holding, issue, load_month, run

HEADER = "participant,status,registered_date,suspended_date,last_date\n"
IDLE = f"{ASSET_HEADER}\nOld,OLD1,Sink,Retired,Gone Ltd.,GONE,load\nIdle,IDL1,Sink,Inactive,Idle Ltd.,IDLE,load\n"


def participant(code):
    return Participant.objects.get(code=code)


def renewed(year):
    renew_registrations(now=NOW, year=year)
    return set(Renewal.objects.filter(year=year).values_list("participant__code", flat=True))


def test_the_asset_list_says_who_has_no_active_asset_and_the_template_deals_with_them(people, load, time_machine):
    time_machine.move_to(NOW)
    begin_with(Period(2026, 6))
    outcome = load("assets", IDLE)
    assert "2 participants with no active asset as active: GONE, IDLE" in outcome.warnings[0]
    template = browser(people.registration).get(reverse("loads:template", args=["statuses"])).text
    assert template.splitlines()[1:4] == [
        "GONE,terminated,,,,,Gone Ltd.,0",
        "IDLE,active,,,,,Idle Ltd.,0",
        "GENCO,active,,,,,Example Generation Ltd.,1",
    ]
    totals = dict(load("statuses", template).totals)
    assert (totals["Active"], totals["Terminated"], participant("GONE").last_date) == ("4", "1", date(2026, 5, 31))
    assert not load("statuses", template).changes_something and not Notice.objects.exists()
    again = load("assets", IDLE)
    assert (again.warnings, again.changes_something) == ([], False)


def test_a_suspension_is_lifted_on_its_case_and_the_same_file_does_not_bring_it_back(people, load, api):
    file = f"{HEADER}GENCO,suspended,2010-03-01,2026-04-02,\n"
    load("statuses", file)
    case = StandingReview.objects.get()
    assert participant("GENCO").status == "suspended" and not Notice.objects.exists()
    staff = browser(people.registration)
    assert "Lift the suspension" in staff.get(case.get_absolute_url()).text
    assert case.number in staff.get(reverse("opening:opening-statuses")).text
    decide_standing(actor=people.registration, now=NOW, case=case, move="reinstate", note="It has paid.")
    assert not load("statuses", file).changes_something and participant("GENCO").status == "active"
    (row,) = api(people.registration.user).get("/api/v1/opening-statuses/").json()["results"]
    assert (row["status"], row["current_status"], row["suspended_date"]) == ("suspended", "active", "2026-04-02")
    with pytest.raises(Refusal) as refused:
        load("statuses", f"{HEADER}GENCO,terminated,,,2026-05-01\n")
    assert "a case here has settled that GENCO is active" in refused.value.details[0]


def test_a_terminated_participant_is_liable_up_to_its_last_day_and_no_further(load):
    load_month(load)
    outcome = load("statuses", f"{HEADER}RETAIL,terminated,,,2025-02-10\n")
    assert outcome.warnings == ["These have readings after their last day, which are kept but not settled: RETAIL."]
    assert amounts(run())["RETAIL", "LOAD1", "energy_purchased"] == "120000.00"  # 10 days of 240 MWh at $50


def test_a_mistaken_status_is_corrected_or_taken_out_only_until_the_first_issue(load):
    load_month(load)
    load("statuses", f"{HEADER}RETAIL,terminated,,,2025-02-10\nGENCO,suspended,,,\n")
    load("statuses", f"{HEADER}RETAIL,terminated,,,2025-03-20\nGENCO,active,,,\n")
    assert holding("RETAIL", "LOAD1").spans == [Days(None, date(2025, 3, 20))]
    assert (participant("GENCO").suspended_under, StandingReview.objects.get().state) == ([], "cleared")
    take_out_status(actor=SYSTEM, now=NOW, row=OpeningStatus.objects.get(participant__code="RETAIL"))
    retail = participant("RETAIL")
    assert (retail.status, retail.last_date, holding("RETAIL", "LOAD1").spans) == ("active", None, [ALWAYS])
    issue()
    assert not load("statuses", f"{HEADER}GENCO,active,,,\n").changes_something
    with pytest.raises(Conflict, match="A review of standing"):
        load("statuses", f"{HEADER}GENCO,suspended,,,\n")
    with pytest.raises(Conflict, match="can no longer change"):
        take_out_status(actor=SYSTEM, now=NOW, row=OpeningStatus.objects.get())


def test_201_1_12_only_those_registered_as_the_year_began_are_renewed(load):
    load("assets", ASSETS, IDLE)
    assert renewed(2026) == {"GENCO", "RETAIL", "TRADER", "IDLE"}
    rows = [
        "GENCO,terminated,,,2025-12-31",
        "RETAIL,terminated,,,2026-01-01",
        "TRADER,active,2026-01-01,,",  # its application's fee covers that year
        "IDLE,terminated,2001-01-01,,",  # nobody knows when it left
        "GONE,suspended,,,",  # it has no asset, but is still registered
    ]
    load("statuses", HEADER + "\n".join(rows))
    assert (renewed(2026), renewed(2027)) == ({"RETAIL", "GONE"}, {"TRADER", "GONE"})


@pytest.mark.parametrize(("first", "count"), [(Period(2025, 12), 3), (Period(2026, 1), 0)])
def test_a_year_is_renewed_here_only_if_the_december_before_is_billed_here(load, first, count):
    load("assets", ASSETS)
    begin_with(first)
    assert (len(renewed(2026)), Notice.objects.count()) == (count, count)


def test_201_1_11_a_terminated_participant_applies_again_and_gets_its_id_back(people, load):
    load("assets", IDLE)
    file = f"{HEADER}GENCO,terminated,,,2026-01-31\n"
    load("statuses", file)
    case = applying.start_application(
        actor=people.genco,
        now=NOW,
        name="Example Generation Ltd.",
        address="1 Plant Road",
        contact_name="Pat",
        contact_email="pat@example.com",
        contact_phone="555-0100",
        billing_email="bills@example.com",
        gst_exempt=True,
        activities=["ancillary"],
        ancillary_contract="AS-1",
        estimate_mwh=Decimal(0),
    )
    applying.submit(actor=people.genco, now=NOW, case=case, fee_reference="Cheque 1")
    applying.acknowledge(actor=people.registration, now=NOW, case=case)
    criteria = ["security", "metering", "past_debts", "ancillary"]
    applying.approve(actor=people.registration, now=NOW, case=case, criteria=criteria)
    assert not load("statuses", file).changes_something
    genco = participant("GENCO")
    assert (genco.status, genco.organisation.billing_email) == ("active", "bills@example.com")
    assert "GENCO" in renewed(2027)


def test_a_registration_date_does_not_stop_the_asset_list_from_correcting_a_name(load):
    load("assets", ASSETS)
    load("statuses", f"{HEADER}GENCO,active,2010-03-01,,\n")
    load("assets", ASSETS.replace("Example Generation Ltd.", "Renamed Ltd."))
    assert participant("GENCO").organisation.name == "Renamed Ltd."


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("NOBODY,active,,,", "no participant has this ID"),
        ("GENCO,terminated,,,", "so give its last day"),
        ("GENCO,terminated,,,2026-06-16", "has not come yet"),
        ("GENCO,active,,,2026-01-01", "only a terminated participant"),
        ("GENCO,terminated,2026-02-01,,2026-01-01", "before the registration date"),
        ("RETAIL,active,,,", "row 2 already has this participant"),
    ],
)
def test_a_status_that_cannot_be_refuses_the_file(load, row, cause):
    load("assets", ASSETS)
    with pytest.raises(Refusal) as refused:
        load("statuses", f"{HEADER}RETAIL,suspended,,,\n{row}\n")
    assert cause in refused.value.details[0] and participant("RETAIL").status == "active"


def test_readings_in_the_first_period_keep_a_retired_assets_holder_from_being_taken_for_gone(people, load):
    begin_with(FEBRUARY)
    load("assets", IDLE)
    load("volumes", "participant,asset,date,he,mwh\nGONE,OLD1,2025-02-01,01,1\n")
    assert "GONE,active" in browser(people.registration).get(reverse("loads:template", args=["statuses"])).text
    with pytest.raises(Refusal) as refused:
        load("statuses", "participant,status\nGONE,terminated\n")
    assert "readings after 2025-01-31" in refused.value.details[0]
