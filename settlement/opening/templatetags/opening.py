"""What other apps' pages show while a market is being taken over."""

from django import template

from settlement.opening.setup.files import files_to_come
from settlement.opening.window import first_issue

register = template.Library()


@register.inclusion_tag("opening/files_alert.html")
def opening_files_alert() -> dict[str, object]:
    """Warn of the opening files that could not be loaded once the first statements were out."""
    return {"titles": files_to_come()}


@register.simple_tag
def is_setup_step(kind: str) -> bool:
    """Return whether a kind of file that is not opening data is, for now, a step on the Set-up page."""
    return kind in ("assets", "rates") and not first_issue()
