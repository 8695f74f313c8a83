from datetime import UTC, date, datetime
from decimal import Decimal

import pytest
from django.template import Context, Template

from iso_core.intervals import hour_at


@pytest.mark.parametrize(
    ("name", "value", "shown"),
    [
        ("money", Decimal("-1234.5"), "−$1,234.50"),
        ("money", 0, "$0.00"),
        ("money", None, "—"),
        ("mwh", Decimal("1234.5"), "1,234.5000"),
        ("mwh:0", Decimal("2.5"), "3"),
        ("price", Decimal("45.1"), "$45.10/MWh"),
        ("rate", Decimal("0.42600"), "0.426"),
        ("owed", Decimal("-1"), "Owed to the participant"),
        ("absolute|money", Decimal("-1"), "$1.00"),
        ("day", datetime(2021, 2, 9, 3, tzinfo=UTC), "8 Feb 2021"),
        ("weekday", date(2021, 2, 9), "Tue 9 Feb 2021"),
        ("moment", datetime(2021, 11, 7, 7, 30, tzinfo=UTC), "7 Nov 2021, 01:30"),
        ("moment", datetime(2021, 11, 7, 8, 30, tzinfo=UTC), "7 Nov 2021, 01:30*"),
        ("interval", hour_at(date(2021, 11, 7), "02*"), "7 Nov 2021 HE 02*"),
        ("from_now:now", date(2021, 2, 8), "today"),
        ("from_now:now", date(2021, 2, 11), "in 3 days"),
        ("from_now:now", date(2021, 2, 1), "7 days ago"),
    ],
)
def test_values_read_the_same_everywhere_and_in_alberta_time(name, value, shown):
    context = Context({"value": value, "now": datetime(2021, 2, 9, 3, tzinfo=UTC)})
    assert Template("{{ value|" + name + " }}").render(context) == shown
