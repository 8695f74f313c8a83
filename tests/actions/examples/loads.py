"""Loading files. Prices are loaded by settlement staff and the controller, and rates by settlement staff alone."""

from django.core.files.base import ContentFile

from iso_core.files import ReadOptions
from iso_core.jobs.operations import run_job
from iso_core.loads.models import ColumnChoice, Upload
from iso_core.loads.operations import upload_file
from tests.actions.harness import Ask, example
from tests.conftest import NOW
from tests.market import RATES

PRICES = ("prices.csv", b"date,he,price\n2025-02-01,01,50.00\n")


def _checked(people):
    file = ContentFile(RATES.encode(), "rates.csv")
    job = upload_file(actor=people.settlement, now=NOW, kind="rates", file=file, options=ReadOptions())
    run_job(now=NOW, job_id=job.pk)
    return Upload.objects.get()


@example("loads.load", may={"iso_settlement", "iso_controller"})
def _():
    return Ask(data={"kind": "pool-prices"}, files={"file": PRICES})


@example("loads.upload", may={"iso_settlement", "iso_controller"})
def _():
    return Ask(data={"kind": "pool-prices"}, files={"file": PRICES})


@example("loads.confirm", may={"iso_settlement"})
def _(people):
    return Ask(_checked(people))


@example("loads.discard", may={"iso_settlement"})
def _(people):
    return Ask(_checked(people))


@example("loads.choose_columns", may={"iso_settlement"})
def _(people):
    return Ask(_checked(people))


@example("loads.forget_columns", may={"iso_settlement"})
def _(people, load):
    load("rates", RATES.replace("value", "figure"), columns={"value": "figure"})
    return Ask(ColumnChoice.objects.get())
