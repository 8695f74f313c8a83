"""Keeping a slow page's figures for as long as the rows behind them stay the same.

A settlement run never starts from these.
"""

import hashlib
from collections.abc import Callable, Hashable, Iterable
from threading import Lock
from typing import Any, TypeVar, cast

from django.core.cache import cache
from django.db import connection
from django.db.models import BigIntegerField, QuerySet
from django.db.models.expressions import RawSQL

Result = TypeVar("Result")
Rows = QuerySet[Any, Any]
_MOST_KEPT = 24
_SHARED_SECONDS = 3600  # which is also the longest that a figure can outlast an upgrade of its arithmetic
_kept: dict[Hashable, tuple[object, Any]] = {}
_lock = Lock()


def _stamp(sources: Iterable[Rows]) -> object:
    """PostgreSQL gives each version of a row its own transaction and place, so any write to the rows changes this."""
    parts, parameters = [], list[object]()
    for rows in sources:
        table = connection.ops.quote_name(rows.model._meta.db_table)
        version = f"hashtidextended({table}.ctid, {table}.xmin::text::bigint)"
        if not rows.query.where:  # the ORM would take longer to write this than PostgreSQL takes to answer it
            parts.append(f"(SELECT sum({version}) FROM {table})")
            continue
        hashes = rows.order_by().values(version_hash=RawSQL(version, [], BigIntegerField()))
        statement, its = hashes.query.sql_with_params()
        parts.append(f"(SELECT sum(version_hash) FROM ({statement}) AS versions)")
        parameters += its
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT {', '.join(parts)}", parameters)  # type: ignore[arg-type]
        return cursor.fetchone()


def version_of(sources: Iterable[Rows]) -> str:
    """Return, by one query, a text that any write to the rows changes."""
    return hashlib.sha256(repr(_stamp(sources)).encode()).hexdigest()


def _shared(key: Hashable, stamp: object, compute: Callable[[], Result]) -> Result:
    name = f"remembered:{hashlib.sha256(repr(key).encode()).hexdigest()}"
    found = cache.get(name)
    if found and found[0] == stamp:
        return cast(Result, found[1])
    result = compute()
    cache.set(name, (stamp, result), _SHARED_SECONDS)
    return result


def remembered(
    key: Hashable, sources: Iterable[Rows], compute: Callable[[], Result], *, is_shared: bool = False
) -> Result:
    """`key` and `sources` must cover all that `compute` reads. Other callers get the same result, so leave it as it is.

    With `is_shared` it is kept in the database instead, for every process, so it must be small and plain.
    """
    if is_shared:
        return _shared(key, _stamp(sources), compute)
    stamp, found = _stamp(sources), _kept.get(key)
    result: Result = found[1] if found and found[0] == stamp else compute()
    with _lock:
        _kept.pop(key, None)
        _kept[key] = stamp, result
        if len(_kept) > _MOST_KEPT:
            del _kept[next(iter(_kept))]
    return result


def forget() -> None:
    with _lock:
        _kept.clear()
