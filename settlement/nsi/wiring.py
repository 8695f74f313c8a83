from iso_core.accounts.roles import Role
from iso_core.loads.kinds import Kind, register_kind

register_kind(
    Kind(
        name="nsis",
        title="Net settlement instructions",
        layout="name, seller, source_asset, buyer, sink_asset, mwh, percent, start_date, start_he, end_date, end_he",
        roles=(Role.ISO_SETTLEMENT,),
        loader="settlement.nsi.loading.load_instructions",
    )
)
