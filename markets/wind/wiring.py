from datetime import timedelta

from iso_core.accounts.roles import Role
from iso_core.jobs.schedules import Lane, periodic
from iso_core.loads.kinds import Kind, register_kind
from markets.wind.operations import keep_limits

register_kind(
    Kind(
        name="wind-forecasts",
        title="Wind and solar forecasts",
        layout="participant, asset, date, he, forecast_mw",
        roles=(Role.ISO_CONTROLLER,),
        loader="markets.wind.forecasting.load_forecasts",
        is_live=True,
    )
)
periodic("limit wind and solar", every=timedelta(minutes=1), lane=Lane.DISPATCH)(keep_limits)
