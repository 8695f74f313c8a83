"""Questions that the tests of any operation ask: who may do it, what it refuses, and what it leaves on record."""

from contextlib import contextmanager, suppress
from dataclasses import replace
from datetime import timedelta

import pytest
from django.db import connection, transaction

from iso_core.accounts.roles import MEMBERS, STAFF, with_implied
from iso_core.audit.models import AuditEntry
from iso_core.cases.operations import make_move
from iso_core.cases.queries import available_moves, cases
from iso_core.deadlines.models import Deadline
from iso_core.errors import Forbidden, NeedsSecondPerson, Refusal
from iso_core.jobs import schedules
from iso_core.jobs.models import Schedule
from iso_core.notices.models import Notice
from registration.participants.models import Participant

# An organisation's administrator has all of its roles.
ADMINISTRATORS = {"administrator"}
SETTLERS = {"settlement", "administrator"}
TRADERS = {"trading", "administrator"}
SECOND = timedelta(seconds=1)


def participant(code):
    return Participant.objects.get(code=code)


def fresh(row):
    return type(row).objects.get(pk=row.pk)


@contextmanager
def undone():
    """Roll back whatever the block stores."""
    with transaction.atomic():
        yield
        transaction.set_rollback(True)


@contextmanager
def refused(code, match=None):
    with pytest.raises(Refusal, match=match) as caught:
        yield caught
    assert caught.value.code == code


def _everyone(people, owner):
    """An actor with each single role, on staff or in the organisation of `owner`."""
    staff = {str(role): replace(people.auditor, roles=frozenset([role])) for role in STAFF}
    return staff | {str(role): replace(owner, roles=with_implied([role])) for role in MEMBERS}


def who_may(people, act, owner=None, outsider=None):
    """The roles that `act(actor)` does not forbid, with "outsider" if it lets that actor in. Each try is undone."""
    allowed = set()
    for name, actor in (
        _everyone(people, owner or people.retail) | ({"outsider": outsider} if outsider else {})
    ).items():
        with suppress(Forbidden), undone():
            with suppress(NeedsSecondPerson):
                act(actor)
            allowed.add(name)
    return allowed


def offered(people, case, state, owner=None):
    """{move: the roles that are offered it} for a case in a state."""
    case, moves = fresh(case), {}
    case.state = state
    for name, actor in _everyone(people, owner or people.retail).items():
        for move, _ in available_moves(actor, case):
            moves.setdefault(move, set()).add(name)
    return moves


def deadlines(subject, now):
    """{key: status} of a case's or a debt's deadlines, the newest of each key."""
    return {each.key: each.status_at(now) for each in Deadline.objects.filter(subject=str(subject)).order_by("id")}


def due(subject, key):
    return Deadline.objects.get(subject=str(subject), key=key, closed_at=None).due_at


def deadlines_after(actor, now, case, move):
    """`deadlines` as a move would leave them."""
    with undone():
        make_move(actor, now, fresh(case), move)
        return deadlines(case, now)


def sees(actor, case):

    return cases(actor).filter(pk=case.pk).exists()


def audited(action):
    """Whose trail each entry of a kind is in; None is the ISO's alone."""
    return [each.organisation for each in AuditEntry.objects.filter(action=action).order_by("id")]


def told(event):
    """The participant IDs that were sent a kind of notice, in order of ID; "ISO" is staff."""
    codes = Notice.objects.filter(event=event).values_list("organisation__participant__code", flat=True)
    return sorted(code or "ISO" for code in codes)


def locks(act):
    """The named locks that `act()` takes, in order, with "..." wherever it does anything else in the database."""
    steps = []

    def note(execute, sql, params, many, context):
        step = params[0] if "pg_advisory_xact_lock" in sql else "..."
        if "SAVEPOINT" not in sql and steps[-1:] != [step]:
            steps.append(step)
        return execute(sql, params, many, context)

    with connection.execute_wrapper(note):
        act()
    return steps


def run_schedule(name, now):
    """Let the scheduler run one piece of periodic work, and return how long it then waits."""
    others = [each for each in schedules._schedules if each != name]
    Schedule.objects.all().delete()
    Schedule.objects.bulk_create(Schedule(name=each, due_at=now + timedelta(days=1)) for each in others)
    schedules.run_due(now=now)
    return Schedule.objects.get(name=name, is_failing=False).due_at - now


def loading(kind, path, text, now):
    """An act that loads a file, for `who_may`."""
    from iso_core.files import Source
    from iso_core.loads.operations import load_files

    (file := path / f"{kind}.csv").write_text(text)
    return lambda actor: load_files(actor=actor, now=now, kind=kind, sources=[Source(file.name, file)])
