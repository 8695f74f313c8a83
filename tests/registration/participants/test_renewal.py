"""The yearly renewal of registrations, and its fees (201.1(12) and 103.6(4))."""

from datetime import timedelta

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import Token
from iso_core.people.membership import remove_user
from iso_core.people.tokens import issue_token
from registration.participants.models import Holding, Participant, Renewal, Tenure
from registration.participants.renewal import renew_in_january, renew_registrations
from tests.conftest import on
from tests.iso_core.people.helpers import also_in
from tests.settlement.checks import SECOND, audited, locks, run_schedule, told, undone

MIDNIGHT = on("2026-01-01", "00:00")


def renewed(year=2026):
    return sorted(Renewal.objects.filter(year=year).values_list("participant__code", flat=True))


def test_201_1_12_registrations_are_renewed_in_january_once_a_year_with_notice(people):
    for now in (MIDNIGHT - SECOND, on("2026-02-01")):
        renew_in_january(now=now)
    assert not Renewal.objects.exists()
    assert run_schedule("renew registrations", MIDNIGHT) == timedelta(hours=1)
    assert locks(lambda: renew_in_january(now=on("2026-01-31")))[0] == "renewals"
    assert renewed() == told("registration.renewed") == ["GENCO", "RETAIL", "TRADER"]
    assert audited("registrations.renewed") == [None]
    renew_in_january(now=on("2027-01-01"))
    assert renewed(2027) == renewed()


def test_201_1_12_only_those_registered_before_the_year_and_staying_into_it_are_renewed(people):
    def is_renewed(status="active", tenure=None, **dates):
        with undone():
            Participant.objects.filter(code="RETAIL").update(**{"registered_date": None, **dates})
            Holding.objects.filter(asset__code="LOAD1").update(status=status)
            Tenure.objects.filter(holding__asset__code="LOAD1").update(**{"end_date": None, **(tenure or {})})
            renew_registrations(now=MIDNIGHT, year=2026)
            return "RETAIL" in renewed()

    assert [is_renewed(registered_date=day) for day in ("2025-12-31", "2026-01-01")] == [True, False]
    assert [is_renewed(last_date=day) for day in ("2025-12-31", "2026-01-01")] == [False, True]
    # Opening data has no date of registration, so it goes by whether an asset was in use as the year ended.
    assert [is_renewed(tenure={"end_date": day}) for day in ("2025-12-30", "2025-12-31")] == [False, True]
    assert [is_renewed("retired"), is_renewed("retired", registered_date="2025-01-01")] == [False, True]


def test_103_6_4_a_certificate_fee_is_for_each_token_that_is_live_as_the_year_begins(people):
    issue_token(actor=people.retail, now=on("2025-12-01"), name="System", roles=["read_only"], days=90)

    def certificates(**times):
        with undone():
            Token.objects.update(**times)
            renew_registrations(now=on("2026-01-05"), year=2026)
            return sum(Renewal.objects.values_list("certificates", flat=True))

    assert [certificates(created_at=at) for at in (MIDNIGHT - SECOND, MIDNIGHT)] == [1, 0]
    assert [certificates(expires_at=at) for at in (MIDNIGHT, MIDNIGHT + SECOND)] == [0, 1]
    assert [certificates(revoked_at=at) for at in (MIDNIGHT - SECOND, MIDNIGHT)] == [0, 1]


def test_103_6_4_a_certificate_fee_is_charged_to_the_tokens_own_organisation(people):
    at_retail = also_in(people.genco, people.retail, "administrator")
    issue_token(actor=at_retail, now=on("2025-12-01"), name="System", roles=["read_only"], days=90)
    renew_registrations(now=on("2026-01-05"), year=2026)
    assert dict(Renewal.objects.values_list("participant__code", "certificates")) == {
        "GENCO": 0,
        "RETAIL": 1,
        "TRADER": 0,
    }


def test_103_6_4_a_token_of_somebody_who_leaves_before_the_renewal_is_run_is_still_charged(people, member):
    leaver = member(people.retail.organisation, "administrator")
    issue_token(actor=Actor.of(leaver), now=on("2025-12-01"), name="System", roles=["read_only"], days=90)
    remove_user(actor=people.retail, now=on("2026-01-02"), user=leaver)
    renew_registrations(now=on("2026-01-05"), year=2026)
    assert Renewal.objects.get(participant__code="RETAIL").certificates == 1
