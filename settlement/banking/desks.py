from rest_framework import serializers

from iso_core.actions.declaring import Action, Page
from iso_core.actions.subjects import EACH_ROW
from iso_core.desks.sections import Desk, Section
from iso_core.web.access import allow
from settlement.banking import forms, operations, queries, tables, views
from settlement.ledger.journals import CASHIERS
from settlement.ledger.queries import BOOKKEEPERS

readers, cashiers = allow(*BOOKKEEPERS), allow(*CASHIERS)

section = Section("banking")
section.page("Reconciliation", "reconciliation", "bank-reconciliation/", views.reconciliation_page)
section.page("", "line", "bank-lines/<int:pk>/", views.line_page)
section.add(
    "Bank lines",
    Desk(
        "bank-lines",
        "Bank lines",
        "Every movement that the bank has reported. Money in is positive.",
        readers,
        queries.lines,
        tables.BankLineTable,
        [
            Action(
                "explain",
                "Explain",
                cashiers,
                operations.explain_line,
                forms.ExplanationForm,
                "Say what this money is. You can reopen the line afterwards.",
                on=EACH_ROW,
                when=lambda attempt: operations.check_waiting(attempt.row),
                is_repeatable=True,  # a line is explained only while it waits
                may_be_proposed=True,
                done="Explained {row}.",
                page=Page(
                    template="banking/line_form.html",
                    context=lambda attempt: {"candidates": views.candidates(attempt.row)},
                ),
            ),
            Action(
                "reopen",
                "Reopen",
                cashiers,
                operations.reopen_line,
                forms.StrikingForm,
                "Whatever the line posted is undone, and it waits to be explained afresh.",
                on=EACH_ROW,
                when=lambda attempt: operations.check_explained(attempt.row),
                may_be_proposed=True,
                done="Reopened {row}.",
                page=Page(template="banking/line_form.html"),
            ),
            Action(
                "strike",
                "Strike out",
                cashiers,
                operations.strike_line,
                forms.StrikingForm,
                "For a line that is not on the ISO's account as it was loaded. Whatever it posted is voided.",
                on=EACH_ROW,
                when=lambda attempt: operations.check_not_struck(attempt.row),
                may_be_proposed=True,
                done="Struck out {row}.",
                page=Page(template="banking/line_form.html", is_dangerous=True),
            ),
        ],
        filters=tables.BankLineFilter,
        search=["reference", "sender_reference", "party", "memo", "file__load__file_name"],
        api_fields={
            "file": serializers.IntegerField(source="file_id", read_only=True),
            "sender_reference": serializers.CharField(read_only=True),
            "memo": serializers.CharField(read_only=True),
            "note": serializers.CharField(read_only=True),
            "payments": serializers.StringRelatedField(many=True),
        },
    ),
)
section.add(
    "Files",
    Desk(
        "bank-files",
        "Bank files",
        "Each file from the bank that brought something new.",
        readers,
        queries.files,
        tables.BankFileTable,
        [
            Action(
                "strike",
                "Strike out",
                cashiers,
                operations.strike_file,
                forms.StrikingForm,
                "Whatever its lines posted is voided, and its balances are withdrawn. Afterwards, load again any file "
                "that overlaps it.",
                on=EACH_ROW,
                when=lambda attempt: operations.check_not_struck(attempt.row),
                may_be_proposed=True,
                done="Struck out {row}.",
                page=Page(is_dangerous=True),
            )
        ],
        search=["load__file_name"],
    ),
)
section.add(
    "Balances",
    Desk(
        "bank-balances",
        "Bank balances",
        "The bank's closing balances, from its statements or entered by hand. If a day has several, the newest counts.",
        readers,
        queries.balances,
        tables.BankBalanceTable,
        [
            Action(
                "new",
                "Enter a balance",
                cashiers,
                operations.enter_balance,
                forms.BankBalanceForm,
                "To correct a balance, enter it again.",
                may_be_proposed=True,
                done="Entered {result}.",
            ),
            Action(
                "opening-funds",
                "Set the opening funds",
                cashiers,
                operations.set_opening_funds,
                forms.OpeningFundsForm,
                "What the account held, beyond the ledger's own payments, before the first bank line. It is posted to "
                "the ISO's other funds.",
                may_be_proposed=True,
                done="Set the opening funds.",
            ),
            Action(
                "withdraw",
                "Withdraw",
                cashiers,
                operations.withdraw_balance,
                forms.StrikingForm,
                on=EACH_ROW,
                when=lambda attempt: operations.check_not_withdrawn(attempt.row),
                may_be_proposed=True,
                done="Withdrew {row}.",
            ),
        ],
    ),
)
