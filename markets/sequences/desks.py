"""The checklists are tabs of dispatch, with a page for each of their actions."""

from iso_core.actions.views import page
from markets.dispatch.desks import section
from markets.sequences import views
from markets.sequences.actions import ACTIONS

section.page("Shortfall", "shortfall", "dispatch/shortfall/", views.shortfall)
section.page("Surplus", "surplus", "dispatch/surplus/", views.surplus)
for checklist, actions in ACTIONS.items():
    for name, action in actions.items():
        section.page("", f"{checklist}-{name}", f"dispatch/{checklist}/{name}/", page(action))
