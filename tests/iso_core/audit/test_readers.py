"""Each staff role reads its part of the audit trail, and an organisation nothing that is internal."""

import ast
from pathlib import Path

import pytest
from django.urls import get_resolver

import iso_core
from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import STAFF
from iso_core.audit.operations import record
from iso_core.audit.queries import entries
from iso_core.audit.readers import READERS, readers_of
from iso_core.cases.operations import make_move, post_message
from iso_core.cases.workflows import WORKFLOWS
from iso_portal.checks import PACKAGES
from markets.compliance.operations import complain, open_inquiry
from registration.applications.operations import applying
from settlement.credit.operations.monitoring import update_file
from tests.conftest import NOW, SYSTEM
from tests.registration.applications.test_applying import ANSWERS

ROOT = Path(iso_core.__file__).parent.parent
OFFICERS = [role.removeprefix("iso_") for role in STAFF]
# What a name can be where it is put together in a way that the source does not show.
COMPUTED = {
    "f'{noun}.changed'": lambda: ["participant.changed", "asset.changed"],
    "f\"{case.kind}.{move or 'message'}\"": lambda: [
        f"{kind}.{step}" for kind, each in WORKFLOWS.items() for step in ("open", "message", *each.moves)
    ],
}


def names_in(argument):
    """Return the actions that an expression can name. A family whose second part varies is "family.*"."""
    match argument:
        case ast.Constant(value=name):
            return [name]
        case ast.IfExp(body=one, orelse=other):
            return names_in(one) + names_in(other)
        case ast.JoinedStr(values=[ast.Constant(value=start), *_]) if "." in start:
            return [f"{start.partition('.')[0]}.*"]
    source = ast.unparse(argument)
    return COMPUTED[source]() if source in COMPUTED else [source]


def given_to(tree, function, position, keyword):
    """Yield the actions that a module gives to a function, following a parameter that a helper only passes on."""
    for call in (node for node in ast.walk(tree) if isinstance(node, ast.Call)):
        if ast.unparse(call.func).rpartition(".")[2] != function:
            continue
        (action,) = [each.value for each in call.keywords if each.arg == keyword] or call.args[position : position + 1]
        helper = next((each for each in tree.body if each.lineno <= call.lineno <= each.end_lineno), None)
        is_private = isinstance(helper, ast.FunctionDef) and helper.name.startswith("_")
        parameters = [each.arg for each in (*helper.args.args, *helper.args.kwonlyargs)] if is_private else []
        if isinstance(action, ast.Name) and action.id in parameters:
            yield from given_to(tree, helper.name, parameters.index(action.id), action.id)
        else:
            yield from names_in(action)


def recorded_in(source):
    return given_to(ast.parse(source), "record", 2, "action") if "record(" in source else []


def test_every_action_that_the_source_records_is_classified():
    assert get_resolver().url_patterns  # this imports every workflow
    files = [path for package in PACKAGES for path in (ROOT / package).rglob("*.py")]
    found = {(name, path.relative_to(ROOT)) for path in files for name in recorded_in(path.read_text())}
    assert {"token.issued", "statements.overridden", "instruction.*", "complaint.open"} <= {name for name, _ in found}
    assert [each for each in found if readers_of(each[0]) is None] == [], "Add it to iso_core/audit/readers.py"


@pytest.mark.parametrize("action", ["'new.kind'", "f'new.{step}'", "name", "action='limit.other'"])
def test_the_walk_notices_a_name_that_is_not_classified(action):
    assert [readers_of(name) for name in recorded_in(f"record(actor, now, {action})")] == [None]


def test_the_walk_follows_a_name_through_a_helper():
    source = "def _end(actor, name):\n    record(actor, now, name)\n_end(actor, 'new.kind')"
    assert list(recorded_in(source)) == ["new.kind"]


def test_no_family_takes_in_the_entries_of_a_workflow():
    assert get_resolver().url_patterns
    assert not {f"{kind}.*" for kind in WORKFLOWS} & READERS.keys()


def readers(people, **entry):
    return {name for name in (*OFFICERS, "genco", "retail") if entries(getattr(people, name)).filter(**entry).exists()}


@pytest.mark.parametrize(
    ("action", "expected"),
    [
        ("receipt.posted", {"settlement", "approver", "credit", "genco"}),
        ("receipt.reversal_reason", {"settlement", "approver", "credit"}),
        ("statements.issued", {"settlement", "approver", "genco"}),
        ("offer.submitted", {"controller", "compliance", "genco"}),
        ("limit.set", {"controller", "compliance", "genco"}),  # an intertie's
        ("limit.open", {"credit", "approver", "genco"}),  # a case for unsecured credit
        ("dispute.open", {"counsel", "settlement", "genco"}),
        ("finding.excused", {"compliance"}),
        ("rating.set", {"credit", "genco"}),
        ("invitation.sent", {"administrator", "registration", "genco"}),
        ("token.issued", {"administrator", "genco"}),
        ("proposal.made", {"genco"}),
    ],
)
def test_an_entry_is_read_by_the_auditor_and_those_whose_work_it_is(people, action, expected):
    assert get_resolver().url_patterns
    entry = record(SYSTEM, NOW, action, "Done", organisation=people.genco.organisation)
    assert readers(people, pk=entry.pk) == expected | {"auditor"}


@pytest.mark.parametrize("author", ["controller", "genco"])
def test_an_undeclared_kind_is_seen_by_the_auditor_and_its_author_alone(people, author):
    entry = record(getattr(people, author), NOW, "new.kind", "Done", organisation=people.genco.organisation)
    assert readers(people, pk=entry.pk) == {"auditor", author}


def test_103_12_only_compliance_and_the_auditor_learn_who_complained_on_page_export_or_api(people, client, api):
    case = complain(actor=people.genco, now=NOW, about="A rival", particulars="It overbids", contact="A Contact")
    for name in OFFICERS:
        user = getattr(people, name).user
        client.force_login(user)
        shown = [client.get("/audit/"), client.get("/audit/?export=csv"), api(user).get("/api/v1/audit-trail/")]
        expected = name in ("compliance", "auditor")
        assert [case.number in each.text for each in shown] == [expected] * 3, name
        assert ("complaint.open" in shown[0].text) is expected, "the filter offers only what can be read"


def test_a_draft_is_in_no_staff_trail_but_the_auditors_until_it_is_submitted(people, member, organisation):
    applicant = Actor.of(member(organisation, "administrator"))
    discarded = applying.start_application(actor=applicant, now=NOW, **ANSWERS)
    make_move(applicant, NOW, discarded, "discard")
    case = applying.start_application(actor=applicant, now=NOW, **ANSWERS)
    applying.add_asset(actor=applicant, now=NOW, case=case, name="Solar park", asset_type="generator")
    post_message(actor=applicant, now=NOW, case=case.case_ptr, note="To do")
    assert readers(people, action__startswith="application.") == {"auditor"}
    assert entries(applicant).filter(action__startswith="application.").count() == 5
    applying.submit(actor=applicant, now=NOW, case=case, fee_reference="EFT 1")
    assert readers(people, summary__startswith=case.number) == {"auditor", "registration"}
    assert readers(people, summary__startswith=discarded.number) == {"auditor"}


def test_an_administrator_sees_no_screening_no_internal_note_and_no_credit_file(people):
    genco, before = people.genco.organisation, list(entries(people.genco))
    case = open_inquiry(actor=people.compliance, now=NOW, participant=genco.participant, provision="203.4", matter="X")
    make_move(people.compliance, NOW, case, "drop", note="Nothing in it")
    update_file(actor=people.credit, now=NOW, organisation=genco, reason="Affiliates", group="Watched family")
    assert list(entries(people.genco)) == before
    complaint = complain(actor=people.genco, now=NOW, about="A rival", particulars="It overbids", contact="A Contact")
    post_message(actor=people.compliance, now=NOW, case=complaint, note="Weak", internal=True)
    assert [each.action for each in entries(people.genco) if each not in before] == ["complaint.open"]
