"""The files that both a page and the API give."""

import csv
from datetime import date
from io import StringIO

from django.http import HttpResponse

from iso_core.web.downloads import csv_response, file_response
from settlement.books.activity import CSV_HEADER, Activity
from settlement.books.exports import journal_rows
from settlement.books.pdf import as_pdf


def activity_pdf(activity: Activity) -> HttpResponse:
    return file_response(as_pdf(activity), f"{activity.file_name}.pdf", "application/pdf")


def activity_csv(activity: Activity) -> HttpResponse:
    return csv_response(f"{activity.file_name}.csv", CSV_HEADER, activity.csv_rows())


OF_ACTIVITY = {"pdf": activity_pdf, "csv": activity_csv}


def journal_csv(from_date: date, to_date: date, layout: str) -> HttpResponse:
    """Return the rows of `export journal` as a file. Their text is already safe for a spreadsheet."""
    text = StringIO()
    csv.writer(text).writerows(journal_rows(from_date, to_date, summed=layout == "summed"))
    return file_response(text.getvalue().encode(), f"journal-{from_date}-to-{to_date}.csv", "text/csv; charset=utf-8")
