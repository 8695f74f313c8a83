"""One deal is loaded, replaced, de-registered and cancelled in random orders."""

from contextlib import suppress
from decimal import Decimal
from random import Random

import pytest
from django.db import transaction

from iso_core.errors import Refusal
from settlement.nsi.cancelling import cancel
from settlement.nsi.deregistration import end
from settlement.nsi.doubts import doubts
from settlement.nsi.models import Instruction
from tests.settlement.checks import undone
from tests.settlement.credit.example import NOW
from tests.settlement.nsi.test_operations import registered
from tests.settlement.nsi.test_versions import hour, hours, netted, row, stored
from tests.settlement.nsi.test_versions import put as put

STRETCHES = [
    (f"{month:02}-{first}", f"{month:02}-{last}") for month in (4, 6, 9) for first, last in (("01", "14"), ("15", "30"))
]
DAYS = [first for first, _ in STRETCHES]


@pytest.mark.parametrize("seed", range(4))
def test_no_hour_nets_twice_a_repeat_changes_nothing_and_cancelling_undoes_a_load(put, people, seed):
    random = Random(seed)
    for step in range(12):
        first, last = sorted(random.choices(range(len(STRETCHES)), k=2))
        span, mwh = (STRETCHES[first][0], STRETCHES[last][1]), 100 + step
        live = list(Instruction.objects.filter(status="registered").order_by("id"))
        act, before = random.choice(["load", "load", "replace", "end", "cancel"]) if live else "load", netted(*DAYS)
        with suppress(Refusal), transaction.atomic():
            if act == "load":
                put(row(mwh, *span))
            elif act == "replace":
                registered(people, mwh=Decimal(mwh), hours=hours(*span), replaces=random.choice(live))
            elif act == "end":
                end(people.genco, NOW, random.choice(live), hour(span[0]), "")
            else:
                cancel(actor=people.settlement, now=NOW, instruction=random.choice(live), reason="Wrong")
        assert doubts() == []
        if act == "load":
            assert netted(*DAYS)[first : last + 1] == [mwh] * (last + 1 - first)
            state = stored()
            put(row(mwh, *span))
            assert stored() == state
            with undone():
                cancel(actor=people.settlement, now=NOW, instruction=Instruction.objects.get(mwh=mwh), reason="Wrong")
                assert netted(*DAYS) == before
