from django import template

from settlement.payouts.iso_account import HOW_TO_SET, iso_account

register = template.Library()


@register.simple_tag
def iso_account_fault() -> str:
    """Return what staff must do about the ISO's own bank details, or "" if they are set."""
    return "" if iso_account() else HOW_TO_SET
