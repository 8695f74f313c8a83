"""What statements tell `iso_core.rates` about a change of rates: which months are billed, and who pays."""

from iso_core.accounts.models import Organisation
from iso_core.intervals import Period
from iso_core.rates.hooks import issued_periods, trading_charge_payers
from registration.participants.models import Participant
from settlement.statements.elsewhere import months_billed_elsewhere
from settlement.statements.models import Issue


@issued_periods.register
def _issued() -> list[Period]:
    """Return the months that are billed. Those billed elsewhere count once opening data is fixed."""
    issued = [issue.period for issue in Issue.objects.only("period")]
    return issued and issued + months_billed_elsewhere()


@trading_charge_payers.register
def _payers() -> list[Organisation]:
    current = Participant.objects.exclude(status=Participant.Status.TERMINATED).select_related("organisation")
    return [participant.organisation for participant in current]
