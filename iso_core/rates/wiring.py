from iso_core.accounts.roles import Role
from iso_core.loads.kinds import Kind, register_kind

register_kind(
    Kind(
        name="rates",
        title="Rates",
        layout="name, effective_from, value",
        roles=(Role.ISO_SETTLEMENT,),
        loader="iso_core.rates.loading.load_rates",
        may_need_approval=True,
    )
)
