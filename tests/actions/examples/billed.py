from settlement.statements.models import BilledElsewhere
from tests.actions.harness import Ask, example
from tests.market import ASSETS

KEEPERS = {"iso_settlement", "iso_administrator"}


def _billed(load):
    load("assets", ASSETS)
    load("billed", "participant,period,asset,code,amount\nGENCO,2025-01,GEN1,energy_supplied,-100.00\n")
    return BilledElsewhere.objects.get()


@example("billed-elsewhere.remove", may=KEEPERS)
def _(load):
    return Ask(_billed(load))


@example("billed-elsewhere.remove-month", may=KEEPERS)
def _(load):
    return Ask(None, {"period": str(_billed(load).period)})
