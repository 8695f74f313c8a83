"""103.1: the bank's lines say who paid what, so only those who keep or check the books read them."""

from iso_core.accounts.roles import STAFF

ROUTES = ("bank-lines/", "bank-files/", "bank-balances/", "bank-reconciliation/")


def test_only_bookkeepers_read_the_bank(staff, api, client):
    for role in STAFF:
        user = staff(role)
        client.force_login(user)
        system = api(user)
        answers = {client.get(f"/{each}").status_code for each in ROUTES}
        answers |= {system.get(f"/api/v1/{each}").status_code for each in ROUTES}
        assert answers == {200 if role in ("iso_settlement", "iso_credit", "iso_approver", "iso_auditor") else 403}, (
            role
        )
