"""Released names, which now live in settlement.defaults.forms."""

from settlement.defaults.forms import AccelerationForm as AccelerationForm
from settlement.defaults.forms import CostsForm as CostsForm
from settlement.defaults.forms import RealisingForm as RealisingForm
from settlement.defaults.forms import SuspensionForm as SuspensionForm
