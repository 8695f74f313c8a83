from iso_core.accounts.roles import Role
from iso_core.loads.kinds import Kind, register_kind

register_kind(
    Kind(
        name="assets",
        title="Participants and assets",
        layout="AESO's asset list, optionally with Kind, Start Date and End Date",
        roles=(Role.ISO_REGISTRATION, Role.ISO_SETTLEMENT),
        loader="registration.participants.loading.load_assets",
    )
)
