from dataclasses import dataclass
from decimal import Decimal

import pytest
from django.db import connection
from django.db.models import DecimalField
from django.db.models.functions import Cast, Length
from django.test.utils import CaptureQueriesContext
from django.utils.html import format_html
from django_tables2 import utils

from iso_core.accounts.models import Organisation
from iso_core.jobs.models import Job
from iso_core.web.cells import cell_writer, look_up
from iso_core.web.columns import BadgeColumn, Column, MoneyColumn
from iso_core.web.middleware import Answered
from iso_core.web.tables import Table, list_page, listing


@dataclass(frozen=True)
class Line:
    name: str
    amount: Decimal | None
    status: str = "paid"


class LineTable(Table):
    name = Column("Name")
    amount = MoneyColumn("Amount", total=True)
    status = BadgeColumn("Status")


LINES = (Line("North wind", Decimal("1000.50")), Line("=South wind", Decimal("-9.00")), Line("<b>Coal</b>", None))


def lines(request, table=LineTable, **options):
    return listing(request, table, LINES, name="Lines", search=["name"], **options)


def names(shown):
    return [row.record.name for row in shown.table.paginated_rows]


def exported(request, **options):
    with pytest.raises(Answered) as answered:
        lines(request, **options)
    return answered.value.response.text.splitlines()


def test_figures_sort_as_numbers(ask):
    assert names(lines(ask("sort=amount&q=wind"))) == ["=South wind", "North wind"]


def test_a_search_needs_every_word(ask):
    assert names(lines(ask("q=WIND+north"))) == ["North wind"]


def test_export_has_every_filtered_row_with_plain_decimals_and_harmless_text(ask):
    rows = exported(ask("q=wind&export=csv"), per_page=1)
    assert rows == ["Name,Amount,Status", "North wind,1000.50,paid", "'=South wind,-9.00,paid"]


def test_a_tables_own_markup_stays_out_of_its_export(ask):
    class Marked(LineTable):
        def render_name(self, value):
            return format_html("<i>{}</i>", value)

        def render_amount(self, value):
            return format_html("<i>${}</i>", value)

    rows = exported(ask("export=csv"), table=Marked)
    assert (rows[1], rows[3]) == ("North wind,1000.50,paid", "<b>Coal</b>,,paid")


def test_a_total_covers_every_page_and_names_stay_text(ask):
    page = list_page(ask("page=3"), LineTable, LINES, title="Lines", per_page=1).text
    assert "$991.50" in page
    assert "&lt;b&gt;Coal&lt;/b&gt;" in page


def test_the_total_of_an_annotation_covers_every_page_and_fetches_only_one(ask, db):
    class Doubled(Table):
        twice = MoneyColumn("Twice", total=True)

    Organisation.objects.bulk_create(Organisation(name=name, reference=name) for name in ("A", "BB", "CCC"))
    rows = Organisation.objects.annotate(twice=Cast(Length("name") * 2, DecimalField(max_digits=5, decimal_places=2)))
    with CaptureQueriesContext(connection) as made:
        page = list_page(ask(""), Doubled, rows.order_by("id"), title="Doubled", per_page=1).text
    assert "$12.00" in page
    fetches = [each["sql"] for each in made if '"accounts_organisation"."reference"' in each["sql"]]
    assert fetches and all("LIMIT" in sql for sql in fetches)


def test_tables_on_one_page_keep_their_own_state(ask):
    request = ask("a-q=north&b-page=2")
    one, other = lines(request, prefix="a"), lines(request, prefix="b", per_page=1)
    assert (names(one), names(other)) == (["North wind"], ["=South wind"])
    assert (one.kept, one.clear_url) == ([("b-page", "2")], "?b-page=2")


@pytest.mark.parametrize("query", ["sort=nothing", "sort=-", "sort=", "page=x", "page=99", "page=-1", "per_page=0"])
def test_a_mangled_address_still_shows_the_rows(ask, query):
    assert len(names(lines(ask(query)))) == 3


def test_pages_of_tied_rows_neither_repeat_nor_skip_any(ask, db):
    class Organisations(Table):
        name = Column()

    made = Organisation.objects.bulk_create(Organisation(name="Same") for _ in range(60))
    pages = (
        listing(ask(f"sort=name&page={page}"), Organisations, Organisation.objects.all(), name="All", per_page=5)
        for page in range(1, 13)
    )
    assert [row.record for page in pages for row in page.table.paginated_rows] == made


def test_a_long_list_is_counted_only_so_far_ahead_and_every_page_can_still_be_reached(ask, db, monkeypatch):
    monkeypatch.setattr("iso_core.web.paging.PAGES_AHEAD", 2)
    Organisation.objects.bulk_create(Organisation(name=f"Company {n}") for n in range(9))

    def page(number):
        rows = Organisation.objects.order_by("name")
        table = listing(ask(f"page={number}"), LineTable, rows, name="Companies", per_page=2).table
        return table.paginator.count, table.paginator.has_more, [row.record.name[-1] for row in table.paginated_rows]

    assert page(1) == (4, True, ["0", "1"])
    assert page(2) == (8, True, ["2", "3"])
    assert page(5) == page(99) == (9, False, ["8"])


def test_the_table_library_is_used_unpatched():
    assert utils.signature.__module__ == "django_tables2.utils"


def test_the_released_helpers_give_the_cells_that_the_page_shows(ask):
    shown = lines(ask(""))
    write = cell_writer(shown.table.columns["amount"])
    assert write(shown.table.rows[0]) == "$1,000.50"
    assert '<td class="num">$1,000.50</td>' in shown.body
    assert "&lt;b&gt;Coal&lt;/b&gt;" in shown.body


def test_looking_up_gives_a_choices_label_and_nothing_for_a_path_that_leads_nowhere():
    record = {"job": Job(status="failed"), "line": LINES[0]}
    assert look_up(record, ["job", "status"]) == "Failed"
    assert look_up(record, ["line", "amount"]) == Decimal("1000.50")
    assert look_up(record, ["line", "owner", "name"]) is None
