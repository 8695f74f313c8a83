from iso_core.accounts.roles import Role
from iso_core.loads.kinds import Kind, register_kind

register_kind(
    Kind(
        name="volumes",
        title="Metered volumes",
        layout="participant, asset, date, he, mwh; or AESO's Metered Volumes report",
        roles=(Role.ISO_SETTLEMENT,),
        loader="settlement.metering.loading.load_volumes",
        asks=("date", "register_missing"),
    )
)
