"""Released names, which now live in markets.compliance.actions."""

from markets.compliance.actions import ClosingForm as ClosingForm
from markets.compliance.actions import ComplaintForm as ComplaintForm
from markets.compliance.actions import InformationRequestForm as InformationRequestForm
from markets.compliance.actions import InquiryForm as InquiryForm
from markets.compliance.actions import ReferralForm as ReferralForm
