from datetime import timedelta

from iso_core.accounts.roles import Role
from iso_core.jobs.schedules import Lane, periodic
from iso_core.loads.kinds import Kind, register_kind
from markets.directives.operations import above_maximum_blockers
from markets.dispatch.alarms import watch
from markets.dispatch.calling import why_not_above_maximum
from markets.dispatch.forecasting import publish_forecasts
from markets.dispatch.minutes import prices_so_far
from markets.dispatch.operations import follow_demand
from markets.dispatch.pricing import close_hours_for_a_turn
from markets.dispatch.queries import FOLLOW_DEMAND
from markets.dispatch.room import estimate_room
from markets.dispatch.unpriced import take_in_prices
from markets.prices.hooks import minutes_priced, prices_entered
from markets.wind.operations import room_parts

register_kind(
    Kind(
        name="dispatches",
        title="Dispatches",
        layout="participant, asset, date, he, service, price, mw, start_minute, minutes",
        roles=(Role.ISO_SETTLEMENT, Role.ISO_CONTROLLER),
        loader="markets.dispatch.loading.load_dispatches",
    )
)
register_kind(
    Kind(
        name="demand",
        title="Demand",
        layout="date, he, minute, mw, opportunity_mw, forecast; or AESO's Actual Forecast report",
        roles=(Role.ISO_CONTROLLER,),
        loader="markets.dispatch.loading.load_demand",
        is_live=True,
    )
)
periodic(FOLLOW_DEMAND, every=timedelta(seconds=5), lane=Lane.DISPATCH)(follow_demand)
periodic("watch inputs", every=timedelta(seconds=10), lane=Lane.DISPATCH)(watch)
above_maximum_blockers.register(why_not_above_maximum)
room_parts.register(estimate_room)
minutes_priced.register(prices_so_far)
prices_entered.register(take_in_prices)
periodic("close hours", every=timedelta(minutes=1))(close_hours_for_a_turn)
periodic("forecast prices", every=timedelta(minutes=5))(publish_forecasts)
