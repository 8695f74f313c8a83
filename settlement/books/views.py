from collections.abc import Callable

from django.http import HttpResponse
from django.shortcuts import render

from iso_core.accounts.roles import MEMBERS, Role
from iso_core.errors import Refusal
from iso_core.intervals import local_date
from iso_core.web.access import Request, allow
from iso_core.web.tables import list_page, listing
from settlement.books import actions, downloads, forms, tables
from settlement.books.activity import account_activity
from settlement.books.codes import coded_accounts
from settlement.books.reports import DatedReport
from settlement.ledger.journals import first_open_day
from settlement.ledger.queries import BOOKKEEPERS

bookkeepers = allow(*BOOKKEEPERS)
account_readers = allow(*BOOKKEEPERS, *MEMBERS).within(Role.SETTLEMENT)


def report_page(report: DatedReport) -> Callable[[Request], HttpResponse]:
    """Return the view of a report, which also says whether its figures can still change."""

    @bookkeepers
    def view(request: Request) -> HttpResponse:
        form = report.form.asked(request.GET, local_date(request.now))
        given = form.cleaned_data if form.is_valid() else None
        rows = report.rows(**given) if given else []
        dates = [given[name] for name in ("from_date", "to_date", "as_of") if name in given] if given else []
        return list_page(
            request,
            report.table,
            rows,
            title=report.title,
            intro=report.intro,
            name=f"{report.title} {' to '.join(map(str, dates))}".strip(),
            form=form,
            search=report.search,
            empty="Nothing on these dates",
            template="books/report.html",
            context={
                "figures": report.figures(rows, given) if given else [],
                "is_closed": bool(dates) and dates[-1] < first_open_day(),
            },
        )

    return view


@account_readers
def activity(request: Request) -> HttpResponse:
    form = forms.activity_form(request.actor, request.GET, local_date(request.now))
    shown: dict[str, object] = {"form": form}
    if form.is_valid() and (owner := form.cleaned_data["participant"]):
        found = account_activity(owner, form.cleaned_data["from_date"], form.cleaned_data["to_date"])
        if download := downloads.OF_ACTIVITY.get(request.GET.get("download", "")):
            return download(found)
        shown["activity"] = found
        for prefix, name, part in (
            ("account", "Account", found.account),
            ("collateral", "Cash collateral", found.cash_collateral),
        ):
            options = {"name": name, "prefix": prefix, "owner": owner, "per_page": 200, "export": False}
            shown[prefix] = listing(request, tables.ActivityTable, found.lines(part), **options)
    return render(request, "books/activity.html", shown)


@bookkeepers
def ledger_codes(request: Request) -> HttpResponse:
    """Show the general-ledger codes, and export the journal under them."""
    form, refused = forms.JournalExportForm.asked(request.GET, local_date(request.now)), None
    if "layout" in request.GET and form.is_valid():
        try:
            return downloads.journal_csv(**form.cleaned_data)
        except Refusal as refusal:
            refused = refusal
    return list_page(
        request,
        tables.EditableCodeTable if actions.SET_CODE.access.admits(request.actor) else tables.LedgerCodeTable,
        coded_accounts(),
        title="General ledger",
        intro="Export the journal for the ISO's own general ledger, under the codes that its accounts have there.",
        name="General-ledger codes",
        actions=[("Set a code", "books:set-code")],
        template="books/codes.html",
        context={"form": form, "refused": refused},
    )
