import time
from concurrent.futures import ThreadPoolExecutor
from threading import Event

import pytest
from django.db import connection, transaction

from iso_core.notices.operations import Message, notify
from tests.conftest import NOW


@pytest.mark.django_db(transaction=True)
def test_the_feed_misses_nothing_when_transactions_commit_out_of_order(member, organisation, api):
    client, written, release = api(member(organisation)), Event(), Event()

    def slow():
        with transaction.atomic():
            notify(NOW, Message("test", "First, but committed last", organisation))
            written.set()
            release.wait(60)
        connection.close()

    with ThreadPoolExecutor(1) as pool:
        pool.submit(slow)
        written.wait(60)
        notify(NOW, Message("test", "Second", organisation))
        page = client.get("/api/v1/events/").json()
        release.set()
    assert page["results"] == []
    seen = []
    for _ in range(1200):  # an open transaction of another test process holds the feed back too
        page = client.get("/api/v1/events/", {"after": page["cursor"]}).json()
        seen += [each["subject"] for each in page["results"]]
        if len(seen) >= 2:
            break
        time.sleep(0.2)
    assert seen == ["First, but committed last", "Second"]
    assert client.get("/api/v1/events/", {"after": page["cursor"]}).json()["results"] == []
