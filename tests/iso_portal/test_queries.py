"""No page or list makes a query for each of its rows."""

import re
from collections import Counter
from itertools import chain

from django.core.signals import request_started
from django.db import connection
from django_tables2 import Table

from benchmarks import crawling
from iso_core import remembering
from iso_core.api.pagination import Cursor

MOST_ALIKE = 8  # a page may ask the same thing for each of a few fixed parts


def test_the_number_of_queries_does_not_grow_with_the_rows(demo, monkeypatch):
    made, seen, faults, paginate = Counter(), 0, [], Table.paginate

    def note(execute, sql, *rest):
        made[re.sub(r"\((%s(, )?)+\)", "(...)", sql)] += 1
        return execute(sql, *rest)

    def forget(**_):
        made.clear()

    request_started.connect(forget)
    with connection.execute_wrapper(note):
        for client, address in chain(crawling.pages(), crawling.api_lists()):
            seen += 1
            if repeated := {sql: count for sql, count in made.items() if count > 1}:
                with monkeypatch.context() as patch:
                    patch.setattr(Table, "paginate", lambda table, **given: paginate(table, **given | {"per_page": 1}))
                    patch.setattr(Cursor, "page_size", 1)
                    remembering.forget()
                    client.get(address)
                grown = {sql: count for sql, count in repeated.items() if count > min(made[sql], MOST_ALIKE)}
                faults += [f"{address}: {n} times {sql.partition(' FROM ')[2][:120]}" for sql, n in grown.items()]
    request_started.disconnect(forget)
    assert seen > 200
    assert not faults, "\n".join(faults)
