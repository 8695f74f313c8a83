"""The tables of credit, a module for each job."""

from settlement.credit.models.assessments import CreditFile as CreditFile
from settlement.credit.models.assessments import CreditLimit as CreditLimit
from settlement.credit.models.assessments import DailyPosition as DailyPosition
from settlement.credit.models.assessments import Rating as Rating
from settlement.credit.models.demands import AdverseChange as AdverseChange
from settlement.credit.models.demands import InformationRequest as InformationRequest
from settlement.credit.models.demands import SecurityDemand as SecurityDemand
from settlement.credit.models.opening import OpeningCover as OpeningCover
from settlement.credit.models.securities import Deposit as Deposit
from settlement.credit.models.securities import Security as Security
from settlement.credit.models.securities import payment_instructions as payment_instructions
