"""The system check of what the apps declare, so that a mistake fails at start-up and not in front of a user."""

from collections import Counter
from collections.abc import Iterable, Iterator
from functools import partial
from inspect import Parameter, signature
from typing import Any, Unpack, get_args, get_origin

from django.core.checks import CheckMessage, Error
from django.core.checks import Warning as CheckWarning
from django.db.models import Model
from django_tables2 import TemplateColumn

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import MEMBERS
from iso_core.accounts.whose import Whose
from iso_core.actions.declaring import Action, all_actions
from iso_core.actions.forms import keywords_of
from iso_core.actions.subjects import Row
from iso_core.cases.declaring import all_case_actions
from iso_core.cases.workflows import WORKFLOWS
from iso_core.desks.sections import Desk, all_sections
from iso_core.registry import REPEATED_NAMES
from iso_core.web.paths import resolves
from iso_core.web.tables import Table
from iso_portal.routes import Route, all_routes

PACKAGES = ("iso_core", "iso_portal", "markets", "registration", "settlement")
_SYSTEM = Actor.system("The system check")


def check_declarations() -> list[CheckMessage]:
    """Return an error for each action, list, route or name that is declared wrongly.

    Somebody else's action or desk gets only a warning. It may be sound in a way that the first release did not ask it
    to declare, as when a form's `clean` renames a field.
    """
    routes = all_routes()  # this imports every page, and so everything that is declared
    desks = [desk for section in all_sections() for desk in section.desks]
    stored_in = {action: desk.rows(_SYSTEM).model for desk in desks for action in desk.acts}
    for declared in all_case_actions():
        stored_in |= dict.fromkeys([*declared.starts, *declared.moves.values()], declared.workflow.model)
    own_actions = [action for action in all_actions() if _is_own(action.form) and _is_own(action.operation)]
    other_actions = [action for action in all_actions() if action not in own_actions]
    doubts = [
        *(fault for action in other_actions for fault in action_faults(action, stored_in.get(action))),
        *(fault for desk in desks if not _is_own(desk.table) for fault in desk_faults(desk)),
    ]
    faults = {
        "E001": [fault for action in own_actions for fault in action_faults(action, stored_in.get(action))],
        "E002": [
            *(fault for table in _own(_subclasses(Table)) for fault in table_faults(table)),
            *(fault for desk in desks if _is_own(desk.table) for fault in desk_faults(desk)),
        ],
        "E003": [*REPEATED_NAMES, *repeats(routes)],
        "E004": [fault for route in routes for fault in route_faults(route)],
    }
    return [
        *(Error(fault, id=f"iso_portal.{number}") for number, found in faults.items() for fault in found),
        *(CheckWarning(doubt, id="iso_portal.W001") for doubt in doubts),
    ]


def action_faults(action: Action, model: type[Model] | None = None) -> Iterator[str]:
    """Yield each way in which an action's form does not fit its operation, or its owner is unclear.

    Unless an operation lists them with `Unpack`, the keywords that it does not name must be fields of `model`, or
    of the row that it is done to.
    """
    model = model or (action.on.rows(_SYSTEM).model if isinstance(action.on, Row) else None)
    given = {"actor", "now", *keywords_of(action.form), *([action.on.keyword] if action.on else [])}
    parameters = signature(action.operation).parameters.values()
    named = {each.name: each for each in parameters if each.kind not in (each.VAR_KEYWORD, each.VAR_POSITIONAL)}
    rest = next((each for each in parameters if each.kind == Parameter.VAR_KEYWORD), None)
    for name in sorted(given - named.keys()):
        if rest is None or not _is_among_the_rest(name, rest, model):
            yield f"The action {action.key} gives “{name}”, which its operation does not take."
    for name, parameter in named.items():
        if parameter.default is Parameter.empty and name not in given:
            yield f"The action {action.key} does not give “{name}”, which its operation needs."
    if isinstance(action.on, Row) and (whose := action.on.whose):
        if not (action.owner_paths or whose.people or set(action.access.roles).isdisjoint(MEMBERS)):
            yield f"The action {action.key} is open to organisations' users, and does not say who owns its row."
        for path in action.owners:
            if not resolves(action.on.rows(_SYSTEM).model, path):
                yield f"The owner “{path}” of the action {action.key} does not resolve."


def table_faults(table: Any) -> Iterator[str]:
    """Yield each column of a table that does not resolve, and anything that it fails to say about its rows."""
    name = f"{table.__module__}.{table.__name__}"
    if table.row_type is None or table.whose is None:
        if not _own(table.__subclasses__()):  # a table that others extend can leave this to them
            yield f"The table {name} does not declare its `row_type` and `whose`."
        return
    for column_name, column in table.base_columns.items():
        is_computed = column.empty_values == () and hasattr(table, f"render_{column_name}")
        paths = [] if is_computed or isinstance(column, TemplateColumn) else [str(column.accessor or column_name)]
        for path in [*paths, *(each.bare for each in column.order_by or ())]:
            if not resolves(table.row_type, path, table.annotated):
                yield f"The column “{column_name}” of {name} needs “{path}”, which its rows do not have."
    yield from _owner_faults(table.whose, table.row_type, name)


def desk_faults(desk: Desk) -> Iterator[str]:
    """Yield each way in which a desk's query does not fit its table."""
    rows, row_type = desk.rows(_SYSTEM), getattr(desk.table, "row_type", None)
    if row_type and rows.model is not row_type:
        yield f"The desk {desk.route} lists {rows.model.__name__}, but its table is of {row_type.__name__}."
    for path in [*desk.search, *getattr(desk.table, "annotated", ())]:
        if not resolves(rows.model, path, rows.query.annotations):
            yield f"The desk {desk.route} has no “{path}”."
    if desk.access.public and desk.whose and not desk.whose.is_public:
        yield f"The desk {desk.route} is public, but its table's rows are not."


def route_faults(route: Route) -> Iterator[str]:
    """Yield what a route fails to declare."""
    if route.access is None:
        yield f"{route.path} does not declare who may use it."
    if route.endpoint and not _own([route.endpoint]):
        return
    if route.method == "POST" and route.action is None:
        yield f"POST {route.path} is not a declared action."
    if route.method == "GET" and route.whose is None:
        yield f"GET {route.path} does not declare whose rows it holds."
    if route.action and len(route.parameters) != bool(route.action.on):
        yield f"{route.path} needs {'one' if route.action.on else 'no'} parameter, for the action {route.action.key}."


def repeats(routes: Iterable[Route]) -> Iterator[str]:
    """Yield each address and each prefix of case numbers that is used twice."""
    addresses = Counter(f"{route.method} {route.path}".strip() for route in routes)
    prefixes = Counter(f"The prefix {workflow.prefix}" for workflow in WORKFLOWS.values())
    yield from (f"{name} is declared more than once." for name, count in (addresses + prefixes).items() if count > 1)


def _is_among_the_rest(name: str, rest: Parameter, model: type[Model] | None) -> bool:
    if get_origin(rest.annotation) is Unpack:
        return resolves(get_args(rest.annotation)[0], name)
    return name in ("note", "documents") or bool(model and resolves(model, name))


def _owner_faults(whose: Whose, row_type: type, name: str) -> Iterator[str]:
    for path in (*whose.owners, *whose.people):
        if not resolves(row_type, path):
            yield f"The owner “{path}” of {name} does not resolve."


def _subclasses(base: type) -> list[type]:
    direct: list[type] = base.__subclasses__()
    return [found for each in direct for found in (each, *_subclasses(each))]


def _own(classes: Iterable[type]) -> list[type]:
    """Return the product's own classes. Somebody else's need not declare what came after the release."""
    return [each for each in dict.fromkeys(classes) if _is_own(each)]


def _is_own(declared: object) -> bool:
    """Return whether a class or function is the product's own."""
    if isinstance(declared, partial):
        return _is_own(declared.func)
    return declared.__module__.partition(".")[0] in PACKAGES
