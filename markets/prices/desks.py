"""The desk of price corrections, which dispatch puts among the market's reports."""

from iso_core.actions.declaring import Action
from iso_core.desks.forms import DayFilter
from iso_core.desks.sections import Desk
from iso_core.web.access import allow, public
from markets.prices.forms import PriceForm
from markets.prices.models import PriceCorrection
from markets.prices.operations import PRICERS, give_price
from markets.prices.tables import CorrectionTable

CORRECTIONS = Desk(
    "public/price-corrections",
    "Price corrections",
    "Each change to a published pool price, and each price that staff gave to an hour that had none.",
    public,
    lambda actor: PriceCorrection.objects.order_by("-id"),
    CorrectionTable,
    [
        Action(
            "new",
            "Give or correct a price",
            allow(*PRICERS),
            give_price,
            PriceForm,
            "Once an approver agrees, it is published with its reason, and later statements settle on it.",
            may_be_proposed=True,
            done="Changed the pool price of {result}.",
        )
    ],
    DayFilter,
)
