"""The kinds of opening file, in the order in which they are loaded."""

from iso_core.accounts.roles import Role
from iso_core.loads.kinds import Kind, register_kind

register_kind(
    Kind(
        "billed",
        "Billed by an earlier system",
        "participant, period, asset, code, amount; optional mwh",
        (Role.ISO_SETTLEMENT, Role.ISO_ADMINISTRATOR),
        "settlement.opening.billed.load_billed",
        template=("participant", "period", "asset", "code", "amount", "mwh"),
    )
)
