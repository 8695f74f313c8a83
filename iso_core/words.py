"""Small helpers for sentences that people read."""

from collections.abc import Sequence


def count_of(number: int, noun: str, plural: str = "") -> str:
    """Such as "1 holding" or "1,541 holdings"."""
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def some_of(items: Sequence[str], most: int = 5, joiner: str = ", ") -> str:
    """The first few items, and how many more there are."""
    shown = joiner.join(items[:most])
    return shown if len(items) <= most else f"{shown} and {len(items) - most:,} more"


def cited(section: str) -> str:
    """Such as "Rule 103.4(20)". A part of the tariff names itself, as "Tariff 9.2" and "DTS 3" do."""
    return f"Rule {section}" if section[:1].isdigit() else section
