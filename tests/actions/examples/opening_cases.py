"""Cases from an earlier system: those who work on the kind, and the administrator, take a mistaken one out."""

from registration.waivers.models import Waiver
from settlement.disputes.models import Dispute
from tests.actions.harness import SETTLERS, Ask, example
from tests.settlement.opening.scenes_of_cases import DISPUTE, WAIVER, file_of, take_over

WHY = {"reason": "It was loaded by mistake."}


@example("start.earlier-bill", may=SETTLERS)
def _(load):
    take_over(load)
    return Ask(data={"period": "2025-02", "asset": "GEN1", "code": "energy_supplied", "basis": "Our meter read more."})


@example("opening-disputes.take-out", may={"iso_counsel", "iso_settlement", "iso_administrator"})
def _(load):
    take_over(load)
    load("disputes", file_of(DISPUTE))
    return Ask(Dispute.objects.get(), WHY)


@example("opening-waivers.take-out", may={"iso_compliance", "iso_administrator"})
def _(load):
    take_over(load)
    load("waivers", file_of(WAIVER))
    return Ask(Waiver.objects.get(), WHY)
