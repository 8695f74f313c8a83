from iso_core.accounts.roles import MEMBERS, Role
from iso_core.actions.declaring import Action, Attempt, Page
from iso_core.desks.sections import Desk, Section
from iso_core.web.access import allow
from markets.facilities.access import traders
from markets.outages import queries, submissions, views
from markets.outages.tables import SubmissionTable


def _what_is_submitted(attempt: Attempt) -> str:
    organisation = attempt.actor.organisation
    planned = submissions.planned_outages(organisation, attempt.now) if organisation else []
    listed = " ".join(planned) or "You have none for the next 24 months."
    return f"Report or revise any outage first, as this submits them as they stand. {listed}"


section = Section("outages")
section.page("Outages", "list", "outages/", views.outages)
section.add(
    "Monthly submissions",
    Desk(
        "outage-submissions",
        "Monthly outage submissions",
        "Planned and mothball outages for the next 24 months are due by the first of each month. Rule 306.5(3)(2).",
        allow(*MEMBERS, *queries.SUBMISSIONS.staff).within(Role.TRADING),
        queries.monthly_submissions,
        SubmissionTable,
        [
            Action(
                "new",
                "Submit your outage plans",
                traders,
                submissions.submit_outage_plans,
                page=Page(intro=_what_is_submitted),
                done="Submitted {result}.",
            )
        ],
    ),
)
