from iso_core.actions.declaring import Action
from iso_core.actions.subjects import EACH_ROW
from iso_core.actions.views import page
from iso_core.desks.forms import FileForm, from_file
from iso_core.desks.sections import Desk, Section
from markets.facilities.access import controllers, traders, trading_readers
from markets.facilities.desks import FACILITIES
from markets.facilities.filters import AssetDayFilter, AssetFilter
from markets.offers import forms, operations, queries, surplus, views
from markets.offers.actions import GRID, acknowledged
from markets.offers.models import Extension, SurplusOpening
from markets.offers.tables import ControlTable, ExtensionTable, OfferTable, SurplusOpeningTable

section = Section("offers")
section.page("Hour grid", "grid", "offers/grid/", page(GRID))
section.add(
    "Every version",
    Desk(
        "offers",
        "Offers and bids",
        "The newest version for an hour counts; with none, the standing one does. Rules 203.1 and 203.3.",
        trading_readers,
        queries.offers,
        OfferTable,
        [
            Action(
                "new",
                "Submit or restate",
                traders,
                operations.submit_offer,
                forms.OfferForm,
                "What you leave empty stays as it is. The blocks “none” withdraw a bid or dispatch down offer.",
                many=True,
                done=lambda attempt: acknowledged(attempt.result),
                is_repeatable=True,
            ),
            Action(
                "standing",
                "Set a standing offer",
                traders,
                operations.submit_standing,
                forms.StandingForm,
                "A first one starts at the next noon gate. A change starts after the seven days already scheduled.",
                done="Received and valid, acknowledged as {result}.",
            ),
            Action(
                "file",
                "Submit a file",
                traders,
                from_file(operations.submit_file),
                FileForm,
                "A row for each block: asset, date, he, price, mw; and, as needed, flexible, service, available_mw, "
                "minimum_stable_mw, ramp_rate, start_up_hours and reason.",
                many=True,
                done=lambda attempt: acknowledged(attempt.result),
            ),
        ],
        AssetDayFilter,
        api_fields={"blocks": forms.BlockSerializer(many=True), **forms.OTHER_TERMS},
    ),
)
section.page("Not offered", "missing", "offers/missing/", views.missing)
section.add(
    "Offer control",
    Desk(
        "offer-control",
        "Offer control information",
        "Who controls each offer. It is due within 30 days of the hour, and can be given ahead. Rule 201.3.",
        trading_readers,
        queries.controls,
        ControlTable,
        [Action("new", "Say who controls offers", traders, operations.submit_control, forms.ControlForm)],
        AssetFilter,
    ),
)
section.add("Facilities", FACILITIES)
section.add(
    "Extensions",
    Desk(
        "offer-extensions",
        "Extensions of time",
        "After an outage of the portal, the ISO may hold open the gates of hours that have not begun. Rule 201.4(4).",
        trading_readers,
        lambda actor: Extension.objects.order_by("-id"),
        ExtensionTable,
        [Action("new", "Extend the gates", controllers, operations.extend_gates, forms.ExtensionForm)],
    ),
)
section.add(
    "Surplus",
    Desk(
        "surplus-openings",
        "Openings in a supply surplus",
        "While a step is open, participants can take it for this hour and the next two. Prices stay. Rule 202.5.",
        trading_readers,
        lambda actor: SurplusOpening.objects.order_by("-id"),
        SurplusOpeningTable,
        [
            Action(
                "new",
                "Open a step",
                controllers,
                surplus.open_surplus_step,
                forms.SurplusOpeningForm,
                "Open them in the order listed, as each is needed. Every participant is told.",
                is_repeatable=True,  # a step that is open is refused, and one that was closed may be needed again
            ),
            Action(
                "close",
                "Close",
                controllers,
                surplus.close_surplus_step,
                on=EACH_ROW,
                when=lambda attempt: surplus.check_closable(attempt.now, attempt.row),
            ),
        ],
    ),
)
