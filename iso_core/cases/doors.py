"""Released names, which `iso_core.cases.declaring` has replaced."""

from iso_core.cases.released import Doors as Doors
from iso_core.cases.released import Opening as Opening
from iso_core.cases.released import Step as Step
from iso_core.cases.released import all_doors as all_doors
from iso_core.cases.released import offered_openings as offered_openings
