from datetime import timedelta

from iso_core.accounts.roles import Role
from iso_core.jobs.schedules import periodic
from iso_core.loads.hooks import stored_ids
from iso_core.loads.kinds import Kind, register_kind
from registration.participants.models import Asset, Participant
from registration.participants.renewal import renew_in_january

register_kind(
    Kind(
        name="assets",
        title="Participants and assets",
        layout="AESO's asset list, optionally with Kind, Start Date and End Date",
        roles=(Role.ISO_REGISTRATION, Role.ISO_SETTLEMENT),
        loader="registration.participants.loading.load_assets",
        template=(
            "Asset ID",
            "Asset Name",
            "Asset Type",
            "Operating Status",
            "Pool Participant ID",
            "Pool Participant Name",
        ),
    )
)
stored_ids.register(lambda: Participant.objects.values_list("code", flat=True).union(Asset.objects.values_list("code")))
periodic("renew registrations", every=timedelta(hours=1))(renew_in_january)
