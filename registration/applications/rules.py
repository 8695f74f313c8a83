"""What 201.1 asks of an application."""

from collections.abc import Collection

ACKNOWLEDGEMENT_DAYS = 5  # 201.1(5)(1)
DECISION_DAYS = 20  # 201.1(5)(3)

ACTIVITIES = [
    ("generate", "Generate or store energy"),
    ("consume", "Consume or retail energy"),
    ("import", "Import"),
    ("export", "Export"),
    ("trade", "Trade forward by net settlement instruction"),
    ("ancillary", "Provide ancillary services"),
]
CRITERIA = [
    ("security", "(a) Financial information, security, and ability to pay"),
    ("metering", "(b) A metering agreement, or system access for imports and exports"),
    ("past_debts", "(c) Nothing owed from an earlier registration"),
    ("ancillary", "(d) A contract and the technical requirements, for ancillary services"),
]
# What an applicant can ask to register: its words, and the asset's direction and kind.
ASSET_TYPES = {
    "generator": ("Generator", "source", "generator"),
    "load": ("Load", "sink", "load"),
    "storage_source": ("Storage, discharging", "source", "storage"),
    "storage_sink": ("Storage, charging", "sink", "storage"),
    "import": ("Import", "source", "import"),
    "export": ("Export", "sink", "export"),
    "forward_source": ("Forward sales (unmetered)", "source", "forward"),
    "forward_sink": ("Forward purchases (unmetered)", "sink", "forward"),
}
ASSET_CHOICES = [(key, label) for key, (label, _, _) in ASSET_TYPES.items()]

# What an agent's scope lets it do, and what it lets it read (201.2).
AGENT_SCOPES = {
    "read_only": ("Read only", "change nothing", "everything but complaints"),
    "trading": (
        "Trading",
        "offer, answer dispatches, report outages and deal in instructions",
        "offers, dispatches, directives, reserves, interties and outages",
    ),
    "settlement": (
        "Settlement",
        "deal with money, security, disputes and tariff requests",
        "statements, accounts, payments, credit, security, defaults, disputes, tariff charges and records requests",
    ),
}
READ_BY_EVERY_AGENT = "the registration, assets, volumes and instructions"


def agent_reading(scope: Collection[str]) -> str:
    """Return, as a sentence, what an agent with some scopes can read of its principal's."""
    if "read_only" in scope:
        return "Everything but complaints, because its scope includes “Read only”."
    parts = [reads for key, (_, _, reads) in AGENT_SCOPES.items() if key in scope]
    return f"Only {'; '.join([*parts, READ_BY_EVERY_AGENT])}. It never sees a complaint."


def criteria_for(activities: Collection[str]) -> list[tuple[str, str]]:
    """Return the criteria of 201.1(4) that apply. The fourth is only for ancillary services."""
    return CRITERIA if "ancillary" in activities else CRITERIA[:3]


def agreements_for(activities: Collection[str], asset_types: Collection[str]) -> list[str]:
    """Return the agreements that an applicant must name (201.1(4)(b) and (d))."""
    uses = {*activities, *asset_types}
    needs = {
        "metering_agreement": uses & {"generate", "consume", "generator", "load", "storage_source", "storage_sink"},
        "system_access_agreement": uses & {"import", "export"},
        "ancillary_contract": uses & {"ancillary"},
    }
    return [agreement for agreement, reasons in needs.items() if reasons]


def update_days(is_technical: bool) -> int:
    """Return the business days that the ISO has for an update (201.1(7)(2))."""
    return 20 if is_technical else 10
