"""The yardstick: a PostgreSQL row per reading, COPY in, and a row per hourly amount out.

It is given every fair advantage: PostgreSQL parses the file itself, nothing is validated or versioned, there are no
foreign keys, and one statement does the arithmetic. Its totals are also an independent check on the product's.
"""

from decimal import Decimal
from pathlib import Path

from django.db import connection, transaction

from benchmarks.market import TRADING_CHARGE

_TABLES = """
    DROP SCHEMA IF EXISTS plain CASCADE;
    CREATE SCHEMA plain;
    CREATE TABLE plain.holding (name text, asset text, direction text, status text, holder text, participant text);
    CREATE TABLE plain.price (date date, he text, price numeric(8, 2), PRIMARY KEY (date, he));
    CREATE TABLE plain.instruction (name text, seller text, source text, buyer text, sink text, mwh numeric,
        percent numeric, start_date date, start_he text, end_date date, end_he text);
    CREATE TABLE plain.reading (participant text, asset text, date date, he text, mwh numeric(14, 4),
        PRIMARY KEY (participant, asset, date, he));
    CREATE TABLE plain.amount (participant text, asset text, date date, he text, code text, amount numeric(16, 2),
        traded numeric(14, 4));
"""

_SETTLE = """
    WITH volume AS (
        SELECT i.*, r.date, r.he, coalesce(i.mwh, round(greatest(r.mwh, 0) * i.percent / 100, 4)) AS hourly
        FROM plain.instruction i JOIN plain.reading r ON (r.participant, r.asset) = (i.seller, i.source)
        WHERE (r.date, r.he) BETWEEN (i.start_date, i.start_he) AND (i.end_date, i.end_he)
    ), netted AS (
        SELECT participant, asset, date, he, sum(hourly) AS mwh
        FROM volume, LATERAL (VALUES (seller, source), (buyer, sink)) AS side (participant, asset) GROUP BY 1, 2, 3, 4
    )
    INSERT INTO plain.amount
    SELECT participant, asset, date, he,
        CASE direction WHEN 'Source' THEN 'energy_supplied' ELSE 'energy_purchased' END,
        round((r.mwh - coalesce(n.mwh, 0)) * price * CASE direction WHEN 'Source' THEN -1 ELSE 1 END, 2),
        greatest(abs(r.mwh), n.mwh)
    FROM plain.reading r JOIN plain.holding USING (participant, asset) JOIN plain.price USING (date, he)
        LEFT JOIN netted n USING (participant, asset, date, he)
"""

_FILES = {"holding": "assets", "price": "pool-prices", "instruction": "nsis", "reading": "volumes"}


def prepare() -> None:
    with connection.cursor() as cursor:
        cursor.execute(_TABLES)


@transaction.atomic
def load(folder: Path) -> None:
    with connection.cursor() as cursor:
        for table, name in _FILES.items():
            with (
                cursor.copy(f"COPY plain.{table} FROM STDIN (FORMAT csv, HEADER)") as copy,
                (folder / f"{name}.csv").open("rb") as file,
            ):
                while block := file.read(1 << 20):
                    copy.write(block)
            cursor.execute(f"ANALYZE plain.{table}")


@transaction.atomic
def settle() -> dict[tuple[str, str], Decimal]:
    """Each line's amount, by asset and code."""
    with connection.cursor() as cursor:
        cursor.execute("SET LOCAL work_mem = '256MB'")
        cursor.execute(_SETTLE)
        cursor.execute(
            "SELECT asset, code, sum(amount), round(sum(traded) * %s, 2) FROM plain.amount GROUP BY 1, 2",
            [Decimal(TRADING_CHARGE)],
        )
        rows = cursor.fetchall()
    return {
        key: amount
        for asset, code, energy, charge in rows
        for key, amount in (((asset, code), energy), ((asset, "trading_charge"), charge))
    }
