import pytest

from tests.settlement.payouts.scenes import set_iso_account


@pytest.fixture(autouse=True)
def _iso_account(settings):
    set_iso_account(settings)
