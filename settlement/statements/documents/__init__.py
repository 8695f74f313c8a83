"""A statement as a file. Each is made from the issued rows alone, so it reads the same whenever it is asked for."""

from collections.abc import Callable
from dataclasses import dataclass

from django.http import HttpResponse

from iso_core.web.downloads import file_response
from settlement.statements.documents.basis import as_basis
from settlement.statements.documents.sheets import as_csv, as_xlsx
from settlement.statements.models import Statement
from settlement.statements.printing import stored_pdf


@dataclass(frozen=True)
class Format:
    content_type: str
    write: Callable[[Statement], bytes]


FORMATS = {
    "pdf": Format("application/pdf", stored_pdf),
    "json": Format("application/json", as_basis),
    "csv": Format("text/csv", as_csv),
    "xlsx": Format("application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", as_xlsx),
}


def download(statement: Statement, extension: str) -> HttpResponse:
    name = f"{statement.number}-{statement.participant_code}-{statement.issue.period}.{extension}"
    return file_response(FORMATS[extension].write(statement), name, FORMATS[extension].content_type)
