from decimal import Decimal

import pytest

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.cases.operations import make_move
from iso_core.cases.queries import cases
from iso_core.deadlines.models import Deadline
from iso_core.errors import Conflict, Refusal
from registration.applications.forms import RemoveAssetForm
from registration.applications.models import Application
from registration.applications.operations import applying
from tests.conftest import at_once, on

CRITERIA = ["security", "metering", "past_debts"]
ANSWERS = {
    "name": "Example Solar Ltd.",
    "address": "1 Example Road",
    "contact_name": "A Contact",
    "contact_email": "contact@example.com",
    "contact_phone": "403-555-0100",
    "gst_number": "000000001RT0001",
    "gst_exempt": False,
    "activities": ["generate"],
    "metering_agreement": "Example Wires",
    "estimate_mwh": Decimal(0),
}


def submitted(applicant, now, **answers):
    case = applying.start_application(actor=applicant, now=now, **ANSWERS | answers)
    applying.add_asset(actor=applicant, now=now, case=case, name="Solar park", asset_type="generator")
    applying.submit(actor=applicant, now=now, case=case, fee_reference="EFT 1")
    return case


@pytest.fixture
def applicant(member, organisation):
    return Actor.of(member(organisation, Role.ADMINISTRATOR))


def test_a_draft_is_private_and_submitting_it_lists_all_that_is_missing(applicant, people):
    now = on("2026-06-22")
    case = applying.start_application(actor=applicant, now=now, name="Example", activities=["import"])
    assert not cases(people.registration).exists()
    with pytest.raises(Refusal) as refusal:
        applying.submit(actor=applicant, now=now, case=case, fee_reference="EFT 1")
    expected = {
        "Missing: system access agreement.",
        "Missing: a GST number, or an exemption.",
        "Missing: at least one asset.",
    }
    assert expected <= set(refusal.value.details)


def test_201_1_5_the_clocks_skip_a_holiday_and_the_second_stops_for_the_applicant(applicant, people):
    case = submitted(applicant, on("2026-06-26"))  # a Friday; Canada Day is the next Wednesday
    assert case.fee == Decimal("157.50")
    due = dict(Deadline.objects.values_list("key", "due_at"))
    assert due == {"acknowledge": on("2026-07-06", "17:00"), "decide": on("2026-07-27", "17:00")}
    make_move(people.registration, on("2026-07-07"), case, "acknowledge")
    make_move(people.registration, on("2026-07-24"), case, "ask", note="More, please")
    assert Deadline.objects.get(key="decide").status_at(on("2026-08-04")) == "stopped"
    make_move(applicant, on("2026-08-04"), case, "answer", note="Here")  # 6 business days: 3 August is Heritage Day
    assert Deadline.objects.get(key="decide").due_at == on("2026-08-05", "17:00")
    assert Deadline.objects.get(key="acknowledge").status_at(on("2026-08-04")) == "missed"


def test_201_1_4_approval_needs_every_criterion_and_gives_ids(applicant, people):
    now = on("2026-06-26")
    case = submitted(applicant, now, activities=["generate", "ancillary"], ancillary_contract="AS-1")
    make_move(people.registration, now, case, "acknowledge")
    with pytest.raises(Refusal, match=r"Not confirmed: \(d\)"):
        applying.approve(actor=people.registration, now=now, case=case, criteria=CRITERIA)
    applying.approve(actor=people.registration, now=now, case=case, criteria=[*CRITERIA, "ancillary"])
    (holding,) = case.participant.holdings.all()
    assert (str(holding), str(holding.spans[0]), case.organisation.name) == (
        "EXAM/EXA1",
        "from 2026-06-26",
        ANSWERS["name"],
    )


@pytest.mark.django_db(transaction=True)
def test_two_people_deciding_at_once_give_one_decision_and_one_clear_message(applicant, people, staff):
    now, colleague = on("2026-06-26"), Actor.of(staff(Role.ISO_REGISTRATION))
    make_move(people.registration, now, submitted(applicant, now), "acknowledge")
    mine, theirs = Application.objects.get(), Application.objects.get()
    outcomes = at_once(
        lambda: applying.approve(actor=people.registration, now=now, case=mine, criteria=CRITERIA),
        lambda: make_move(colleague, now, theirs, "reject", note="No"),
    )
    (lost,) = (each for each in outcomes if isinstance(each, Conflict))
    decided = Application.objects.get()
    assert f"is now “{decided.standing.label}”" in lost.message
    assert decided.events.filter(move__in=["approve", "reject"]).count() == 1
    assert (decided.participant is not None) == (decided.state == "approved")


def test_an_application_can_be_made_through_the_api(applicant, api):
    client = api(applicant.user)
    number = client.post("/api/v1/applications/", ANSWERS).json()["number"]
    url = f"/api/v1/applications/{number}/"
    assert client.post(f"{url}edit/", {"name": "Renamed Ltd."}).json()["contact_name"] == "A Contact"
    client.post(f"{url}add-asset/", {"name": "Solar park", "asset_type": "generator"})
    answer = client.post(f"{url}submit/", {"fee_reference": "EFT 1"}).json()
    assert (answer["state"], answer["next_move"], answer["moves"]) == ("submitted", "The ISO", ["withdraw"])
    assert client.post(f"{url}submit/", {"fee_reference": "EFT 1"}).status_code == 409
    assert client.post(f"{url}approve/", {}).status_code == 403
    assert {each["rule"] for each in client.get("/api/v1/deadlines/").json()["results"]} == {
        "201.1(5)(1)",
        "201.1(5)(3)",
    }


def test_of_two_assets_with_one_name_the_one_chosen_is_removed(applicant):
    now = on("2026-06-22")
    case = applying.start_application(actor=applicant, now=now, name="Example")
    for asset_type in ("storage_source", "storage_sink"):
        applying.add_asset(actor=applicant, now=now, case=case, name="Battery", asset_type=asset_type)
    keys = {label: key for key, label in RemoveAssetForm(actor=applicant, case=case).fields["asset"].choices}
    form = RemoveAssetForm({"asset": keys["Battery (Storage, discharging)"]}, actor=applicant, case=case)
    assert form.is_valid()
    applying.remove_asset(actor=applicant, now=now, case=case, **form.cleaned_data)
    assert case.intended_assets == ["Battery (Storage, charging)"]
