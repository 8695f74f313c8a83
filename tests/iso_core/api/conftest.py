import pytest

from tests.conftest import on
from tests.markets.conftest import set_up

STRICT = {"Prefer": "handling=strict"}
DAY = "2025-02-10"
LIMIT = {"date": DAY, "direction": "import", "path": "BC", "mw": "5"}
OFFER = {"asset": "GEN1", "date": DAY, "ramp_rate": "5", "start_up_hours": "0", "blocks": [{"price": "9", "mw": "300"}]}


@pytest.fixture
def market(people, load, time_machine):
    """The people of a small energy market, on the morning before `DAY`."""
    time_machine.move_to(on("2025-02-09"))
    set_up(people, load)
    return people


def error_of(response):
    """Return an answer's status and code, having checked that it has the API's one shape."""
    assert response["Content-Type"] == "application/json"
    error = response.json()["error"]
    assert error.keys() == {"code", "message", "rule", "details"}
    return response.status_code, error["code"]
