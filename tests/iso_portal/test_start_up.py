"""A mistake in one of the product's own declarations fails the check that the site runs before it starts."""

from dataclasses import replace

import pytest
from django.core.management import call_command
from django.core.management.base import SystemCheckError

from iso_core import registry
from iso_core.actions.declaring import ACTIONS, declare
from iso_core.web import columns
from settlement.ledger.actions import REVERSE, WITHHOLD
from settlement.ledger.tables import JournalTable


def test_a_form_field_that_its_operation_does_not_take_stops_the_site(monkeypatch):
    monkeypatch.setitem(WITHHOLD.form.base_fields, "cause", WITHHOLD.form.base_fields["reason"])
    with pytest.raises(SystemCheckError, match="withhold gives “cause”, which its operation does not take"):
        call_command("check")


def test_a_mistyped_column_stops_the_site(monkeypatch):
    monkeypatch.setitem(JournalTable.base_columns, "reference", columns.Column(accessor="journal__refrence"))
    with pytest.raises(SystemCheckError, match="JournalTable needs “journal__refrence”"):
        call_command("check")


def test_a_second_action_of_the_same_name_stops_the_site():
    before = list(registry.REPEATED_NAMES)
    try:
        declare("ledger", replace(REVERSE, name=WITHHOLD.name))
        with pytest.raises(SystemCheckError, match="withhold” is given to more than one action"):
            call_command("check")
    finally:
        ACTIONS[WITHHOLD.key], registry.REPEATED_NAMES[:] = WITHHOLD, before
