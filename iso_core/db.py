"""What the apps ask of PostgreSQL beyond the ORM's basics: locks, bulk copies, and guards on tables."""

from collections.abc import Iterable, Sequence
from datetime import date
from operator import attrgetter
from typing import Any, TypeVar

import pgtrigger
from django.contrib.postgres.constraints import ExclusionConstraint
from django.contrib.postgres.fields import BigIntegerRangeField, DateRangeField, RangeOperators
from django.core.exceptions import EmptyResultSet
from django.db import connection, models
from django.db.models import F, Func, Q, Value
from psycopg import Cursor

from iso_core.intervals import Period

Stored = TypeVar("Stored", bound=models.Model)


def lock(name: str) -> None:
    """Wait for a named lock, and hold it until the current transaction ends."""
    if not connection.in_atomic_block:
        raise RuntimeError(f"The lock '{name}' needs a transaction.")
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_xact_lock(hashtextextended(%s, 0))", [name])


def try_lock(name: str) -> bool:
    """Take a named lock as `lock` does if nobody else holds it, and return whether it is now held. It never waits."""
    if not connection.in_atomic_block:
        raise RuntimeError(f"The lock '{name}' needs a transaction.")
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_try_advisory_xact_lock(hashtextextended(%s, 0))", [name])
        return bool(cursor.fetchone()[0])


def copy_rows(model: type[models.Model], columns: dict[str, str], rows: Iterable[Sequence[Any]]) -> None:
    """Insert rows with a binary COPY. `columns` maps each column, in order, to its PostgreSQL type."""
    quote = connection.ops.quote_name
    statement = f"COPY {quote(model._meta.db_table)} ({', '.join(map(quote, columns))}) FROM STDIN (FORMAT BINARY)"
    with connection.cursor() as cursor, connection.wrap_database_errors, cursor.copy(statement) as copy:
        copy.set_types(list(columns.values()))
        for row in rows:
            copy.write_row(row)


def copy_objects(objects: Iterable[Stored]) -> list[Stored]:
    """As `bulk_create`, and several times quicker, for a model whose fields all hold plain values or periods."""
    if not (made := list(objects)):
        return made
    meta, quote = made[0]._meta, connection.ops.quote_name
    fields = meta.concrete_fields
    values = attrgetter(*(field.attname for field in fields))
    statement = f"COPY {quote(meta.db_table)} ({', '.join(quote(str(field.column)) for field in fields)}) FROM STDIN"
    with connection.cursor() as cursor, connection.wrap_database_errors:
        cursor.execute(
            "SELECT nextval((SELECT pg_get_serial_sequence(%s, 'id'))) FROM generate_series(1, %s)",
            [meta.db_table, len(made)],
        )
        ids = cursor.fetchall()
        with cursor.copy(statement) as copy:
            for each, (pk,) in zip(made, ids, strict=True):
                each.pk, each._state.adding, each._state.db = pk, False, connection.alias
                copy.write_row([str(value) if isinstance(value, Period) else value for value in values(each)])
    return made


def fetch_binary(queryset: "models.QuerySet[Any, Any]") -> list[tuple[Any, ...]]:
    """The rows of a `values_list` query, sent in binary: half the bytes, and no decoding, for packed series."""
    try:
        statement, parameters = queryset.query.sql_with_params()
    except EmptyResultSet:
        return []
    connection.ensure_connection()
    with connection.wrap_database_errors, Cursor(connection.connection) as cursor:
        return cursor.execute(statement.encode(), parameters, binary=True).fetchall()


def unchangeable() -> pgtrigger.Protect:
    """A trigger for `Meta.triggers` that refuses every update and delete."""
    return pgtrigger.Protect(name="unchangeable", operation=pgtrigger.Update | pgtrigger.Delete)


def no_overlapping_days(name: str, *keys: str, condition: Q | None = None) -> ExclusionConstraint:
    """Rows that agree on `keys` may not share a day from `start_date` to `end_date` (included; null is open)."""
    # A one-value range compares with && as the value would with =, which spares us the btree_gist extension.
    same: list[Func] = [
        Func(F(key), F(key), Value("[]"), function="int8range", output_field=BigIntegerRangeField()) for key in keys
    ]
    days = Func(F("start_date"), F("end_date"), Value("[]"), function="daterange", output_field=DateRangeField())
    ranges: list[Any] = [*same, days]
    return ExclusionConstraint(
        name=name, expressions=[(each, RangeOperators.OVERLAPS) for each in ranges], condition=condition
    )


def covering(first_day: date, last_day: date, prefix: str = "") -> Q:
    """Rows whose `start_date` to `end_date` (included; null is open) touches the given days."""
    started = Q(**{f"{prefix}start_date__isnull": True}) | Q(**{f"{prefix}start_date__lte": last_day})
    not_ended = Q(**{f"{prefix}end_date__isnull": True}) | Q(**{f"{prefix}end_date__gte": first_day})
    return started & not_ended


class PeriodField(models.Field):
    """A settlement period. It is stored as YYYY-MM, which sorts and compares as the months do."""

    def db_type(self, connection: Any) -> str:
        return 'char(7) COLLATE "C"'

    def cast_db_type(self, connection: Any) -> str:
        return "char(7)"

    def from_db_value(self, value: str | None, expression: Any, connection: Any) -> Period | None:
        return self.to_python(value)

    def to_python(self, value: Period | str | None) -> Period | None:
        return Period.parse(value) if isinstance(value, str) else value

    def get_prep_value(self, value: Period | str | None) -> str | None:
        return None if value is None else str(value)
