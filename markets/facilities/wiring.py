from iso_core.loads.kinds import Kind, register_kind
from markets.facilities.operations import KEEPERS, SCADA
from markets.facilities.transfers import pass_on_facility
from registration.participants.hooks import asset_transferred

register_kind(
    Kind(
        name="facilities",
        title="Facilities",
        layout="participant, asset, maximum_mw, technology, area",
        roles=KEEPERS,
        loader="markets.facilities.loading.load_facilities",
    )
)
register_kind(
    Kind(
        name="telemetry",
        title="Output readings by the minute",
        layout="participant, asset, date, he, minute, mw, potential_mw",
        roles=SCADA,
        loader="markets.facilities.loading.load_telemetry",
        is_live=True,
    )
)
asset_transferred.register(pass_on_facility)
