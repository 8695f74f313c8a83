"""The record of who changed what, and gapless numbering. Both belong inside the transaction of the act itself."""

from datetime import datetime

from django.db import connection, models

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import Organisation
from iso_core.audit.models import AuditEntry, Counter


def record(
    actor: Actor,
    now: datetime,
    action: str,
    summary: str,
    subject: models.Model | None = None,
    organisation: Organisation | None = None,
    changes: dict[str, list[str]] | None = None,
) -> AuditEntry:
    """Add an entry to the audit trail. `iso_core.audit.readers` must say who reads its `action`.

    Give `organisation` only if its administrators may read the entry.
    """
    entry = entry_for(actor, now, action, summary, subject, organisation, changes)
    entry.save()
    return entry


def entry_for(
    actor: Actor,
    now: datetime,
    action: str,
    summary: str,
    subject: models.Model | None = None,
    organisation: Organisation | None = None,
    changes: dict[str, list[str]] | None = None,
) -> AuditEntry:
    """Return what `record` would store, for a caller that stores many entries with one `bulk_create`."""
    return AuditEntry(
        at=now,
        actor_name=actor.name,
        user=actor.user,
        organisation=organisation,
        action=action,
        summary=summary,
        subject_type=subject._meta.label_lower if subject else "",
        subject_id=str(subject.pk) if subject else "",
        changes=changes or {},
    )


def change(row: models.Model, **values: object) -> dict[str, list[str]]:
    """Set and save the fields that differ, and return them as {field: [before, after]} for `record`."""
    if changes := set_fields(row, **values):
        row.save(update_fields=list(changes))
    return changes


def set_fields(row: models.Model, **values: object) -> dict[str, list[str]]:
    """Do as `change` does but save nothing, for a caller that stores many rows with one `bulk_update`."""
    changes = {}
    for field, value in values.items():
        if getattr(row, field) != value:
            changes[field] = ["" if each is None else str(each) for each in (getattr(row, field), value)]
            setattr(row, field, value)
    return changes


def next_numbers(series: str, count: int = 1) -> range:
    """Take the next numbers of a series, which stays locked until the transaction ends."""
    with connection.cursor() as cursor:
        cursor.execute(
            f"INSERT INTO {Counter._meta.db_table} AS counter (series, last) VALUES (%s, %s) "
            "ON CONFLICT (series) DO UPDATE SET last = counter.last + excluded.last RETURNING last",
            [series, count],
        )
        (last,) = cursor.fetchone()
    return range(last - count + 1, last + 1)
