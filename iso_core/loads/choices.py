"""Remembering which column is which, for the next file of the same kind and headings."""

from datetime import datetime
from typing import Any

from django.db import transaction

from iso_core.accounts.actors import Actor
from iso_core.audit.operations import record
from iso_core.db import lock
from iso_core.files import Source
from iso_core.files.choosing import shape_of
from iso_core.loads.kinds import KINDS, kind_named
from iso_core.loads.models import ColumnChoice


def remembered_for(kind: str) -> dict[str, dict[str, str]]:
    """Return a kind's remembered choices, by shape."""
    return dict(ColumnChoice.objects.filter(kind=kind).values_list("shape", "columns"))


def remember_choice(actor: Actor, now: datetime, kind: str, source: Source) -> None:
    """Keep the choice with which a file has been loaded. One that only repeats the headings replaces it with none."""
    if not (header := source.notes.header):
        return
    headings, columns = [each["text"] for each in header["headings"]], source.notes.chosen
    key: dict[str, Any] = {"kind": kind, "shape": shape_of(headings)}
    stored = ColumnChoice.objects.filter(**key).first()
    if stored and not columns:
        forget_choice(actor=actor, now=now, choice=stored)
    elif columns and columns != (stored and stored.columns):
        values = {"headings": headings, "columns": columns, "file_name": source.name[-255:]}
        choice, _ = ColumnChoice.objects.update_or_create(
            **key, defaults={**values, "chosen_at": now, "chosen_by": actor.name}
        )
        record(actor, now, "file.columns_remembered", f"Remembered {choice}: {choice.words}", choice)


def check_may_forget(actor: Actor, choice: ColumnChoice) -> None:
    """Refuse unless the actor can load the choice's kind of file. Anybody may forget one whose kind has gone."""
    if choice.kind in KINDS:
        actor.require(*kind_named(choice.kind).roles)


@transaction.atomic
def forget_choice(*, actor: Actor, now: datetime, choice: ColumnChoice) -> None:
    """Forget a choice, so that the next such file is read by its own headings. What was loaded with it stays."""
    check_may_forget(actor, choice)
    lock("loads")
    if ColumnChoice.objects.filter(pk=choice.pk).delete()[0]:
        record(actor, now, "file.columns_forgotten", f"Forgot {choice}: {choice.words}", choice)
