from celery import shared_task

from settlement.statements import printing


@shared_task
def print_statements(ids: list[int]) -> None:
    printing.print_statements(ids)
