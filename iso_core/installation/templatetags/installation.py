from django import template

from iso_core.installation.queries import iso_details, lacking_from_statements

register = template.Library()


@register.simple_tag
def iso_name() -> str:
    """Return the ISO's name."""
    return iso_details().name


@register.simple_tag
def lacking_iso_details() -> str:
    """Return which of the ISO's details new statements would go without, or ""."""
    iso = iso_details()
    return lacking_from_statements(iso.address, iso.gst_number)
