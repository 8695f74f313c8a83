"""Public data in the shapes that the AESO gives it, so that its existing clients only change their base address."""
