from decimal import Decimal

from django import forms

from iso_core.accounts.models import Organisation
from iso_core.cases.forms import LongText
from iso_core.intervals import FIRST_YEAR, LAST_YEAR
from iso_core.money import ZERO
from iso_core.web.fields import DateField, EnergyField, MoneyField, PeriodField
from registration.participants.forms import ParticipantField


class TradingChargeForm(forms.Form):
    iso_costs = MoneyField(label="The ISO's energy market costs", min_value=ZERO)
    commission_costs = MoneyField(label="The Commission's", min_value=ZERO)
    surveillance_costs = MoneyField(label="The Market Surveillance Administrator's", min_value=ZERO)
    forecast_mwh = EnergyField(label="Energy forecast to be traded in the year", min_value=Decimal(1))
    effective_date = DateField(label="In force from")


def _agent_known_as(name: str) -> Organisation:
    for lookup in ("reference", "participant__code"):
        if found := Organisation.objects.filter(**{lookup: name.upper()}).first():
            return found
    raise forms.ValidationError("No organisation has that reference or participant ID.")


class LoadSettlementForm(forms.Form):
    year = forms.IntegerField(min_value=FIRST_YEAR, max_value=LAST_YEAR)
    costs = MoneyField(label="Costs to recover, before GST", min_value=Decimal("0.01"))
    volumes = LongText(
        "Each agent's load",
        rows=6,
        help_text="A line each: its participant ID or its organisation's reference, a space, and its MWh.",
    )
    due_date = DateField()

    def clean_volumes(self) -> dict[Organisation, Decimal]:
        volumes = {}
        for line in filter(str.strip, self.cleaned_data["volumes"].splitlines()):
            reference, _, energy = " ".join(line.split()).partition(" ")
            try:
                agent, amount = _agent_known_as(reference), EnergyField(min_value=Decimal(1)).clean(energy)
            except forms.ValidationError as error:
                raise forms.ValidationError(f"“{line}”: {error.messages[0]}") from error
            if agent in volumes:
                raise forms.ValidationError(f"“{line}”: that agent is listed twice.")
            volumes[agent] = amount
        return volumes


class MeteringFaultForm(forms.Form):
    participant = ParticipantField("Participant", or_former=True)
    period = PeriodField()
    reason = forms.CharField(max_length=300, help_text="The metering requirement that it failed to meet.")


class ImbalanceForm(forms.Form):
    reason = LongText("Why the month can be issued as it is", help_text="The approver reads this.")
    seen_run = forms.IntegerField(
        required=False,
        min_value=1,
        max_value=10**15,
        widget=forms.HiddenInput,
        help_text="The ID of the run that you judged. It is refused if the imbalance is no longer that run's.",
    )


class WithdrawalForm(forms.Form):
    reason = LongText("Why it is withdrawn")
