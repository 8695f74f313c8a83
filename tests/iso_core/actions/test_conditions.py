"""An action's `when` is enforced by the handlers, whether or not its operation checks the same."""

from iso_core.actions.declaring import only_if
from settlement.ledger.actions import WITHHOLD
from tests.settlement.checks import fresh
from tests.settlement.ledger.books import owe


def test_what_is_not_allowed_now_is_refused_on_its_page_and_by_the_api(people, client, api, monkeypatch):
    item, terms = owe(people.genco, 1, -200), {"reason": "A meter"}
    page, route = f"/ledger/payment-list/{item.pk}/", f"/api/v1/open-items/{item.pk}/withhold/"
    program = api(people.settlement.user)
    client.force_login(people.settlement.user)

    with monkeypatch.context() as patch:
        patch.setitem(vars(WITHHOLD), "when", only_if(lambda attempt: False, "It is too late for {row}."))
        assert program.post(route, terms).status_code == 409
        assert client.get(page).status_code == 409
        assert "It is too late for LS-000001." in client.post(page, terms).text
    assert fresh(item).withheld_because == ""

    assert program.post(route, terms).status_code == 200
    assert fresh(item).withheld_because == "A meter"
