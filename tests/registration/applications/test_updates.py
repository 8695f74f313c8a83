"""Changing a registration's details and assets (201.1(7)), and asking for records (103.6(3))."""

from datetime import date
from decimal import Decimal
from functools import partial

from iso_core.cases.operations import make_move
from registration.applications.models import RegistrationUpdate
from registration.applications.operations import records, updating
from settlement.statements.models import PendingItem
from tests.conftest import on
from tests.market import holding
from tests.settlement.checks import (
    ADMINISTRATORS,
    SETTLERS,
    TRADERS,
    deadlines_after,
    due,
    fresh,
    locks,
    participant,
    refused,
    who_may,
)

Change, NOW = RegistrationUpdate.Change, on("2025-03-03")


def ask(actor, change, day=None, **terms):
    day = day and date(2025, 3, day)
    return updating.request_update(actor=actor, now=NOW, change=change, effective_date=day, **terms)


def approve(people, case, **terms):
    updating.approve_update(actor=people.registration, now=NOW, case=case, **terms)


def test_201_1_7_an_administrator_asks_for_new_details_and_they_apply_when_registration_approves(people):
    assert who_may(people, lambda actor: ask(actor, Change.DETAILS)) == ADMINISTRATORS
    case = ask(people.retail, Change.DETAILS, 10, name="Renamed Inc.")
    assert (case.title, due(case, "process")) == ("Change of details", on("2025-03-17", "17:00"))
    assert deadlines_after(people.retail, NOW, case, "withdraw") == {"process": "cancelled"}
    assert who_may(people, lambda actor: updating.approve_update(actor=actor, now=NOW, case=case)) == {
        "iso_registration"
    }
    assert "loads" in locks(lambda: approve(people, fresh(case)))
    assert (participant("RETAIL").organisation.name, fresh(case).effective_date) == ("Renamed Inc.", None)


def test_201_1_7_2_only_a_new_metered_asset_has_technical_requirements(people):
    forward = ask(people.genco, Change.ADD, 4, asset_name="Sales", asset_type="forward_source")
    retirement = ask(people.genco, Change.RETIRE, 4, asset=holding("GENCO", "GEN1"))
    assert (forward.is_technical, retirement.is_technical) == (False, False)
    approve(people, forward, effective_date=date(2025, 3, 9), asset_code="new-")
    added = holding("GENCO", "NEW-")
    assert (added.asset.direction, added.asset.kind, str(added.spans[0])) == ("source", "forward", "from 2025-03-09")


def test_an_asset_that_is_given_up_is_one_s_own_and_is_held_on_a_day_after_today(people):
    plant = holding("GENCO", "GEN1")
    for actor, terms, code in (
        (people.retail, {"day": 10}, "bad_asset"),
        (people.genco, {"day": 10, "transferee": participant("GENCO")}, "bad_asset"),
        (people.genco, {"day": 3}, "too_early"),
        (people.genco, {}, "too_early"),
    ):
        with refused(code):
            ask(actor, Change.RETIRE, asset=plant, **terms)
    case, twin = (ask(people.genco, Change.RETIRE, 10, asset=plant) for _ in range(2))
    with refused("forbidden"):
        updating.approve_update(actor=people.genco, now=on("2025-03-20"), case=case)
    approve(people, case)
    with refused("not_held"):
        approve(people, twin)
    with refused("already_given_up"):
        ask(people.genco, Change.TRANSFER, 9, asset=plant, transferee=participant("TRADER"))
    approve(people, ask(people.genco, Change.RETIRE, 9, asset=plant))
    assert list(map(str, fresh(plant).spans)) == ["until 2025-03-08"]


def test_201_1_7_2_a_transfer_s_ten_business_days_run_from_the_transferee_s_consent(people):
    case = ask(people.genco, Change.TRANSFER, 31, asset=holding("GENCO", "GEN1"), transferee=participant("TRADER"))
    make_move(people.trader, on("2025-03-10"), case, "consent")
    make_move(people.registration, on("2025-03-12"), case, "ask")
    assert due(case, "process") == on("2025-03-24", "17:00")


def test_103_6_3_records_are_asked_for_by_a_participant_and_charged_by_the_hour(people):
    request = partial(records.request_records, now=NOW, records="Our statements")
    assert who_may(people, lambda actor: request(actor=actor)) == SETTLERS | TRADERS
    case = request(actor=people.retail)
    assert deadlines_after(people.retail, NOW, case, "withdraw") == {"submitted": "cancelled"}
    provide = partial(records.provide_records, now=NOW, case=case)
    assert who_may(people, lambda actor: provide(actor=actor, hours=Decimal(2))) == {
        "iso_registration",
        "iso_settlement",
    }
    provide(actor=people.settlement, hours=Decimal(0))
    assert (case.state, case.fee, PendingItem.objects.count()) == ("provided", 0, 0)
