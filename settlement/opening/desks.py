"""The tabs of **Going live**."""

from iso_core.desks.sections import Section

section = Section("opening")
