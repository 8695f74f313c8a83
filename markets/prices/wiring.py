from iso_core.accounts.roles import Role
from iso_core.loads.kinds import Kind, register_kind

register_kind(
    Kind(
        name="pool-prices",
        title="Pool prices",
        layout="AESO's Pool Price report",
        roles=(Role.ISO_SETTLEMENT, Role.ISO_CONTROLLER),
        loader="markets.prices.loading.load_pool_prices",
        template=("date", "he", "price"),
        asks=("reason",),
    )
)
register_kind(
    Kind(
        name="smp",
        title="System marginal prices",
        layout="AESO's System Marginal Price report",
        roles=(Role.ISO_SETTLEMENT, Role.ISO_CONTROLLER),
        loader="markets.prices.loading.load_marginal_prices",
        template=("date", "he", "time", "price"),
        asks=("reason",),
    )
)
