from iso_core.accounts.roles import Role
from iso_core.loads.kinds import Kind, register_kind

register_kind(
    Kind(
        name="rates",
        title="Rates",
        layout="name, effective_from, value; with names such as trading_charge, prime_percent and bank_rate_percent",
        roles=(Role.ISO_SETTLEMENT,),
        loader="iso_core.rates.loading.load_rates",
        may_need_approval=True,
    )
)
