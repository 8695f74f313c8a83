"""Registration (201.1), agents (201.2) and records (103.6(3)).

An organisation's administrator handles its registration and agents, and the ISO's registration staff decide.
"""

from datetime import timedelta

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.cases.operations import make_move
from registration.applications.models import RegistrationUpdate
from registration.applications.operations import applying, leaving, records, updating
from tests.actions.harness import SETTLERS, Ask, example
from tests.conftest import NOW, on
from tests.market import FEBRUARY, holding, issue, load_month
from tests.registration.applications import agency
from tests.registration.applications.test_applying import ANSWERS, CRITERIA

ADMINISTRATOR, REGISTRAR = {"administrator"}, {"iso_registration"}
NOTE = {"note": "As discussed."}
NEXT_WEEK = agency.TODAY + timedelta(days=7)
Change = RegistrationUpdate.Change


@example("start.application", may=ADMINISTRATOR | {"newcomer"})
def _(organisation):
    return Ask(data={"name": "Example Solar Ltd."}, owner=organisation, names_owner=False)


def _application(move, may, steps, data=NOTE):
    """Register an example of a move on a complete application, after the first `steps` of its way."""

    @example(f"application.{move}", may=may)
    def _(people, member, organisation):
        applicant = Actor.of(member(organisation, Role.ADMINISTRATOR))
        case = applying.start_application(actor=applicant, now=NOW, **ANSWERS)
        applying.add_asset(actor=applicant, now=NOW, case=case, name="Solar park", asset_type="generator")
        way = [(applicant, "submit"), (people.registration, "acknowledge"), (people.registration, "ask")]
        for actor, step in way[:steps]:
            make_move(actor, NOW, case, step)
        return Ask(case, data, owner=organisation)


DRAFT, SUBMITTED, IN_REVIEW, WAITING = range(4)
_application("edit", ADMINISTRATOR, DRAFT, {"name": "Example Sun Ltd."})
_application("add_asset", ADMINISTRATOR, DRAFT, {"name": "Battery", "asset_type": "storage_sink"})
_application("remove_asset", ADMINISTRATOR, DRAFT, {"asset": "Solar park"})
_application("submit", ADMINISTRATOR, DRAFT, {"fee_reference": "EFT 1"})
_application("discard", ADMINISTRATOR, DRAFT)
_application("withdraw", ADMINISTRATOR, SUBMITTED)
_application("acknowledge", REGISTRAR, SUBMITTED)
_application("ask", REGISTRAR, IN_REVIEW)
_application("reject", REGISTRAR, IN_REVIEW)
_application("approve", REGISTRAR, IN_REVIEW, {"criteria": CRITERIA})
_application("answer", ADMINISTRATOR, WAITING)


@example("start.details", may=ADMINISTRATOR)
def _():
    return Ask(data={"name": "Example Renamed Ltd."}, names_owner=False)


@example("start.new-asset", may=ADMINISTRATOR)
def _():
    return Ask(data={"asset_name": "Unit 2", "asset_type": "generator", "effective_date": NEXT_WEEK}, names_owner=False)


@example("start.retirement", may=ADMINISTRATOR)
def _():
    return Ask(data={"asset": "GEN1", "effective_date": NEXT_WEEK})


@example("start.transfer", may=ADMINISTRATOR)
def _():
    return Ask(data={"asset": "GEN1", "effective_date": NEXT_WEEK, "transferee": "TRADER"})


def _update(move, may, *, is_asked=False):
    @example(f"update.{move}", may=may)
    def _(people):
        terms = {"change": Change.RETIRE, "asset": holding("GENCO", "GEN1"), "effective_date": NEXT_WEEK}
        case = updating.request_update(actor=people.genco, now=NOW, **terms)
        return Ask(make_move(people.registration, NOW, case, "ask") if is_asked else case, NOTE)


def _transfer(move):
    @example(f"update.{move}", may=ADMINISTRATOR)
    def _(people):
        terms = {"change": Change.TRANSFER, "asset": holding("GENCO", "GEN1"), "effective_date": NEXT_WEEK}
        case = updating.request_update(
            actor=people.genco, now=NOW, transferee=people.trader.organisation.participant, **terms
        )
        return Ask(case, NOTE, owner="TRADER", people={"transferor": people.genco.user})


@example("update.cancel", may=REGISTRAR)
def _(people):
    terms = {"change": Change.RETIRE, "asset": holding("GENCO", "GEN1"), "effective_date": NEXT_WEEK}
    case = updating.request_update(actor=people.genco, now=NOW, **terms)
    updating.approve_update(actor=people.registration, now=NOW, case=case)
    return Ask(case, NOTE)


for name in ("approve", "ask", "classify", "reject"):
    _update(name, REGISTRAR)
_update("withdraw", ADMINISTRATOR)
_update("answer", ADMINISTRATOR, is_asked=True)
_transfer("consent")
_transfer("decline")


@example("start.review", may=REGISTRAR)
def _():
    return Ask(data={"participant": "GENCO", "grounds": ["fee"], "reply_date": NEXT_WEEK, **NOTE})


def _review(move, may, *, is_suspended=False):
    @example(f"review.{move}", may=may)
    def _(people):
        participant, officer = people.genco.organisation.participant, people.registration
        terms = {"participant": participant, "grounds": ["fee"], "reply_date": agency.TODAY - timedelta(days=3)}
        case = leaving.give_notice(actor=officer, now=NOW - timedelta(days=7), **terms, **NOTE)
        if is_suspended:
            leaving.decide_standing(actor=officer, now=NOW, case=case, move="suspend", **NOTE)
        return Ask(case, NOTE)


for name in ("clear", "suspend", "terminate"):
    _review(name, REGISTRAR)
_review("explain", ADMINISTRATOR)
_review("reinstate", REGISTRAR, is_suspended=True)


@example("start.termination", may=ADMINISTRATOR)
def _():
    return Ask(data={"last_date": NEXT_WEEK, "retire_assets": True}, names_owner=False)


def _notice_to_leave(people):
    terms = {"last_date": FEBRUARY.last_date, "retire_assets": True}
    return leaving.request_termination(actor=people.genco, now=on("2025-02-03"), **terms)


@example("termination.accept", may=REGISTRAR)
def _(people):
    return Ask(_notice_to_leave(people))


@example("termination.withdraw", may=ADMINISTRATOR)
def _(people):
    return Ask(_notice_to_leave(people))


@example("termination.refuse", may=REGISTRAR)
def _(people):
    return Ask(_notice_to_leave(people), NOTE)


@example("termination.stay", may=ADMINISTRATOR | REGISTRAR)
def _(people):
    case = leaving.request_termination(actor=people.genco, now=NOW, last_date=NEXT_WEEK, retire_assets=True)
    leaving.accept_termination(actor=people.registration, now=NOW, case=case)
    return Ask(case)


@example("termination.move_last_day", may=REGISTRAR)
def _(people):
    case = _notice_to_leave(people)
    leaving.accept_termination(actor=people.registration, now=on("2025-02-03"), case=case)
    return Ask(case, {"last_date": FEBRUARY.last_date + timedelta(days=2), **NOTE})


@example("termination.complete", may=REGISTRAR)
def _(people, load):
    case = _notice_to_leave(people)
    leaving.accept_termination(actor=people.registration, now=on("2025-02-03"), case=case)
    load_month(load, supplied="0", consumed="0")
    issue()
    return Ask(case)


@example("start.agent", may=ADMINISTRATOR)
def _(people):
    terms = {"scope": ["trading"], "start_date": NEXT_WEEK, "warranty": True}
    return Ask(data={"agent": people.trader.organisation.reference, **terms}, names_owner=False)


def _appointment(move, may, data=NOTE, *, is_approved=False):
    @example(f"agent.{move}", may=may)
    def _(people):
        if is_approved:
            case = agency.appoint(people, "trading", "settlement", is_older=True)
        else:
            case = agency.request(people.genco, people.trader, "trading")
        return Ask(case, data, people={"the_agent_itself": people.trader.user})


_appointment("approve", REGISTRAR, {"authorised": True, "no_preferential_sharing": True})
_appointment("reject", REGISTRAR)
_appointment("withdraw", ADMINISTRATOR)
_appointment("narrow", ADMINISTRATOR, is_approved=True)
_appointment("reduce_scope", ADMINISTRATOR, {"remove": ["settlement"]}, is_approved=True)
_appointment("end", ADMINISTRATOR | REGISTRAR, is_approved=True)


@example("start.records", may=SETTLERS | {"trading"})
def _():
    return Ask(data={"records": "Last year's statements"}, names_owner=False)


def _records(move, may, data=NOTE):
    @example(f"records.{move}", may=may)
    def _(people):
        return Ask(records.request_records(actor=people.genco, now=NOW, records="Last year's statements"), data)


_records("provide", REGISTRAR | {"iso_settlement"}, {"hours": "1.5"})
_records("decline", REGISTRAR | {"iso_settlement"})
_records("withdraw", SETTLERS | {"trading"})
