from iso_core.loads.kinds import KINDS
from settlement.opening.setup.mail_server import set_mail_server
from tests.actions.harness import Ask, example
from tests.conftest import NOW, SYSTEM
from tests.market import FEBRUARY, begin_with, issue, load_month
from tests.settlement.opening.setting_up import BANK, SERVER, WIDGETS

ADMINISTRATOR = {"iso_administrator"}


@example("setup.details", may=ADMINISTRATOR)
def _():
    return Ask(data={"name": "Example Pool", "address": "1 Example Street", "gst_number": "123456789 RT0001"})


@example("setup.bank_account", may=ADMINISTRATOR)
def _(load):
    load_month(load)
    issue()
    return Ask(data=BANK, is_proposed=True)


@example("setup.mail_server", may=ADMINISTRATOR)
def _():
    return Ask(data=SERVER)


@example("setup.forget_mail_server", may=ADMINISTRATOR)
def _():
    set_mail_server(actor=SYSTEM, now=NOW, **SERVER)
    return Ask()


@example("setup.test_mail", may=ADMINISTRATOR)
def _():
    set_mail_server(actor=SYSTEM, now=NOW, **SERVER)
    return Ask(data={"address": "someone@example.com"})


@example("setup.first_period", may=ADMINISTRATOR)
def _():
    return Ask(data={"period": "2026-07"})


@example("setup.clear_first_period", may=ADMINISTRATOR)
def _():
    begin_with(FEBRUARY)
    return Ask()


def _a_kind_that_credit_staff_load(request):
    KINDS[WIDGETS.name] = WIDGETS
    request.addfinalizer(lambda: KINDS.pop(WIDGETS.name))
    return Ask(data={"kind": WIDGETS.name})


example("setup.skip_file", may={"iso_administrator", "iso_credit"})(_a_kind_that_credit_staff_load)
example("setup.expect_file", may={"iso_administrator", "iso_credit"})(_a_kind_that_credit_staff_load)
