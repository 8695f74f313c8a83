"""IDs, spans of holding and standing in the register of participants (201.1(6) to (11))."""

from datetime import date
from functools import partial

from iso_core.audit.models import AuditEntry
from iso_core.intervals import hours_between
from registration.participants import changes, queries
from registration.participants.models import Asset, Holding, Participant
from registration.participants.operations import set_billing_details
from registration.participants.rules import Days, held_hours, joined
from tests.conftest import SYSTEM, on
from tests.market import ASSET_HEADER, ASSETS, holding
from tests.settlement.checks import audited, fresh, loading, locks, participant, refused, who_may

NOW = on("2025-02-03")


def day(number):
    return number and date(2025, 2, number)


def days(first, last):
    return Days(day(first), day(last))


def test_a_span_includes_both_of_its_ends():
    span = days(5, 10)
    assert [span.includes(day(each)) for each in (4, 5, 10, 11)] == [False, True, True, False]
    others = (days(None, 4), days(None, 5), days(10, None), days(11, None))
    assert [span.touches(each) for each in others] == [False, True, True, False]
    assert held_hours([days(1, 2), span, days(12, None)], hours_between(day(4), day(13))) == [
        hours_between(day(5), day(10)),
        hours_between(day(12), day(13)),
    ]
    assert [str(each) for each in (span, days(5, 5))] == ["from 2025-02-05 to 2025-02-10", "on 2025-02-05"]


def test_spans_that_touch_or_overlap_are_joined():
    assert joined([days(12, 14), days(1, 4), days(5, 10), days(6, 7), days(13, None), days(20, 21)]) == [
        days(1, 10),
        days(12, None),
    ]
    assert joined([days(None, 3), days(None, 5)]) == [days(None, 5)]


def test_an_id_is_made_from_the_name_unless_a_free_and_plain_one_is_given(people):
    Participant.objects.filter(code="GENCO").update(code="EXAM")
    names = ("a & b", "Example Wind", "Sunny Ltd.")
    assert [changes.new_participant_code(name) for name in names] == ["ABXX", "EXA1", "SUNN"]
    assert locks(lambda: changes.new_participant_code("", "a" * 20))[0] == "loads"
    for given, code in (("exam", "conflict"), ("A B", "bad_id"), ("A" * 21, "bad_id")):
        with refused(code):
            changes.new_participant_code("Example", given)


def test_ending_a_holding_keeps_its_days_up_to_the_last_and_it_can_be_taken_up_again(people):
    def spans():
        return holding("TRADER", "GEN1").spans

    def end(last):
        changes.end_holding(SYSTEM, NOW, holding("TRADER", "GEN1"), day(last))

    start = partial(changes.start_holding, SYSTEM, NOW, participant("TRADER"), Asset.objects.get(code="GEN1"))
    start(day(5))
    end(5)
    Holding.objects.update(status="retired")
    assert fresh(start(day(10))).status == "active"
    assert spans() == [days(5, 5), days(10, None)]
    for last in (9, 20):
        end(last)
    assert (spans(), audited("holding.started"), audited("holding.ended")) == (
        [days(5, 5)],
        *[[people.trader.organisation] * 2] * 2,
    )
    assert locks(partial(changes.end_holding, SYSTEM, NOW, holding("GENCO", "GEN1"), day(5)))[0] == "loads"


def test_201_1_9_a_participant_that_is_leaving_takes_on_no_asset(people):
    changes.wind_up(SYSTEM, NOW, participant("TRADER"), day(28))
    Participant.objects.filter(code="RETAIL").update(status="terminated")
    for code in ("TRADER", "RETAIL"):
        with refused("not_a_participant"):
            changes.start_holding(SYSTEM, NOW, participant(code), Asset.objects.get(code="GEN1"), day(5))


def test_201_1_11_termination_overrides_every_suspension_and_cannot_be_lifted(people):
    retail, stale = participant("RETAIL"), participant("RETAIL")
    for status, under in (("suspended", "SR-1"), ("suspended", "SR-1"), ("terminated", "DF-1")):
        changes.set_standing(SYSTEM, NOW, retail, status, under)
    assert (retail.status, retail.suspended_under, holding("RETAIL", "LOAD1").spans) == (
        "terminated",
        [],
        [days(None, 3)],
    )
    assert audited("participant.changed") == [retail.organisation] * 3
    with refused("conflict", "must apply again"):
        changes.set_standing(SYSTEM, NOW, stale, "active", "SR-1")
    assert [queries.is_registered(each) for each in (people.retail, people.genco)] == [False, True]


def test_201_1_6_the_lists_are_in_order_of_id_and_a_participant_s_own_has_only_itself(people):
    for found in (queries.participants(people.auditor), queries.public_participants()):
        assert [each.code for each in found] == ["GENCO", "RETAIL", "TRADER"]
    assert [each.code for each in queries.participants(people.retail)] == ["RETAIL"]
    assert [each.asset.code for each in queries.public_holdings()] == ["GEN1", "LOAD1", "TRD+", "TRD-"]
    changes.end_holding(SYSTEM, NOW, holding("GENCO", "GEN1"), day(4))
    changes.start_holding(SYSTEM, NOW, participant("GENCO"), Asset.objects.get(code="GEN1"), day(9))
    found = [
        (each.asset, each.is_metered, each.is_held_on(day(4)), each.is_held_on(day(5)))
        for each in queries.register().values()
    ]
    assert found[:3] == [("GEN1", True, True, False), ("LOAD1", True, True, True), ("TRD+", False, True, True)]


def test_registration_and_settlement_staff_keep_billing_details_and_the_asset_list(people, tmp_path):
    details = {"name": "Renamed Inc.", "address": "", "gst_number": "", "gst_exempt": True}

    def rename(actor):
        set_billing_details(actor=actor, now=NOW, participant=participant("RETAIL"), **details)

    for act in (rename, loading("assets", tmp_path, ASSETS, NOW)):
        assert who_may(people, act) == {"iso_registration", "iso_settlement"}
    for _ in range(2):
        rename(people.registration)
    assert (participant("RETAIL").organisation.gst_exempt, audited("participant.changed")) == (
        True,
        [people.retail.organisation],
    )


def test_an_id_with_several_names_takes_the_commonest_on_its_active_assets(load):
    rows = [("Old", "Retired")] * 3 + [("Alpha", "Active")] + [("Beta", "Active")] * 2
    text = "".join(
        f"\nUnit,U{n},Source,{status},{name},ONE,,{'yes' if n == 5 else ''}" for n, (name, status) in enumerate(rows)
    )
    others = "A,A,Sink,Retired,X,TWO,,\nB,B,Sink,Retired,W,TWO,,\nC,C,Sink,Active,Z,THREE,,"
    outcome = load("assets", f"{ASSET_HEADER},GST Exempt{text}\n{others}")
    organisations = [participant(code).organisation for code in ("ONE", "TWO")]
    assert [(each.name, each.gst_exempt) for each in organisations] == [("Beta", True), ("W", False)]
    assert outcome.warnings == ["IDs with several names take the one on most of their active assets: ONE, TWO."]
    assert (outcome.side_effects, audited("participant.changed")) == (["Registers 3 participants: ONE, TWO, THREE"], [])


def test_a_reloaded_list_says_and_audits_what_it_changes_in_participants_and_assets(load):
    load("assets", ASSETS)
    header = f"{ASSET_HEADER},Start Date,End Date"
    rows = (
        f"Example Plant,GEN1,Sink,{each}"
        for each in ("Inactive,Renamed Ltd.,GENCO,,2025-02-10,", "Active,Renamed Ltd.,GENCO,,,2025-02-01")
    )
    outcome = load("assets", "\n".join([header, *rows]))
    assert outcome.side_effects == [
        "Changes participant GENCO: name Example Generation Ltd. → Renamed Ltd.",
        "Changes asset GEN1: direction source → sink; kind generator → blank",
    ]
    assert outcome.warnings == ["GEN1 becomes a sink, which reverses its amounts in later runs."]
    assert (audited("participant.changed"), audited("asset.changed")) == ([participant("GENCO").organisation], [None])
    plant = holding("GENCO", "GEN1")
    assert (plant.status, plant.spans) == ("inactive", [days(None, 1), days(10, None)])
    assert AuditEntry.objects.filter(action="holding.changed").count() == 1
