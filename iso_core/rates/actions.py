from iso_core.accounts.roles import Role
from iso_core.actions.declaring import Action, Page, declare
from iso_core.rates.catalogue import RATES
from iso_core.rates.forms import RateForm
from iso_core.rates.operations import set_named_rate
from iso_core.web.access import allow

SET_RATE = declare(
    "rates",
    Action(
        "set",
        "Set a rate",
        allow(Role.ISO_SETTLEMENT),
        set_named_rate,
        RateForm,
        "A change waits for an approver if it reaches into a month that has statements, or gives participants less "
        "than 30 days' notice of the trading charge.",
        may_be_proposed=True,
        done=lambda attempt: f"Set {RATES[attempt.result.name].title} from {attempt.result.effective_date}.",
        page=Page(submit="Save", back="rates:list"),
    ),
)
