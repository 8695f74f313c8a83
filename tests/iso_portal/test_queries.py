"""No page or list makes a query for each of its rows, and none remembers figures past a change to what it read."""

import re
import sys
from collections import Counter
from itertools import chain
from pathlib import Path

import pytest
from django.core.signals import request_started
from django.db import connection
from django.urls import reverse

from benchmarks import crawling
from iso_core import remembering

ROOT = Path(__file__).parents[2]
SOURCE = tuple(f"{ROOT / name}/" for name in ("iso_core", "iso_portal", "markets", "registration", "settlement"))
# The most times that each may repeat a query: it loops over a fixed number of parts, however many rows there are.
FIXED_LOOPS = {
    "Volumes.__init__": 2,  # months
    "outlook": 2,  # months
    "open_periods": 3,  # months
    "draft_tariff": 3,  # bases
    "published_years": 2,
    "market_at": 2,  # services
    "Situation.ahead": 12,  # six hours, of two services
    "valid_form": 2,  # a form for its defaults, and one to check
    "account_activity": 2,  # the account, and its collateral
    "compare_runs": 2,
    "compare_statements": 2,
}
# What a remembered figure may read without naming it as a source, because it is fixed by the time that a source has it.
UNCHANGING = {"reserves_requirement", "reserves_reserveoffer", "statements_statement", "statements_statementline"}
UNCHANGING |= {"cases_case"}  # its state is in the source's filter
ALSO_UNCHANGING = {
    "comparison": {
        "runs_runline",
        "runs_pinnedbasis",
        "participants_participant",
        "participants_holding",
        "participants_asset",
    },
    "volumes": {"accounts_organisation"},  # joined, and not shown
}


def _callers():
    frame, found = sys._getframe(), []
    while frame := frame.f_back:
        if frame.f_code.co_filename.startswith(SOURCE):
            found.append((frame.f_code.co_qualname, frame.f_lineno))
    return tuple(found)


def _watch_remembering(monkeypatch, unwatched):
    """Note each table that a remembered figure reads and does not name as a source."""
    remembered = remembering.remembered

    def watched(key, sources, compute, **options):
        sources, read = list(sources), set()

        def note(execute, sql, *rest):
            read.update(re.findall(r'(?:FROM|JOIN) "(\w+)"', sql))
            return execute(sql, *rest)

        def computed():
            with connection.execute_wrapper(note):
                return compute()

        result = remembered(key, sources, computed, **options)
        name = key if isinstance(key, str) else key[0]
        unwatched.update((name, table) for table in read - {each.model._meta.db_table for each in sources})
        return result

    for module in list(sys.modules.values()):
        if vars(module).get("remembered") is remembered:
            monkeypatch.setattr(module, "remembered", watched)


@pytest.mark.slow
def test_no_query_is_made_in_a_loop_over_rows_and_what_is_remembered_names_its_tables(demo, monkeypatch):
    """The same query by the same chain of calls is a loop, so this sees one over as few as two rows."""
    made, seen, loops, unwatched = Counter(), 0, {}, set()

    def note(execute, sql, *rest):
        made[re.sub(r"\((%s(, )?)+\)", "(...)", sql), _callers()] += 1
        return execute(sql, *rest)

    def start(**_):
        made.clear()
        remembering.forget()

    reverse("home")  # imports every view, and so every module that remembers
    _watch_remembering(monkeypatch, unwatched)
    request_started.connect(start)
    try:
        with connection.execute_wrapper(note):
            for _, address in chain(crawling.pages(), crawling.api_lists()):
                seen += 1
                for (sql, callers), count in made.items():
                    names = [name for name, _ in callers]
                    if count > max((FIXED_LOOPS.get(name, 1) for name in names), default=1):
                        loops[" < ".join(names[:4])] = f"{address}: {count} times {sql.partition(' FROM ')[2][:40]}"
    finally:
        request_started.disconnect(start)
    assert seen > 200
    assert not loops, "\n".join(f"{where} in {calls}" for calls, where in loops.items())
    assert [
        (name, table) for name, table in unwatched if table not in UNCHANGING | ALSO_UNCHANGING.get(name, set())
    ] == []
