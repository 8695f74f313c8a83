"""Bulk writes to the register, for the loaders of opening data. The caller authorises and audits."""

from collections.abc import Iterable, Mapping

from iso_core.accounts.models import Organisation
from iso_core.db import copy_objects
from registration.participants.models import Holding, Participant, Tenure
from registration.participants.rules import Days


def create_participants(names: Mapping[str, str]) -> dict[str, Participant]:
    """Make a participant, and its organisation, for each ID and name."""
    organisations = Organisation.objects.bulk_create(Organisation(name=name) for name in names.values())
    created = Participant.objects.bulk_create(
        Participant(code=code, organisation=organisation)
        for code, organisation in zip(names, organisations, strict=True)
    )
    return {participant.code: participant for participant in created}


def save_holdings(changed: Iterable[tuple[Holding, list[Days]]]) -> None:
    """Store new or changed holdings, each with all of the spans over which it is now held."""
    changed = list(changed)
    for holding, spans in changed:
        holding.provisional_ends = [span.end for span in spans if span.end and span.end in holding.provisional_ends]
    stored = [holding for holding, _ in changed if holding.pk]
    Holding.objects.bulk_update(stored, ["status", "provisional_ends"], batch_size=1000)
    Tenure.objects.filter(holding__in=stored).delete()
    copy_objects([holding for holding, _ in changed if not holding.pk])
    copy_objects(
        Tenure(holding=holding, start_date=span.start, end_date=span.end)
        for holding, spans in changed
        for span in spans
    )
