"""The parallel run: a month as it is settled here, set against what another system billed for it."""
