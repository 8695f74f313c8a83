"""The market as it stood before the history begins: its participants, rates, deals and people."""

from datetime import datetime

from iso_portal.demo.cast import ASSETS, COMPANIES, PASSWORD, SHAPES, SIGN_INS
from iso_portal.demo.stage import Stage
from registration.participants.operations import set_billing_details

DEALS = [
    ("Residential baseload", "JACK", "JAC1", "MAKE", "MAK1", 180, ""),
    ("Wind offtake", "JACK", "JAC5", "CLOU", "CLO1", "", 60),
    ("Green power block", "UNIC", "UNI1", "MAKE", "MAK3", "", 35),
    ("Smelter supply", "SASQ", "SAS1", "UNOB", "UNO1", 250, ""),
    ("City supply", "DRGN", "DRG1", "NOWH", "NOW1", 110, ""),
    ("Site self-supply", "ELDO", "ELD3", "ELDO", "ELD1", "", 100),
    ("Calendar strip", "WILL", "WIL-", "TALL", "TAL1", 75, ""),
    ("Flat purchase", "SASQ", "SAS2", "WILL", "WIL+", 75, ""),
    ("Solar offtake", "PHNX", "PHN1", "MIRA", "MIR1", "", 42.5),
]


def story(stage: Stage) -> None:
    def open_market(now: datetime) -> None:
        first, system = stage.periods[0].first_date, stage.system
        stage.load(
            system,
            now,
            "assets",
            "asset-list.csv",
            "Asset Name,Asset ID,Asset Type,Kind,Operating Status,Pool Participant Name,Pool Participant ID",
            ((a.name, a.code, *SHAPES[a.shape][:2], "Active", a.company.name, a.company.code) for a in ASSETS),
        )
        rates = [
            ("trading_charge", stage.periods[0].shifted(-1).first_date, "0.36"),
            ("trading_charge", stage.periods[3].first_date, "0.385"),
            ("prime_percent", now.date(), "4.45"),
            ("bank_rate_percent", now.date(), "2.50"),
        ]
        stage.load(system, now, "rates", "rates.csv", "name,effective_from,value", rates)
        stage.load(
            system,
            now,
            "nsis",
            "instructions.csv",
            "name,seller,source_asset,buyer,sink_asset,mwh,percent,start_date,start_he,end_date,end_he",
            ((*deal, first, "01", stage.periods[-1].shifted(9).last_date, "24") for deal in DEALS),
        )
        for number, company in enumerate(COMPANIES, start=1):
            exempt = company.code == "NEVR"
            set_billing_details(
                actor=system,
                now=now,
                participant=stage.participant(company.code),
                name=company.name,
                address=f"{number}00 Example Avenue\nNowhere, Alberta",
                gst_number="" if exempt else f"{number:09}RT0001",
                gst_exempt=exempt,
            )
        for each in SIGN_INS:
            organisation = stage.participant(each.participant).organisation if each.participant else None
            stage.new_user(now, each.email, f"{each.label} (demo)", each.roles, organisation, PASSWORD)

    stage.at(stage.opening, open_market)
