"""Released names, which now live in markets.outages.actions."""

from markets.outages.forms import AttestationForm as AttestationForm
from markets.outages.forms import DirectionForm as DirectionForm
from markets.outages.forms import OutageForm as OutageForm
from markets.outages.forms import OutageTermsForm as OutageTermsForm
