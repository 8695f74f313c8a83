"""Making each statement's PDF once, in batches that the workers share. One that is asked for sooner is made then."""

from collections.abc import Sequence
from datetime import datetime, timedelta

from django.db.models import QuerySet

from iso_core.jobs.operations import claim, send
from settlement.statements.models import Statement, StatementPdf

BATCH = 10
LEFT_FOR = timedelta(minutes=2)


def _unprinted() -> QuerySet[Statement]:
    return Statement.objects.filter(pdf=None).order_by("id")


def request_pdfs(statements: QuerySet[Statement]) -> None:
    ids = list((statements & _unprinted()).values_list("id", flat=True))
    for start in range(0, len(ids), BATCH):
        if not send("settlement.statements.tasks.print_statements", ids[start : start + BATCH]):
            return


def request_missed_pdfs(*, now: datetime) -> None:
    request_pdfs(Statement.objects.filter(issue__issued_at__lt=now - LEFT_FOR))


def print_statements(ids: Sequence[int]) -> None:
    with claim(f"pdfs from {ids[0]}") as claimed:
        if claimed:
            for statement in _unprinted().filter(pk__in=ids).select_related("issue").prefetch_related("lines"):
                _print(statement)


def stored_pdf(statement: Statement) -> bytes:
    found = StatementPdf.objects.filter(statement=statement).values_list("content", flat=True).first()
    return bytes(found) if found else _print(statement)


def _print(statement: Statement) -> bytes:
    from settlement.statements.documents.pdf import as_pdf  # slow to import, and every command loads this module

    content = as_pdf(statement)
    StatementPdf.objects.bulk_create([StatementPdf(statement=statement, content=content)], ignore_conflicts=True)
    return content
