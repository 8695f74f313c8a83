"""The kinds of opening file, and saying that the ISO has none of one."""

from datetime import datetime

from django.db import transaction

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.audit.operations import change, record
from iso_core.errors import Conflict, Refusal
from iso_core.installation.queries import installation
from iso_core.loads.kinds import KINDS, Kind
from iso_core.loads.models import Load
from settlement.opening.setup.storing import locked_installation
from settlement.opening.window import first_issue


def opening_kinds() -> dict[str, Kind]:
    """Return the kinds of file whose loaders are in this app, by name, in the order in which they are loaded."""
    return {name: kind for name, kind in KINDS.items() if kind.loader.startswith("settlement.opening.")}


def files_to_come() -> list[str]:
    """Return the titles of the opening files that a take-over still lacks, and that its first issue would shut out."""
    row = installation()
    if not row.first_period or first_issue():
        return []
    kinds = opening_kinds()
    answered = {*row.files_not_needed, *Load.objects.filter(kind__in=kinds).values_list("kind", flat=True)}
    return [kind.title for name, kind in kinds.items() if name not in answered]


@transaction.atomic
def skip_file(*, actor: Actor, now: datetime, kind: str) -> Kind:
    """Record that there is nothing to bring in of one kind. Such a file can still be loaded."""
    found = _kind_for(actor, kind)
    if load := Load.objects.filter(kind=kind).order_by("id").last():
        raise Conflict(f"A file of this kind has been loaded already: {load.file_name}.", code="already_loaded")
    row = locked_installation()
    if change(row, files_not_needed=sorted({*row.files_not_needed, kind})):
        record(actor, now, "setup.file_skipped", f"Said that there is no opening file of the kind {kind}", row)
    return found


@transaction.atomic
def expect_file(*, actor: Actor, now: datetime, kind: str) -> Kind:
    """Take back that there is nothing to bring in of one kind, so that it counts as missing again."""
    found = _kind_for(actor, kind)
    row = locked_installation()
    if change(row, files_not_needed=[each for each in row.files_not_needed if each != kind]):
        record(actor, now, "setup.file_expected", f"Said that an opening file of the kind {kind} is to come", row)
    return found


def _kind_for(actor: Actor, name: str) -> Kind:
    kinds = opening_kinds()
    if name not in kinds:
        raise Refusal(f"'{name}' is not a kind of opening file. They are {', '.join(kinds)}.", code="unknown_kind")
    actor.require(Role.ISO_ADMINISTRATOR, *kinds[name].roles)
    return kinds[name]
