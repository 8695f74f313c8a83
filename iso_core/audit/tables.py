from typing import Any

from django.template.loader import render_to_string
from django_filters import ChoiceFilter, FilterSet

from iso_core.audit.models import AuditEntry
from iso_core.audit.queries import ENTRIES
from iso_core.web.columns import Column, MomentColumn, OrganisationColumn
from iso_core.web.filters import DateFilter
from iso_core.web.tables import Table


def _in_words(action: str) -> str:
    """Return an action as people read it, such as "Token issued" for token.issued."""
    return action.replace(".", " ").replace("_", " ").capitalize()


def _changes(entry: AuditEntry) -> list[tuple[str, str, str]]:
    return [(field.replace("_", " "), before, after) for field, (before, after) in entry.changes.items()]


class AuditTable(Table):
    row_type, whose = AuditEntry, ENTRIES

    at = MomentColumn("When", order_by=("at", "id"))
    actor_name = Column("Who")
    action = Column("Action", css="nowrap wide-only")
    summary = Column("What", css="prose", orderable=False)
    organisation = OrganisationColumn()

    def render_action(self, value: str) -> str:
        return _in_words(value)

    def value_action(self, value: str) -> str:
        return value

    def render_summary(self, record: AuditEntry) -> str:
        return render_to_string("audit/changes.html", {"record": record, "changes": _changes(record)})

    def value_summary(self, record: AuditEntry) -> str:
        changes = (f"{field}: '{before}' to '{after}'" for field, before, after in _changes(record))
        return "; ".join([record.summary, *changes])


class AuditFilter(FilterSet):
    action = ChoiceFilter(label="Action")
    since = DateFilter("at", "date__gte", label="From")
    until = DateFilter("at", "date__lte", label="To")

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        actions = self.queryset.order_by("action").values_list("action", flat=True).distinct()
        self.filters["action"].extra["choices"] = [(action, _in_words(action)) for action in actions]
