import os
import subprocess
import sys
from datetime import UTC, date, datetime
from importlib.resources import files

import pytest

from iso_core.errors import Refusal
from iso_core.intervals import Period, date_and_he, hour_at, hour_endings, periods_of, start_of


def test_a_spring_forward_day_has_no_he_02():
    assert hour_endings(date(2022, 3, 13))[:3] == ("01", "03", "04")
    with pytest.raises(Refusal, match="23 hours"):
        hour_at(date(2022, 3, 13), "02")


def test_a_fall_back_day_repeats_he_02():
    day = date(2021, 11, 7)
    assert hour_endings(day)[:4] == ("01", "02", "02*", "03")
    # Midnight MDT is 06:00 UTC, and 02* is the third hour of the day.
    assert start_of(hour_at(day, "02*")) == datetime(2021, 11, 7, 8, tzinfo=UTC)


def test_alberta_keeps_summer_time_from_2026_whatever_zone_data_the_system_has(tmp_path):
    (tmp_path / "America").mkdir()
    (tmp_path / "America/Edmonton").write_bytes((files("tzdata") / "zoneinfo/America/Denver").read_bytes())
    code = "import datetime, iso_core.intervals as i; print(len(i.hour_endings(datetime.date(2026, 11, 1))))"
    shown = subprocess.check_output([sys.executable, "-c", code], env=os.environ | {"PYTHONTZPATH": str(tmp_path)})
    assert shown.strip() == b"24"


def test_every_hour_of_a_year_has_one_date_and_he():
    hours = range(Period(2021, 1).hours.start, Period(2021, 12).hours.stop)
    assert len(hours) == 8760
    assert [hour_at(*date_and_he(hour)) for hour in hours] == list(hours)
    assert periods_of(hours) == [Period(2021, month) for month in range(1, 13)]


@pytest.mark.parametrize("text", ["2021-13", "2021-2", "February", "0000-01", "2021-02-01"])
def test_a_period_is_written_as_year_and_month(text):
    with pytest.raises(Refusal, match="YYYY-MM"):
        Period.parse(text)
