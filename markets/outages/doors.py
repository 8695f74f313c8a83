"""Released names, which now live in markets.outages.actions."""

from markets.outages.actions import AttestationForm as AttestationForm
from markets.outages.actions import DirectionForm as DirectionForm
from markets.outages.actions import OutageForm as OutageForm
from markets.outages.actions import OutageTermsForm as OutageTermsForm
