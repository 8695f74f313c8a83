"""103.1: every route, present and future, against those who must not get through it."""

from datetime import date
from functools import cache
from io import StringIO
from pathlib import Path

import pytest
from django.core.management import call_command
from django.test import Client
from django.urls import reverse

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import Delegation, Organisation, User
from iso_core.accounts.roles import STAFF, Role
from iso_core.audit.models import AuditEntry
from iso_core.cases.declaring import all_case_actions
from iso_core.cases.models import Attachment, Case
from iso_core.deadlines.models import Deadline
from iso_core.desks.sections import all_sections
from iso_core.jobs.operations import start_job
from iso_core.loads.models import ColumnChoice, Load, Upload
from iso_core.notices.models import Notice
from iso_core.people.models import Invitation
from iso_core.proposals.models import Proposal
from iso_core.web.access import PRINCIPAL, declared_access
from iso_portal.routes import all_routes
from markets.reserves.models import Requirement
from markets.wind.models import SystemLimit
from registration.participants.models import Participant
from settlement.banking.models import BankLine
from settlement.cycle.models import Audit
from settlement.ledger.models import OpenItem, Payment
from settlement.nsi.models import Instruction
from settlement.payouts.models import BankDetails, Payout, PayoutItem
from settlement.runs.models import RunLine
from settlement.statements.models import PendingItem
from tests.conftest import SYSTEM
from tests.demo import NOW

# Signing in, what is for machines, and the link in an invitation, whose key is its credential.
OPEN_TO_ALL = (
    "account_",
    "mfa_",
    "healthz",
    "metrics",
    "api-schema",
    "None",
    "users:invitation",
    "users:join",
    "users:decline_by_link",
)


def routes():
    """Return each address once, as its URL name, its parameters and its view."""
    return {route.path: (route.name or "None", route.parameters, route.view) for route in all_routes()}.values()


def test_every_route_admits_exactly_the_roles_in_the_committed_table():
    printed = StringIO()
    call_command("routes", stdout=printed)
    committed = (Path(__file__).parents[2] / "docs" / "routes.csv").read_text()
    changed = sorted(set(printed.getvalue().splitlines()) ^ set(committed.splitlines()))
    assert changed == [], "If this change to who may do what is meant, run `make schema` and commit docs/routes.csv."


def arguments(victim, api):
    """Real objects that are not the intruder's, by how their routes' names start. A new route must be added here."""
    organisation, user = victim.organisation, victim.organisation.users.first()
    api(user)
    line, document = RunLine.objects.filter(participant=victim).first(), Attachment.objects.first()
    statement = {
        "number": organisation.statements.first().number,
        "position": 1,
        "extension": "csv",
        "run_id": line.run_id,
        "pk": PendingItem.objects.first().pk,
    }
    instruction = {"number": Instruction.objects.filter(source__participant=victim).first().number}
    details = BankDetails.objects.filter(organisation=organisation).first().number
    payout = Payout.objects.filter(organisation=organisation).exclude(reference="").first()
    choice = ColumnChoice.objects.create(kind="rates", headings=[], columns={}, chosen_at=NOW)
    found = {
        "loads:template": {"kind": "billed"},
        "statements:": statement,
        "api-statements-": statement,
        "nsi:": instruction,
        "api-instructions-": instruction,
        "ledger:": {"reference": organisation.reference, "pk": OpenItem.objects.first().pk},
        "api-receipts-": {"pk": Payment.objects.first().pk},
        "api-open-items-": {"pk": OpenItem.objects.first().pk},
        "banking:": {"pk": BankLine.objects.first().pk},
        "payouts:": {"number": details, "reference": payout.reference, "pk": PayoutItem.objects.first().pk},
        "api-bank-details-": {"number": details},
        "api-payment-runs-": {"number": payout.run.number},
        "api-payment-run-items-": {"pk": PayoutItem.objects.first().pk},
        "api-remittances-": {"reference": payout.reference},
        "api-accounts-": {"account": victim.code},
        "tariff:": {"point": "JAC1", "period": line.run.period},
        "reserves:": {"pk": Requirement.objects.first().pk},
        "wind:": {"pk": SystemLimit.objects.first().pk},
        "cycle:": {"period": line.run.period},
        "api-settlement-months-": {"period": line.run.period},
        "books:": {"pk": Audit.objects.create(started_at=NOW, started_by="An auditor").pk},
        "credit:": {"reference": organisation.reference},
        "runs:": {"pk": line.run_id, "line_id": line.pk},
        "opening:parallel-line": {"pk": line.run_id, "line_id": line.pk},
        "api-parallel-runs-": {"period": line.run.period},
        "metering:": {"pk": line.holding_id, "period": line.run.period},
        "loads:": {"pk": Upload.objects.create(pk=Load.objects.first().pk, kind="rates", created_at=NOW).pk},
        "loads:forget_columns": {"pk": choice.pk},
        "api-remembered-columns-": {"pk": choice.pk},
        "jobs:": {"pk": start_job(actor=Actor.of(user), now=NOW, kind="runs.settle", title="A job").pk},
        "proposals:": {"number": Proposal.objects.first().number, "pk": 1},
        "api-proposals-": {"number": Proposal.objects.first().number, "document": 1},
        "api-organisations-": {"reference": organisation.reference},
        **{
            start: {"pk": Invitation.objects.first().pk}
            for start in (
                "api-invitations-",
                "api-received-",
                "users:resend",
                "users:withdraw",
                "users:accept",
                "users:decline",
            )
        },
        "cases:": {"number": document.event.case.number, "pk": document.pk},
        "api-deadlines-": {"pk": Deadline.objects.filter(organisation=organisation).first().pk},
    }
    for name, values in {
        "participants": {"code": victim.code},
        "users": {"pk": user.pk, "reference": organisation.reference},
        "tokens": {"pk": user.tokens.first().pk},
        "notices": {"pk": Notice.objects.filter(organisation=organisation).first().pk},
    }.items():
        found[f"{name}:"] = found[f"api-{name}-"] = values
    for section in all_sections():
        for desk in (desk for desk in section.desks if any(act.on for act in desk.acts)):
            row = desk.rows(SYSTEM).first()
            assert row, f"The demo has nothing at {desk.route}."
            api_name = f"api-{desk.acts_route}-"
            found[f"{section.name}:{desk.slug}-"] = found[api_name] = {"pk": row.pk}
    for declared in all_case_actions():
        workflow = declared.workflow
        case = Case.objects.filter(kind=workflow.kind).first() or Case.objects.create(
            kind=workflow.kind,
            number=f"{workflow.prefix}-1",
            organisation=organisation,
            state=next(iter(workflow.states)),
            opened_at=NOW,
            moved_at=NOW,
        )
        found[f"cases:{workflow.kind}-"] = found[f"api-{declared.route}-"] = {
            "number": case.number,
            "document": document.pk,
        }
    return found


@pytest.mark.django_db
@pytest.mark.slow
def test_no_route_lets_in_a_stranger_another_participant_an_expired_agent_or_the_wrong_role(demo, api, member, staff):
    victim = Participant.objects.get(code="JACK")
    known = arguments(victim, api)
    intruder = member(Organisation.objects.create(name="Intruder"), Role.ADMINISTRATOR)
    Participant.objects.create(code="INTR", organisation=intruder.organisation)
    Delegation.objects.create(
        principal=victim.organisation,
        principal_code="JACK",
        agent=intruder.organisation,
        roles=["trading", "settlement"],
        start_date=date(2026, 1, 1),
        end_date=date(2026, 12, 17),
    )
    officers = {role: staff(role) for role in STAFF}
    tokens = {user: api(user) for user in (intruder, *officers.values())}
    later_acts = AuditEntry.objects.filter(pk__gt=AuditEntry.objects.latest("pk").pk)

    @cache
    def browser_of(user):
        client = Client()
        if user:
            client.force_login(User.objects.get(pk=user.pk))
        return client

    def answers(url, user, as_agent=False):
        for method in ("get", "post"):
            if url.startswith("/api/") and user:
                yield getattr(tokens[user], method)(url, headers={"Acting-For": "JACK"} if as_agent else {})
                continue
            if user == intruder:
                session = browser_of(user).session
                session.pop(PRINCIPAL, None)
                session.update({PRINCIPAL: victim.organisation_id} if as_agent else {})
                session.save()
            yield getattr(browser_of(user), method)(url)

    for name, parameters, view in routes():
        access = declared_access(view)
        if access.public:
            assert name.startswith(OPEN_TO_ALL) or "/public/" in reverse(name), name
            continue
        values = known[max((start for start in known if name.startswith(start)), key=len)] if parameters else {}
        url = reverse(name, kwargs={each: values[each] for each in parameters})
        for response in answers(url, None):
            assert response.status_code == 401 or response.url.startswith("/accounts/login/"), url
        for as_agent in (False, True):
            for response in answers(url, intruder, as_agent):
                assert response.status_code in ((403, 404, 405) if parameters else range(500)), url
                assert b"Jackalope" not in response.content and b"JAC1" not in response.content, url
        if wrong := next((user for user in officers.values() if not access.admits(Actor.of(user))), None):
            assert [response.status_code for response in answers(url, wrong)] == [403, 403], url
    # An empty POST does only one thing that the intruder may do: it rotates their own token.
    assert list(later_acts.values_list("action", "organisation")) == [("token.rotated", intruder.organisation_id)]
