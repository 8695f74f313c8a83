"""The register of legal owners, which is a tab beside the facilities."""

from iso_core.actions.declaring import Action, Page
from iso_core.actions.subjects import EACH_ROW
from iso_core.desks.sections import Desk
from iso_core.web import columns
from iso_core.web.access import allow
from iso_core.web.tables import Table
from markets.facilities.access import readers
from markets.offers.desks import section
from settlement.claims import forms, owners
from settlement.claims.models import LegalOwner

registrars = allow(*owners.REGISTRARS)


class LegalOwnerTable(Table):
    row_type, whose = LegalOwner, owners.OWNERS

    asset = columns.Column("Asset", accessor="asset__code", css="key")
    organisation = columns.OrganisationColumn("Legal owner")
    start_date = columns.DateColumn("First day")
    end_date = columns.DateColumn("Last day")
    is_withdrawn = columns.FlagColumn("Withdrawn")


section.add(
    "Legal owners",
    Desk(
        "legal-owners",
        "Legal owners",
        "An owner that is not the asset's pool participant can claim its own costs of a cancelled outage (103.4(6)).",
        readers,
        owners.legal_owners,
        LegalOwnerTable,
        [
            Action("new", "Record a legal owner", registrars, owners.record_owner, forms.LegalOwnerForm),
            Action(
                "correct",
                "Change the days",
                registrars,
                owners.correct_owner,
                forms.OwnedDaysForm,
                on=EACH_ROW,
                when=lambda attempt: owners.check_standing(attempt.row),
                is_repeatable=True,
            ),
            Action(
                "withdraw",
                "Withdraw",
                registrars,
                owners.withdraw_owner,
                forms.WithdrawOwnerForm,
                "This is for an entry made in error. When an asset is sold, give its owner a last day instead.",
                on=EACH_ROW,
                when=lambda attempt: owners.check_standing(attempt.row),
                page=Page(is_dangerous=True),
            ),
        ],
        search=["asset__code", "organisation__name"],
    ),
)
