"""Which limits, securities and months count toward a position, and when they are read again."""

from datetime import date
from decimal import Decimal

from iso_core.cases.models import Case
from iso_core.cases.operations import open_case
from settlement.credit.cover import Cover, remembered_cover
from settlement.credit.models import CreditFile, CreditLimit, InformationRequest, Security
from settlement.credit.queries import repeated_securities
from settlement.credit.volumes import Volumes
from settlement.credit.workflows import INFORMATION, LIMIT, SECURITY
from tests.conftest import SYSTEM
from tests.market import ASSETS, FEBRUARY, NSI_HEADER, volumes
from tests.settlement.checks import participant
from tests.settlement.credit.example import NOW, TODAY

JANUARY = FEBRUARY.shifted(-1)


def limit(organisation, amount, state="granted"):
    case = CreditLimit(organisation=organisation, title="A limit", requested=amount, amount=amount, rated=organisation)
    return open_case(SYSTEM, NOW, LIMIT, case, state=state)


def letter(organisation, amount, state="held", **terms):
    case = Security(organisation=organisation, title="A letter", form="letter_of_credit", amount=amount, **terms)
    return open_case(SYSTEM, NOW, SECURITY, case, state=state)


def test_103_3_2_granted_limits_and_held_security_count_oldest_first_through_their_last_day(organisation):
    CreditFile.objects.create(organisation=organisation, proxy_limit=Decimal("1.50"))
    for amount, state in ((1, "granted"), (2, "granted"), (90, "recommended")):
        limit(organisation, amount, state)
    letter(organisation, 4, expiry_date=TODAY)
    letter(organisation, 8, "amending", new_amount=90)
    letter(organisation, 90, dishonoured_date=TODAY)
    letter(organisation, 90, expiry_date=date(2025, 3, 2))
    letter(organisation, 90, "submitted")
    cover = Cover(TODAY)
    assert [each.amount for each in cover.counted[organisation.pk]] == [1, 2, 4, 8, 0]
    assert cover.ceiling(organisation.pk) == 3


def test_cover_is_read_again_when_a_security_s_state_changes_and_not_for_another_kind_of_case(organisation):
    case, before = letter(organisation, 1), remembered_cover(TODAY)
    request = InformationRequest(organisation=organisation, title="Accounts", wanted="Accounts", due_date=TODAY)
    open_case(SYSTEM, NOW, INFORMATION, request)
    assert remembered_cover(TODAY) is before
    Case.objects.filter(pk=case.pk).update(state="released")
    assert (before.cases, remembered_cover(TODAY).cases) == ([case], [])


def test_only_open_copies_of_an_instrument_are_listed_as_repeats_oldest_first(organisation):
    first, second, released, _ = (
        letter(organisation, 1, issuer="Example Bank", reference=reference) for reference in ("A", "A", "B", "B")
    )
    Case.objects.filter(pk=released.pk).update(state="released", closed_at=NOW)
    assert repeated_securities(SYSTEM) == [[first, second]]


def test_a_month_stops_counting_when_the_month_before_shows_that_two_in_three_holdings_are_unread(load):
    load("assets", ASSETS)
    load("volumes", volumes(FEBRUARY.hours, {"RETAIL,LOAD1": 1}))
    assert Volumes(TODAY).periods == [FEBRUARY]
    load("volumes", volumes(JANUARY.hours, {"RETAIL,LOAD1": 1, "GENCO,GEN1": 1, "TRADER,TRD+": 1}))
    assert Volumes(TODAY).periods == [JANUARY]


def test_a_percentage_ahead_follows_a_corrected_reading(load):
    load("assets", ASSETS)
    load("nsis", f"{NSI_HEADER}\nDeal,GENCO,GEN1,RETAIL,LOAD1,,50,2025-03-03,01,2025-03-03,01\n")
    for hours, mwh in ((FEBRUARY.hours, 10), (FEBRUARY.hours[:1], 30)):
        load("volumes", volumes(hours, {"GENCO,GEN1": mwh}))
        assert Volumes(TODAY).bought_ahead()[participant("RETAIL").pk] == mwh / 2
