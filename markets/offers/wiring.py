from datetime import datetime, timedelta

from iso_core.intervals import hour_of
from markets.directives.operations import long_lead_blockers
from markets.offers.queries import offers_in
from registration.participants.models import Holding


@long_lead_blockers.register
def _starts_in_time(holding: Holding, now: datetime, end_at: datetime | None) -> list[str]:
    return [
        f"{holding.asset} takes {offer.start_up_hours} hours to start, which is longer than it is needed for."
        for offer in offers_in(range(hour_of(now), hour_of(now) + 1), holding_ids=[holding.pk]).values()
        if end_at and not offer.is_started and timedelta(minutes=int((offer.start_up_hours or 0) * 60)) > end_at - now
    ]
