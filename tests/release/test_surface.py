import json
from copy import deepcopy
from pathlib import Path

import pytest

from tests.release.releases import ROOT, assert_none_lost, output_of, run_in
from tests.release.surface import lost_addresses, lost_from_api, lost_from_commands

LIST, DETAIL, NEW = "/api/v1/statements/", "/api/v1/statements/{number}/", "/api/v1/net-settlement-instructions/"


def describe(tree, home):
    """Return what the tree says of itself. That takes no database, so it is given the address of an empty folder."""
    environment = {"DJANGO_SETTINGS_MODULE": "iso_portal.settings", "SECRET_KEY": "for tests only"}
    environment["DATABASE_URL"] = f"postgresql://postgres@/none?host={home}"
    return json.loads(output_of(run_in(tree, home, Path(__file__).with_name("describe.py"), **environment)))


@pytest.fixture(scope="session")
def released(release, tmp_path_factory):
    return describe(release, tmp_path_factory.mktemp("home"))


@pytest.fixture(scope="session")
def current(tmp_path_factory):
    return describe(ROOT, tmp_path_factory.mktemp("home"))


@pytest.mark.parametrize("lost", [lost_from_api, lost_addresses, lost_from_commands])
def test_every_released_route_field_address_and_command_is_kept(lost, released, current):
    assert_none_lost(lost(released, current))


def body(schema, part):
    """Return the component that is a request's or a response's JSON."""
    return schema["components"]["schemas"][part["content"]["application/json"]["schema"]["$ref"].rpartition("/")[2]]


def statement(schema):
    return body(schema, schema["paths"][DETAIL]["get"]["responses"]["200"])["properties"]


def listed_statement(schema):
    row = body(schema, schema["paths"][LIST]["get"]["responses"]["200"])["properties"]["results"]["items"]
    return schema["components"]["schemas"][row["$ref"].rpartition("/")[2]]["properties"]


def instruction(schema):
    return body(schema, schema["paths"][NEW]["post"]["requestBody"])


def parameter(schema, name):
    return next(each for each in schema["paths"][LIST]["get"]["parameters"] if each["name"] == name)


def require_another_field(schema):
    instruction(schema)["properties"]["reason"] = {"type": "string"}
    instruction(schema)["required"].append("reason")


def require_every_field(schema):
    instruction(schema)["required"] = list(instruction(schema)["properties"])


PLANTED_IN_API = {
    f"GET {DETAIL} is gone": lambda schema: schema["paths"].pop(DETAIL),
    f"POST {NEW} is gone": lambda schema: schema["paths"][NEW].pop("post"),
    "query parameter period is gone": lambda schema: parameter(schema, "period").update(name="month"),
    "query parameter period is now required": lambda schema: parameter(schema, "period").update(required=True),
    "200 (application/json).total is gone": lambda schema: statement(schema).pop("total"),
    ".results[].number is gone": lambda schema: listed_statement(schema).pop("number"),
    ".total changed its type from string to number": lambda schema: statement(schema)["total"].update(type="number"),
    ".total may now be null": lambda schema: statement(schema)["total"].update(nullable=True),
    ".kind lost the value 'final'": lambda schema: statement(schema)["kind"]["enum"].remove("final"),
    "request (application/json).seller is gone": lambda schema: instruction(schema)["properties"].pop("seller"),
    "request (application/json).reason is now required": require_another_field,
    "is now required": require_every_field,
}


@pytest.mark.parametrize("noticed", PLANTED_IN_API)
def test_a_planted_loss_from_the_api_is_noticed(released, noticed):
    changed = deepcopy(released)
    PLANTED_IN_API[noticed](changed["schema"])
    assert any(each.endswith(noticed) for each in lost_from_api(released, changed))


def test_additions_to_the_api_lose_nothing(released):
    changed = deepcopy(released)
    schema = changed["schema"]
    schema["paths"]["/api/v1/another/"] = schema["paths"][NEW]
    statement(schema)["kind"]["enum"].append("another")
    statement(schema)["another"] = {"type": "string"}
    instruction(schema)["properties"]["another"] = {"type": "object", "properties": {"a": {}}, "required": ["a"]}
    assert lost_from_api(released, changed) == []


@pytest.mark.parametrize(
    ("instead", "noticed"),
    [
        (["search", "/find/"], ["/search/ is gone", "The URL name search no longer gives /search/"]),
        (["find", "/search/"], ["The URL name search no longer gives /search/"]),
    ],
)
def test_a_planted_change_of_address_or_url_name_is_noticed(released, instead, noticed):
    changed = [instead if name == "search" else [name, address] for name, address in released["addresses"]]
    assert lost_addresses(released, {"addresses": changed}) == noticed


def test_planted_losses_from_the_commands_are_noticed(released):
    commands = {name: each for name, each in deepcopy(released["commands"]).items() if not name.startswith("audit")}
    del commands["load --decimal"]
    commands["load argument 1"]["enum"].remove("rates")
    commands["load argument 2"]["many"] = False
    commands["load --dry-run"]["takes"] = "a value"
    commands["load --date-order"]["required"] = True
    assert lost_from_commands(released, {"commands": commands}) == [
        "audit is gone",
        "load --date-order is now required",
        "load --decimal is gone",
        "load --dry-run now takes a value",
        "load argument 1 lost the value 'rates'",
        "load argument 2 now takes only one value",
    ]
