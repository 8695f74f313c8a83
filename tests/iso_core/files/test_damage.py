"""Whatever happens to a file, the reader either reads it or refuses it in words."""

import csv
import io
import re
import zipfile
from datetime import date
from decimal import Decimal
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from iso_core.files import FileRefused
from iso_core.intervals import date_and_he
from iso_core.money import mwh
from iso_core.rates.layouts import read_rates
from markets.dispatch.layouts import read_demand, read_dispatches
from markets.facilities.layouts import read_facilities, read_telemetry
from markets.interties.layouts import read_limits, read_transactions
from markets.offers.layouts import read_offers
from markets.prices.layouts import read_marginal_prices, read_pool_prices
from registration.participants.layouts import read_asset_list
from settlement.metering.layouts import read_volumes
from settlement.nsi.layouts import read_instructions
from settlement.tariff.layouts import read_costs, read_point_readings, read_services
from tests.iso_core.files.saving import read, workbook

EXAMPLES = Path(__file__).parents[2] / "examples" / "fall-back-day"


def example(name):
    return "".join((EXAMPLES / f"{name}.csv").read_text().splitlines(keepends=True)[:6])


WIDE_HEADER = "Pool Participant ID,Asset Type,Asset ID," + ",".join(f"Hour {n}" for n in range(1, 25))
SAMPLES = {
    "assets": (read_asset_list, example("assets")),
    "rates": (read_rates, example("rates")),
    "smp": (read_marginal_prices, example("smp")),
    "nsis": (read_instructions, example("nsis")),
    "long volumes": (read_volumes, example("volumes")),
    "pool-prices": (
        read_pool_prices,
        'Pool Price\n\nDate (HE),Price ($)\n"01/01/2021 01","9.92"\n"01/01/2021 02","-"\n',
    ),
    "wide volumes": (
        read_volumes,
        "".join(
            f'"February {day}, 2021."\n{WIDE_HEADER}\n-,-,-{",9.5" * 24}\nP1,IPP,G1{",1.5" * 24}\nP2,LOAD,L1{",2" * 24}\n'  # noqa: E501
            for day in (9, 10)
        ),
    ),
}
DISTINCT = list(SAMPLES)  # of the rest, some have all the columns that another needs
SAMPLES |= {
    kind: (reader, (EXAMPLES.parent / "layouts" / f"{kind}.csv").read_text())
    for kind, reader in {
        "facilities": read_facilities,
        "telemetry": read_telemetry,
        "demand": read_demand,
        "dispatches": read_dispatches,
        "offers": read_offers,
        "transfer-limits": read_limits,
        "interchange": read_transactions,
        "services": read_services,
        "point-readings": read_point_readings,
        "tariff-costs": read_costs,
    }.items()
}
SENT = EXAMPLES.parent / "files-as-sent"
SAMPLES |= {
    "timestamps": (read_pool_prices, (SENT / "api-pool-price.csv").read_text()),
    "two-line header": (read_volumes, (SENT / "metered-volumes-two-line-header.csv").read_text()),
    "JSON": (
        read_marginal_prices,
        '{"return": {"Report": [{"start": "2021-02-19T17:00Z", "end": "2021-02-19 11:00", "price": 1.5}]}}',
    ),
}
DEBRIS = st.one_of(
    st.sampled_from(
        [b"", b",", b";", b'"', b"\n", b"\r", b"\0", b" ", b"-", b".", b"*", b"e99", b"9" * 25, b"<", b"/"]
    ),
    st.binary(max_size=3),
    st.text(max_size=3).map(str.encode),
)
DAMAGE = st.lists(
    st.tuples(st.integers(0, 9999), st.sampled_from([0, 0, 1, 2, 9, 60, 9999]), DEBRIS), min_size=1, max_size=3
)
quick = settings(derandomize=True, max_examples=60, deadline=None, database=None)


def damaged(content, damage):
    for place, length, debris in damage:
        at = place * 7919 % (len(content) + 1)
        content = content[:at] + debris + content[at + length :]
    return content


def assert_read_or_refused(reader, content):
    try:
        result = read(reader, content)
    except FileRefused as refusal:
        assert "sample" in refusal.message
        assert all(line.isprintable() and len(line) < 1000 for line in [refusal.message, *refusal.details])
    else:
        assert result
        if reader is read_volumes:
            assert len(set(zip(result.key_index, result.hours, strict=True))) == len(result.values) > 0
            assert -(10**10) < result.values.min() <= result.values.max() < 10**10 and result.hours.min() > 0
            assert all(key.asset_code for key in result.keys)


@pytest.mark.parametrize("kind", SAMPLES)
@quick
@given(damage=DAMAGE)
def test_damaged_text_is_read_or_cleanly_refused(kind, damage):
    reader, text = SAMPLES[kind]
    assert_read_or_refused(reader, damaged(text.encode(), damage))


ROWS = [f"P{n},A{n},2025-02-0{n},1{n},{n}2.5{n}" for n in range(1, 6)]
PLAIN_ROW = re.compile(r"([A-Z0-9]+),([A-Z0-9]+),(\d{4}-\d\d-\d\d),(\d\d?),(-?\d+(?:\.\d+)?)", re.ASCII)
SLIPS = st.tuples(st.integers(0, 9999), st.integers(0, 1), DEBRIS | st.sampled_from(b"0 1 2 7 9".split()))


@settings(quick, max_examples=300)
@given(at=st.integers(0, len(ROWS) - 1), slip=SLIPS)
def test_a_damaged_file_that_is_read_gives_exactly_what_its_plain_rows_say(at, slip):
    lines = [damaged(row.encode(), [slip] if n == at else []) for n, row in enumerate(ROWS)]
    try:
        found = read(read_volumes, b"\n".join([b"participant,asset,date,he,mwh", *lines, b""]))
    except FileRefused:
        return
    readings = {
        (key.participant_code, key.asset_code, *date_and_he(int(hour)), mwh(value))
        for key, hour, value in zip([found.keys[n] for n in found.key_index], found.hours, found.values, strict=True)
    }
    plain = filter(None, (PLAIN_ROW.fullmatch(line.decode("latin-1")) for line in lines))
    assert {(m[1], m[2], date.fromisoformat(m[3]), m[4].zfill(2), Decimal(m[5])) for m in plain} <= readings
    assert len(readings) == len(ROWS)  # the damaged row is neither dropped nor doubled


@pytest.mark.parametrize("kind", ["nsis", "wide volumes"])
@quick
@given(damage=DAMAGE, part=st.sampled_from(["", "sheet1.xml", "sheet1.xml", "workbook.xml", "styles.xml", ".rels"]))
def test_a_damaged_workbook_is_read_or_cleanly_refused(kind, damage, part):
    reader, text = SAMPLES[kind]
    saved = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(workbook(csv.reader(io.StringIO(text))))) as old,
        zipfile.ZipFile(saved, "w") as new,
    ):
        for name in old.namelist():
            new.writestr(name, damaged(old.read(name), damage) if part and name.endswith(part) else old.read(name))
    assert_read_or_refused(reader, saved.getvalue() if part else damaged(saved.getvalue(), damage))


@pytest.mark.parametrize("kind", DISTINCT)
def test_a_file_of_another_kind_is_refused_as_such(kind):
    reader, own = SAMPLES[kind]
    assert read(reader, own)
    for other_reader, text in map(SAMPLES.get, DISTINCT):
        if other_reader is not reader:
            with pytest.raises(FileRefused, match="sample is not a"):
                read(reader, text)
