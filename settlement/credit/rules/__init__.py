"""The arithmetic of 103.3."""
