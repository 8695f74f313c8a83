"""The Set-up page, and the pages of its actions."""

from django.http import HttpResponse
from django.shortcuts import render

from iso_core.accounts.roles import STAFF
from iso_core.actions.views import page
from iso_core.business_days.queries import business_calendar
from iso_core.desks.sections import SECTIONS, Section
from iso_core.intervals import local_date
from iso_core.web.access import Request, allow
from settlement.opening.setup import actions
from settlement.opening.setup.steps import Setup, Status, Step, setup_for

_ACTIONS = (
    actions.SET_DETAILS,
    actions.SET_BANK_ACCOUNT,
    actions.SET_MAIL_SERVER,
    actions.FORGET_MAIL_SERVER,
    actions.TEST_MAIL,
    actions.SET_FIRST_PERIOD,
    actions.CLEAR_FIRST_PERIOD,
    actions.SKIP_FILE,
    actions.EXPECT_FILE,
)


def add_setup(section: Section) -> None:
    """Add the Set-up tab to a section, and a page for each of its actions."""
    section.page("Set-up", "setup", "going-live/setup/", setup_page)
    for action in _ACTIONS:
        slug = action.name.replace("_", "-")
        section.page("", f"setup-{slug}", f"going-live/setup/{slug}/", page(action))


@allow(*STAFF)
def setup_page(request: Request) -> HttpResponse:
    actor, today = request.actor, local_date(request.now)
    setup = setup_for(actor, today)
    current, tabs = setup.next_for(actor), dict(SECTIONS["opening"].tabs)

    def shown(steps: list[Step]) -> list[dict[str, object]]:
        return [
            {
                "step": step,
                "state": _state(step, current),
                "is_mine": actor.has(*step.roles),
                "tone": "small primary" if step is current else "small",
            }
            for step in steps
        ]

    context = {
        "setup": setup,
        "groups": [(title, note, shown(steps)) for title, note, steps in _groups(setup) if steps],
        "is_administrator": actions.administrators.admits(actor),
        "dates": setup.first_period and business_calendar().settlement_dates(setup.first_period),
        "today": today,
        "parallel_run": tabs.get("Parallel run"),
        "contacts": tabs.get("Contacts"),
        "unheard": tabs.get("Who would not hear"),
    }
    return render(request, "opening/setup.html", context)


def _groups(setup: Setup) -> list[tuple[str, str, list[Step]]]:
    """Return each card's title, note and steps. Once statements are out, only the files that were loaded are listed."""
    files = [step for step in setup.files if step.status == Status.DONE or not setup.is_live]
    note = (
        "What the earlier system holds. Check each file's control totals against it, and load it again to correct it."
    )
    return [
        (
            "The ISO",
            "" if setup.is_live else "Set up mail before you invite anybody, as invitations go by e-mail.",
            setup.iso,
        ),
        ("The market", "", setup.market),
        ("Opening data", "Statements are out, so files no longer change it." if setup.is_live else note, files),
    ]


def _state(step: Step, current: Step | None) -> str:
    """Return how the timeline marks a step."""
    if step.has_failed:
        return "blocked"
    if step.is_missing:
        return "current" if step is current else "todo"
    return "note" if step.status == Status.NOT_NEEDED else "done"
