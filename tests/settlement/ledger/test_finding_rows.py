"""Finding an account by its ID, and filtering staff's lists."""

import re

import pytest
from django import forms

from iso_core.accounts.models import Organisation
from iso_core.audit.operations import change
from registration.participants.models import Participant
from settlement.ledger.filters import ItemFilter, ReceiptFilter
from settlement.ledger.models import OpenItem, Payment
from settlement.ledger.naming import AccountColumn, AccountField, account_list, find_account
from tests.settlement.ledger.books import owe
from tests.settlement.ledger.receipts import CENT, march, row


def kept(filters, model, **asked):
    found = filters(asked, model.objects.order_by("reference"))
    assert found.is_valid(), found.errors
    return " ".join(each.reference.removeprefix("LS-00000") for each in found.qs)


def test_each_flag_of_the_receipts_keeps_its_rows_or_all_the_others(people):
    row("A", 5, unapplied=5), row("B", 5, kind="bank_entry"), row("C", 5, status="voided")
    row("D", 5, who=people.retail, unapplied=CENT), row("E", 5, who=people.genco, cleared_date=march(25))
    for flag, yes, no in (("unmatched", "A", "B C D E"), ("left_over", "D", "A B C E"), ("cleared", "E", "A B C D")):
        assert [kept(ReceiptFilter, Payment, **{flag: each}) for each in ("true", "false")] == [yes, no]
    assert kept(ReceiptFilter, Payment, account="genco") == "E"


def test_items_are_settled_payable_or_withheld_by_what_is_outstanding(people):
    owe(people.retail, 1, CENT), owe(people.genco, 2, -CENT), owe(people.genco, 3, -CENT, withheld_because="In doubt")
    change(owe(people.genco, 4, -5, withheld_because="Was in doubt"), outstanding=0)
    assert [kept(ItemFilter, OpenItem, **{each: "true"}) for each in ("settled", "payable", "withheld")] == [
        "4",
        "2 3",
        "3",
    ]


def test_an_account_is_found_by_its_exact_id_then_in_any_case_then_by_its_reference(people, organisation):
    lower = Participant.objects.create(
        code="retail", organisation=Organisation.objects.create(name="Lower")
    ).organisation
    assert (find_account(" retail "), find_account("RETAIL")) == (lower, people.retail.organisation)
    assert (find_account("trader"), find_account(organisation.reference.lower())) == (
        people.trader.organisation,
        organisation,
    )
    assert find_account(organisation.name) is None


def test_the_box_offers_every_id_by_name_and_takes_only_an_id(people, organisation):
    offered = re.findall('<option value="(.*?)">', account_list("account"))
    assert offered == ["GENCO", organisation.reference, "RETAIL", "TRADER"]
    field = AccountField(required=False)
    assert (field.label, field.help_text[:16], field.max_length) == ("Account", "A participant ID", 200)
    box = field.widget.render("account", "", {"id": "own"})
    assert 'id="own"' in box and 'list="account-ids"' in box
    assert (field.clean(""), field.clean("GENCO"), field.clean(organisation)) == (
        None,
        people.genco.organisation,
        organisation,
    )
    with pytest.raises(forms.ValidationError, match="A name will not do"):
        field.clean(organisation.name)
    column = AccountColumn()
    assert (column.verbose_name, column.value(people.genco.organisation)) == (
        "Account",
        "Example Generation Ltd. (GENCO)",
    )
