from datetime import timedelta

from iso_core.accounts.roles import Role
from iso_core.jobs.schedules import Lane, periodic
from iso_core.loads.kinds import Kind, register_kind
from markets.directives.operations import CONTROLLERS
from markets.interties.scheduling import SCHEDULE_INTERCHANGE, run_schedule, withdraw_hours_not_held, withdraw_suspended
from registration.participants.hooks import holding_corrected, holding_ended, participant_suspended

_LOADERS, _COLUMNS = (*CONTROLLERS, Role.ISO_SETTLEMENT), "participant, asset, date, he, path, service, mw"
for name, title, layout, roles, loader in (
    ("transfer-limits", "Transfer limits", "date, he, direction, path, mw", _LOADERS, "load_limits"),
    ("interchange", "Interchange transactions", _COLUMNS, _LOADERS, "load_interchange"),
    (
        "e-tags",
        "E-tags",
        f"{_COLUMNS}, tag, source_authority, sink_authority, carries_reserves",
        CONTROLLERS,
        "load_tags",
    ),
):
    register_kind(Kind(name, title, layout, roles, f"markets.interties.loading.{loader}"))
periodic(SCHEDULE_INTERCHANGE, every=timedelta(seconds=20), lane=Lane.DISPATCH)(run_schedule)
holding_ended.register(withdraw_hours_not_held)
holding_corrected.register(withdraw_hours_not_held)
participant_suspended.register(withdraw_suspended)
