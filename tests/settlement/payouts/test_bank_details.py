"""Who gives and approves bank details, who hears of it, and where the number is never found."""

import hashlib
import json

import pytest
from django.apps import apps
from django.db import connection
from django.urls import reverse

from iso_core import encryption
from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.actions.models import SentForm
from iso_core.api.models import Answer
from iso_core.audit.models import AuditEntry
from iso_core.notices.models import Notice
from registration.participants.models import Participant
from settlement.payouts import bank_details
from settlement.payouts.models import BankDetails
from tests.settlement.checks import audited, fresh, refused, told
from tests.settlement.payouts.scenes import ACCOUNT, DAY, NUMBER, approved_details, give, owe, paid_run, queue


def tables_with(text):
    found = []
    with connection.cursor() as cursor:
        for table in {model._meta.db_table for model in apps.get_models() if model._meta.managed}:
            cursor.execute(f"SELECT 1 FROM {table} AS stored WHERE stored::text LIKE %s", [f"%{text}%"])
            found += [table] if cursor.fetchone() else []
    return found


def test_a_change_counts_only_once_approved_and_administrators_hear_of_the_request_and_the_decision(people):
    first = approved_details(people, people.genco)
    second = give(people.genco, account="555 000-1")
    assert (fresh(first).status, second.status, queue(people.approver)) == ("approved", "waiting", ["BD-000002"])
    bank_details.approve_details(actor=people.approver, now=DAY, details=second)
    assert (fresh(first).status, second.in_clear().account, queue(people.approver)) == ("replaced", "5550001", [])
    assert told("bank_details.requested") == told("bank_details.approved") == ["GENCO", "GENCO"]
    notice = Notice.objects.filter(event="bank_details.approved").latest("id")
    assert (notice.roles, notice.subject[-17:]) == (["administrator"], "998-12345 ••••001")


def test_whoever_enters_details_from_a_letter_can_neither_approve_nor_reveal_them(people, staff):
    both = Actor.of(staff(Role.ISO_SETTLEMENT, Role.ISO_APPROVER))
    terms = {"organisation": people.genco.organisation, "letter": "Of 3 March", **ACCOUNT}
    details = bank_details.enter_details(actor=both, now=DAY, **terms)
    for act in (bank_details.approve_details, bank_details.reveal_number):
        with refused("forbidden", "other than whoever entered"):
            act(actor=both, now=DAY, details=details)
    assert bank_details.reveal_number(actor=people.settlement, now=DAY, details=details) == NUMBER
    assert audited("bank_details.revealed") == [people.genco.organisation]
    assert told("bank_details.requested") == ["GENCO"]


@pytest.mark.parametrize(
    "wrong",
    [{"institution": "12"}, {"transit": "1234a"}, {"account": "1234"}, {"account": "0000000"}, {"account": "١٢٣٤٥٦٧"}],
)
def test_what_is_not_a_canadian_account_is_refused_and_the_field_is_named(people, api, wrong):
    with refused("bad_account"):
        give(people.genco, **wrong)
    response = api(people.genco.user).post("/api/v1/bank-details/", ACCOUNT | wrong)
    assert (response.status_code, BankDetails.objects.count()) == (400, 0)
    assert f"The {next(iter(wrong))} number" in response.content.decode()


def test_the_same_details_sent_twice_are_one_request_and_other_details_take_their_place(people):
    first = give(people.genco)
    assert give(people.genco) == first
    second = give(people.genco, transit="22222")
    assert (fresh(first).status, queue(people.settlement)) == ("withdrawn", [second.number])
    with refused("conflict"):
        bank_details.approve_details(actor=people.approver, now=DAY, details=first)


def test_a_rejected_or_withdrawn_change_leaves_the_approved_account_and_a_stop_leaves_none(people):
    first = approved_details(people, people.genco)
    bank_details.reject_details(actor=people.approver, now=DAY, details=give(people.genco), reason="Unconfirmed.")
    bank_details.withdraw_details(actor=people.genco, now=DAY, details=give(people.genco))
    assert (fresh(first).status, queue(people.approver)) == ("approved", [])
    bank_details.stop_details(actor=people.genco, now=DAY, details=first, reason="Closed.")
    assert not BankDetails.objects.filter(status="approved").exists()
    assert (told("bank_details.rejected"), told("bank_details.stopped")) == (["GENCO"], ["GENCO", "ISO"])


def test_a_terminated_participant_can_still_give_its_details(people, client):
    Participant.objects.filter(code="GENCO").update(status="terminated")
    client.force_login(people.genco.user)
    assert client.post(reverse("payouts:give"), ACCOUNT).url == "/bank-details/BD-000001/"


def test_the_number_is_stored_nowhere_in_clear_and_is_shown_only_on_purpose(people, client, api, time_machine):
    time_machine.move_to(DAY)
    client.force_login(people.retail.user)
    client.post(reverse("payouts:give"), ACCOUNT)
    assert not SentForm.objects.exists()
    once = {"headers": {"Idempotency-Key": "1"}}
    given = api(people.genco.user).post("/api/v1/bank-details/", ACCOUNT, **once)
    assert api(people.genco.user).post("/api/v1/bank-details/", ACCOUNT, **once).json() == given.json()
    guess = json.dumps(["/api/v1/bank-details/", people.genco.organisation.pk, ACCOUNT], sort_keys=True)
    assert Answer.objects.get().request_digest != hashlib.sha256(guess.encode()).hexdigest()

    cashier = api(people.settlement.user)
    assert cashier.post("/api/v1/bank-details/BD-000002/reveal/", **once).json() == {"account": NUMBER}
    client.force_login(people.settlement.user)
    revealed = client.post(reverse("payouts:reveal", args=["BD-000002"]))
    assert NUMBER in revealed.text and "no-store" in revealed["Cache-Control"]
    cashier.post("/api/v1/bank-details/BD-000001/reject/", {"reason": f"{NUMBER} is not theirs."})
    cashier.post("/api/v1/bank-details/BD-000002/approve/")
    owe(people.genco, 1, -100)
    run = paid_run(people)
    assert NUMBER.encode() in cashier.post(f"/api/v1/payment-runs/{run}/download/", **once).content

    for path in ("bank-details/", "bank-details/BD-000002/", f"payment-runs/{run}/", f"remittances/{run}-0001/"):
        for text in (client.get(f"/{path}").text, cashier.get(f"/api/v1/{path}").content.decode()):
            assert NUMBER not in text and "••••028" in text, path
    assert tables_with(NUMBER) == []
    assert AuditEntry.objects.filter(action="bank_details.revealed").count() == 2


def test_nobody_sees_another_organisations_details_or_advice(people, client, api):
    approved_details(people, people.genco)
    owe(people.genco, 1, -100)
    advice = f"remittances/{paid_run(people)}-0001/"
    client.force_login(people.retail.user)
    for path in ("bank-details/BD-000001/", advice, f"{advice}pdf/"):
        assert client.get(f"/{path}").status_code == api(people.retail.user).get(f"/api/v1/{path}").status_code == 404
    assert api(people.genco.user).get("/api/v1/payment-runs/").status_code == 403


def test_account_numbers_are_rewritten_under_a_new_key_with_the_other_secrets(people, settings):
    details = give(people.genco)
    assert encryption.count_stored() == 1
    settings.SECRET_KEY, settings.SECRET_KEY_FALLBACKS = "a new key", [settings.SECRET_KEY]
    encryption.rewrite_secrets(encryption.reencrypt)
    settings.SECRET_KEY_FALLBACKS = []
    assert fresh(details).in_clear().account == NUMBER
