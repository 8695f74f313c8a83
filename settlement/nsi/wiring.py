from datetime import timedelta

from iso_core.accounts.roles import Role
from iso_core.jobs.schedules import periodic
from iso_core.loads.kinds import Kind, register_kind
from registration.participants.hooks import holding_corrected, holding_ended
from settlement.nsi.deregistration import end_with_holding
from settlement.nsi.operations import lapse_proposals
from settlement.nsi.redating import tell_of_new_days

register_kind(
    Kind(
        name="nsis",
        title="Net settlement instructions",
        layout="name, seller, source_asset, buyer, sink_asset, mwh, percent, start_date, start_he, end_date, end_he",
        roles=(Role.ISO_SETTLEMENT,),
        loader="settlement.nsi.loading.load_instructions",
    )
)
periodic("lapse instructions", every=timedelta(minutes=1))(lapse_proposals)
holding_ended.register(end_with_holding)
holding_corrected.register(tell_of_new_days)
