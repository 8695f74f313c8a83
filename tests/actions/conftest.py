"""Fixtures that examples ask for by name."""

from tests.iso_core.proposals.conftest import guarded  # noqa: F401
