"""Telling dispatch who has demand opportunity service, so that it is recalled only from them (Tariff 9.5)."""

from datetime import datetime

from iso_core.intervals import hour_of, local_date
from iso_core.money import units_of
from iso_core.web.formats import power
from markets.dispatch.rules.relief import OpportunityService
from settlement.tariff.models import DosTransaction

# Rate DOS 3(1): each type in the order of its recall, with the time in which the customer must respond.
RESPONSE_TIMES = {"7_minutes": "7 minutes", "1_hour": "1 hour", "term": "7 minutes"}


def recallable_services(instant: datetime) -> list[OpportunityService]:
    """Return the approved transactions that cover an instant, of customers that are still qualified."""
    hour = hour_of(instant)
    rows = DosTransaction.objects.filter(
        state="approved", first_hour__lte=hour, stop_hour__gt=hour, under__last_date__gte=local_date(instant)
    )
    return [
        OpportunityService(
            list(RESPONSE_TIMES).index(each.under.dos_type),
            each.organisation_id,
            units_of(each.mw),
            f"{each.number} at {each.service.point}: up to {power(each.mw)} MW, "
            f"within {RESPONSE_TIMES[each.under.dos_type]}",
        )
        for each in rows.select_related("under", "service")
    ]
