"""Released names, which now live in markets.compliance.actions."""

from markets.compliance.forms import ClosingForm as ClosingForm
from markets.compliance.forms import ComplaintForm as ComplaintForm
from markets.compliance.forms import InformationRequestForm as InformationRequestForm
from markets.compliance.forms import InquiryForm as InquiryForm
from markets.compliance.forms import ReferralForm as ReferralForm
