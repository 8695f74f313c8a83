from iso_core.loads.kinds import Kind, register_kind
from markets.facilities.operations import KEEPERS

register_kind(
    Kind(
        name="facilities",
        title="Facilities",
        layout="participant, asset, maximum_mw, technology, area",
        roles=KEEPERS,
        loader="markets.facilities.loading.load_facilities",
    )
)
