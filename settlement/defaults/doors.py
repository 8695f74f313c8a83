"""Released names, which now live in settlement.defaults.actions."""

from settlement.defaults.actions import AccelerationForm as AccelerationForm
from settlement.defaults.actions import CostsForm as CostsForm
from settlement.defaults.actions import RealisingForm as RealisingForm
from settlement.defaults.actions import SuspensionForm as SuspensionForm
