"""The tabs of **Going live**."""

from iso_core.desks.sections import Section
from settlement.opening.billed_desk import BILLED

section = Section("opening")
section.add("Billed elsewhere", BILLED)
