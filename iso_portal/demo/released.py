"""Released names that the demo no longer uses."""

AVAILABLE_PERCENT = {"wind": 40, "solar": 15}
