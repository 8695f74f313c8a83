"""A released module, whose work is now done in iso_core.people.wiring."""
