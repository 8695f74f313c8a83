"""Proposing, accepting, declining and withdrawing an instruction (103.5(3))."""

from datetime import date, timedelta
from decimal import Decimal
from functools import partial

import pytest

from iso_core.accounts.actors import STRANGER
from iso_core.errors import Refusal
from iso_core.files import ReadOptions, Source
from iso_core.intervals import first_hour
from registration.participants.models import Holding, Tenure
from settlement.nsi import operations, queries
from settlement.nsi.models import Instruction
from settlement.nsi.rules import highest_total_percent, hours_in_effect
from tests.conftest import on
from tests.market import NSI_HEADER
from tests.settlement.checks import (
    TRADERS,
    audited,
    deadlines,
    due,
    fresh,
    loading,
    refused,
    run_schedule,
    told,
    undone,
    who_may,
)
from tests.settlement.credit.example import NOW
from tests.settlement.nsi.test_operations import PARTIES, YEAR, propose, registered

GATE, APRIL = on("2025-03-03", "23:40"), "2025-04-01,01,2025-04-30,24"
TO_TRADER = {"buyer_code": "TRADER", "sink_code": "TRD+"}


def draft(actor, **terms):
    return operations.draft(
        actor=actor, now=NOW, **{"name": "Deal", "hours": YEAR, "mwh": Decimal(5), **PARTIES, **terms}
    )


def test_103_5_3_a_party_s_traders_propose_and_withdraw_and_the_other_party_s_accept_or_decline(people):
    assert who_may(people, draft, people.genco, people.trader) == TRADERS
    unsaved, instruction = draft(people.genco, name="Other"), propose(people.retail)
    with refused("forbidden"):
        operations.submit(actor=people.retail, now=NOW, instruction=unsaved)
    for operation, party, other in (
        (operations.accept, people.genco, people.retail),
        (operations.decline, people.genco, people.retail),
        (operations.withdraw, people.retail, people.genco),
    ):
        act = partial(operation, now=NOW, instruction=instruction)
        assert who_may(people, lambda actor, act=act: act(actor=actor), party, other) == TRADERS


def test_both_parties_hear_of_each_step_and_a_proposal_is_answered_once_by_its_gate(people):
    for name, operation, actor, status, outcome in (
        ("A", operations.accept, people.retail, "registered", "met"),
        ("B", operations.decline, people.retail, "declined", "met"),
        ("C", operations.withdraw, people.genco, "withdrawn", "cancelled"),
    ):
        instruction = propose(people.genco, name=name)
        stale = fresh(instruction)
        assert due(instruction.number, "accept") == GATE
        operation(actor=actor, now=NOW, instruction=instruction)
        assert (fresh(instruction).status, deadlines(instruction.number, NOW)) == (status, {"accept": outcome})
        assert told(f"instruction.{status}") == ["GENCO", "RETAIL"]
        assert set(audited(f"instruction.{status}")) == {people.genco.organisation, people.retail.organisation}
        with refused("conflict", f"already {status}"):
            operations.decline(actor=people.retail, now=NOW, instruction=stale)
    assert len(told("instruction.proposed")) == 6


def test_103_5_3_1_d_it_has_one_quantity_some_hours_and_a_source_and_a_sink_that_the_parties_hold(people):
    for terms, code in (
        ({"percent": Decimal(5)}, "bad_terms"),
        ({"mwh": None}, "bad_terms"),
        ({"hours": YEAR[:0]}, "bad_terms"),
        ({"source_code": "TRD-"}, "not_held"),
        ({"buyer_code": "TRADER"}, "not_held"),
        ({"buyer_code": "TRADER", "sink_code": "TRD-"}, "not_held"),
    ):
        with refused(code):
            draft(people.genco, **terms)
    assert str(draft(people.genco, buyer_code="retail", sink_code="load1").sink) == "RETAIL/LOAD1"


def test_103_5_3_1_c_one_asset_is_metered_and_both_are_active_and_held_throughout(people):
    assert draft(people.genco, **TO_TRADER).buyer == people.trader.organisation
    with refused("not_eligible", "must be metered"):
        draft(people.trader, seller_code="TRADER", source_code="TRD-", **TO_TRADER)
    for spoil in (
        lambda: Holding.objects.filter(asset__code="LOAD1").update(status="inactive"),
        lambda: Tenure.objects.filter(holding__asset__code="LOAD1").update(end_date=date(2025, 12, 30)),
    ):
        with undone(), refused("not_eligible", "RETAIL/LOAD1 is not active and held"):
            spoil()
            draft(people.genco)


def test_an_instruction_between_a_participant_s_own_assets_is_registered_at_once(people, load):
    load(
        "assets", "Asset Name,Asset ID,Asset Type,Status,Participant Name,Participant\nPump,PUMP,Sink,Active,G,GENCO\n"
    )
    instruction = propose(people.genco, buyer_code="GENCO", sink_code="PUMP")
    assert (instruction.status, told("instruction.proposed"), deadlines(instruction.number, NOW)) == (
        "registered",
        [],
        {},
    )


def test_only_a_live_instruction_with_the_same_name_parties_and_first_hour_is_a_repeat(people):
    first = propose(people.genco)
    with refused("conflict", "same name"):
        propose(people.retail)
    propose(people.genco, hours=YEAR[1:])
    propose(people.genco, **TO_TRADER)
    operations.withdraw(actor=people.genco, now=NOW, instruction=first)
    Instruction.objects.filter(pk=registered(people).pk).update(deregistered_hour=YEAR[0])
    assert propose(people.genco).number == "NSI-000005"


def test_only_proposals_whose_gate_has_closed_lapse_and_the_scheduler_looks_every_minute(people):
    made = [propose(people.genco), propose(people.genco, hours=YEAR[1:]), registered(people, name="Agreed")]
    assert run_schedule("lapse instructions", on("2025-03-03", "23:41")) == timedelta(minutes=1)
    assert [fresh(each).status for each in made] == ["lapsed", "proposed", "registered"]


def test_a_trader_s_file_holds_at_most_500_instructions_and_each_bad_row_is_named(people, tmp_path):
    def submit(actor, *rows):
        (file := tmp_path / "deals.csv").write_text("\n".join([NSI_HEADER, *rows]))
        return operations.submit_file(actor=actor, now=NOW, source=Source(file.name, file), options=ReadOptions())

    good = f"A,GENCO,GEN1,RETAIL,LOAD1,5,,{APRIL}"
    with refused("forbidden"):
        submit(people.settlement, good)
    with refused("too_large"):
        submit(people.genco, *(f"{n}{good}" for n in range(501)))
    with pytest.raises(Refusal, match=r"Row 3.*holds no sink asset LOAD9"):
        submit(people.genco, good, f"B,GENCO,GEN1,RETAIL,LOAD9,5,,{APRIL}")
    assert [each.name for each in submit(people.genco, good)] == ["A"]


def test_103_1_an_instruction_s_effect_on_security_is_for_its_parties_and_a_percentage_waits_for_the_seller(
    people, load
):
    load("pool-prices", "date,he,price\n2025-03-01,1,10\n")
    effect = operations.effect_on(people.genco, NOW, instruction := draft(people.genco, hours=YEAR[:3]))
    assert (effect.before, effect.after, effect.held, effect.shortfall) == (0, 150, 0, 150)
    assert operations.effect_on(people.retail, NOW, instruction).shortfall == 0
    for outsider in (people.trader, people.credit):
        with refused("forbidden"):
            operations.effect_on(outsider, NOW, instruction)
    share = {"mwh": None, "percent": Decimal(10)}
    with refused("confidential"):
        operations.effect_on(people.retail, NOW, draft(people.retail, **share))
    assert operations.effect_on(people.retail, NOW, draft(people.genco, **share)).after == 0


def test_103_1_only_its_parties_and_staff_see_an_instruction(people):
    first, second = propose(people.genco), propose(people.genco, **TO_TRADER)
    readers = (people.auditor, people.genco, people.retail, people.trader, STRANGER)
    assert [list(queries.instructions(each)) for each in readers] == [
        [second, first],
        [second, first],
        [first],
        [second],
        [],
    ]


def test_an_instruction_is_in_force_from_its_first_hour_to_its_last_once_registered(people):
    first, second = (registered(people, hours=YEAR[1:3], name=name) for name in "AB")
    propose(people.genco)
    assert [list(queries.in_force(YEAR[at : at + 1])) for at in range(4)] == [[], [first, second], [first, second], []]


def test_percentages_add_up_only_in_the_hours_that_they_share():
    shares = [(range(5), Decimal(60)), (range(5, 9), Decimal(70)), (range(8, 12), Decimal(5))]
    assert (highest_total_percent(shares), highest_total_percent([])) == (75, 0)
    assert hours_in_effect([range(4), range(6, 9)], [range(5, 8)]) == [range(6, 8)]


def test_a_seller_is_warned_when_its_registered_percentages_and_a_proposal_pass_100(people):
    share = partial(dict, mwh=None)
    old = registered(people, **share(name="A", percent=Decimal(60)))
    registered(people, **share(name="B", percent=Decimal(40)))
    registered(people, name="Block")
    extra = propose(people.genco, **share(name="C", percent=Decimal("0.5")))
    assert queries.oversold({old.source_id}) == []
    assert queries.oversold({old.source_id}, extra) == ["Instructions take up to 100.50% of GENCO/GEN1."]
    assert queries.oversold(set(), extra) == []
    extra.replaces = old
    assert queries.oversold({old.source_id}, extra) == []


def test_settlement_staff_load_instructions_and_hear_of_hours_and_shares_that_will_count_for_nothing(
    people, load, tmp_path
):
    deal = f"{NSI_HEADER}\nDeal,GENCO,GEN1,RETAIL,LOAD1,5,,{APRIL}\n"
    assert who_may(people, loading("nsis", tmp_path, deal, NOW)) == {"iso_settlement"}
    proposal = propose(people.genco, hours=range(first_hour(date(2025, 4, 1)), YEAR.stop))
    assert (load("nsis", deal).warnings, fresh(proposal).status) == ([], "proposed")
    assert load("nsis", f"{NSI_HEADER}\nShare,TRADER,TRD-,RETAIL,LOAD1,,5,{APRIL}\n").warnings == [
        "Row 2: Share is a share of TRD-, which has no meter."
    ]
    Tenure.objects.filter(holding__asset__code="GEN1").update(end_date=date(2025, 4, 10))
    assert load("nsis", deal.replace(",5,", ",6,")).warnings == [
        "Row 2: Deal applies only while both parties hold their assets."
    ]
    assert [each.mwh for each in queries.current_versions(people.genco)] == [6, 5]
    for start, cause in (("2025-04-11", "never held at the same time"), ("2025-05-01", "not registered as holding")):
        Tenure.objects.filter(holding__asset__code="LOAD1").update(start_date=start)
        with pytest.raises(Refusal, match=cause):
            load("nsis", deal)
