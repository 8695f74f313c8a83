"""The codes that the portal's accounts have in the ISO's own general ledger."""

import re
from datetime import datetime
from typing import NamedTuple

from django.db import transaction

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.audit.operations import change, record
from iso_core.db import lock
from iso_core.errors import Refusal
from settlement.books.chart import CHART
from settlement.books.models import LedgerCode


class CodedAccount(NamedTuple):
    account: str
    title: str
    code: str


def coded_accounts() -> list[CodedAccount]:
    """Return every account in the chart, with its code if it has one."""
    codes = dict(LedgerCode.objects.values_list("account", "code"))
    return [CodedAccount(key, title, codes.get(key, "")) for key, title in CHART.items()]


@transaction.atomic
def set_code(*, actor: Actor, now: datetime, account: str, code: str = "") -> CodedAccount:
    """Give an account its general-ledger code. An empty code takes it away, and several accounts may share one."""
    actor.require(Role.ISO_SETTLEMENT)
    if account not in CHART:
        raise Refusal(f"There is no account '{account}'. The accounts are {', '.join(CHART)}.", code="unknown_account")
    if code and not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9 ._:/-]{0,39}", code):
        message = "A code is up to 40 letters, digits, spaces and . _ : / -, and starts with a letter or a digit."
        raise Refusal(message, code="bad_code")
    lock("ledger codes")
    stored, _ = LedgerCode.objects.get_or_create(account=account)
    if changes := change(stored, code=code):
        summary = f"The general-ledger code of “{CHART[account]}” is now {code or 'empty'}"
        record(actor, now, "books.code_set", summary, stored, changes=changes)
    return CodedAccount(account, CHART[account], code)
