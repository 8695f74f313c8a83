from collections.abc import Sized
from functools import cached_property
from typing import Any

from django.core.paginator import Paginator
from django.db.models import QuerySet

PAGES_AHEAD = 200


class CappedPaginator(Paginator):
    """Counting years of rows takes longer than showing a page, so it counts only so far past the page asked for."""

    def __init__(self, rows: Any, per_page: int, source: Sized, number: str) -> None:
        super().__init__(rows, per_page)
        asked = int(number) if number.isdecimal() and len(number) < 9 else 1
        self.source, self.has_more = source, False
        self.most = (asked // PAGES_AHEAD + 1) * PAGES_AHEAD * per_page

    @cached_property
    def count(self) -> int:
        if not isinstance(self.source, QuerySet) or self.source.query.is_sliced:
            return len(self.source)
        found = self.source.order_by()[: self.most + 1].count()
        self.has_more = found > self.most
        return min(found, self.most)
