"""The list of load shed shares."""

from decimal import Decimal

from markets.dispatch.operations import set_load_share
from tests.conftest import NOW


def test_the_page_gives_the_reference_that_the_form_asks_for_and_the_csv_only_the_name(people, client):
    owner = people.genco.organisation
    set_load_share(actor=people.controller, now=NOW, organisation=owner, mw=Decimal(100))
    client.force_login(people.controller.user)
    assert owner.reference in client.get("/load-shares/").text
    assert client.get("/load-shares/?export=csv").text.splitlines()[1].startswith(f"{owner.name},100")
