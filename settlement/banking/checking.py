"""What makes the portal refuse a bank file, before it stores any of it."""

from collections.abc import Sequence
from datetime import date

from iso_core.files import FileRefused
from iso_core.files.mangling import is_made_date
from iso_core.files.problems import MAX_LISTED, shown
from iso_core.installation.queries import iso_details
from iso_core.intervals import FIRST_YEAR
from iso_core.money import ZERO, format_money, round_cents
from iso_core.words import count_of, some_of
from settlement.banking import rules
from settlement.banking.layouts.statements import CURRENCY, MAX_AMOUNT, MAX_REFERENCE, TABLE, Movement, Statement
from settlement.banking.models import BankLine
from settlement.banking.queries import cash_payments, uncleared_payments
from settlement.banking.repeats import Repeats
from settlement.ledger.models import Payment

_AS_SENT = "Load the file as the bank sent it"


def refuse_if_any(name: str, faults: Sequence[str]) -> None:
    """Refuse a file that has faults, naming the first of them."""
    if faults:
        more = [f"And {len(faults) - MAX_LISTED:,} more."] if len(faults) > MAX_LISTED else []
        raise FileRefused(f"{name} has {count_of(len(faults), 'fault')}.", details=[*faults[:MAX_LISTED], *more])


def own_statements(name: str, file_format: str, statements: list[Statement]) -> tuple[list[Statement], list[str]]:
    """Return the statements of the ISO's Canadian dollar account, and a warning for each other account's."""
    iso = iso_details()
    account = iso.bank_account
    own, others = [], []
    for each in statements:
        numbers = (each.account, account, iso.bank_institution, iso.bank_transit)
        if account and each.account and not rules.is_account(*numbers):
            others.append(f"Account {shown(each.account)} is not the ISO's, so it is left out.")
        elif each.currency != CURRENCY:
            others.append(f"Account {shown(each.account)} is in {shown(each.currency)}, not CAD, so it is left out.")
        else:
            own.append(each)
    others = list(dict.fromkeys(others))
    if not own:
        raise FileRefused(f"{name} has no statement of the ISO's Canadian dollar account.", details=others[:MAX_LISTED])
    if not account and file_format != TABLE and len(named := sorted({shown(each.account) for each in own})) > 1:
        raise FileRefused(f"{name} is for several accounts: {some_of(named)}. Enter the pool's on the Set-up page.")
    return own, others


def faults_of(statement: Statement, today: date) -> list[str]:
    """Return what is wrong within a statement."""
    booked, faults = [each for each in statement.movements if not each.is_pending], []
    for each in booked:
        if each.currency != CURRENCY:
            faults.append(f"{each.place}: its currency is '{shown(each.currency)}', and only CAD can be posted.")
        if max(map(len, (each.reference, each.sender_reference, each.batch_reference))) > MAX_REFERENCE:
            faults.append(f"{each.place}: its reference has more than {MAX_REFERENCE} characters.")
    figures = [(each.place, each.date, each.amount) for each in booked]
    figures += [("A balance", each.date, each.amount) for each in (statement.opening, statement.closing) if each]
    for place, day, amount in figures:
        if not date(FIRST_YEAR, 1, 1) <= day <= today:
            faults.append(f"{place}: it is dated {day}, which is {'in the future' if day > today else 'too early'}.")
        if abs(amount) > MAX_AMOUNT or amount != round_cents(amount):
            faults.append(f"{place}: its amount must be whole cents, and at most {MAX_AMOUNT:,}.")
    if not faults and (opening := statement.opening) and (closing := statement.closing):
        reached = opening.amount + sum((each.amount for each in booked), ZERO)
        if reached != closing.amount:
            faults.append(
                f"The entries lead from the opening balance of {format_money(opening.amount)} to "
                f"{format_money(reached)}, but the closing balance of {closing.date} is {format_money(closing.amount)}."
            )
    return faults


def reference_faults(movements: Sequence[Movement], repeats: Repeats) -> list[str]:
    """Return the rows of a table whose references are mangled, or are those of other receipts."""
    references = [each.reference for each in movements]
    posted = {each.reference: each for each in cash_payments().filter(reference__in=references, amount__gt=0)}
    may_come_again = {each.pk for each in posted.values() if each.status == Payment.Status.RETURNED}
    may_come_again.update(
        BankLine.objects.filter(payments__in=posted.values())
        .exclude(file__format=TABLE)
        .values_list("payments", flat=True)
    )
    unseen = list(
        uncleared_payments().filter(kind=Payment.Kind.RECEIPT, amount__in={each.amount for each in movements})
    )
    faults = []
    for index, each in enumerate(movements):
        earlier = posted.get(each.reference) if each.amount > 0 and rules.is_real(each.reference) else None
        if index in repeats.identical or (earlier and (earlier.date, earlier.amount) == (each.date, each.amount)):
            continue
        same = repeats.same.get(index)
        known = [payment.reference for payment in unseen if (payment.date, payment.amount) == (each.date, each.amount)]
        known += [same.reference] if same and same.file.format == TABLE else []
        start = f"{each.place}, column reference, value '{shown(each.reference)}'"
        if true := next((one for one in known if one not in references and rules.is_mangled(each.reference, one)), ""):
            faults.append(f"{start}: this is {true}, which is already posted, as a spreadsheet mangles it. {_AS_SENT}.")
        elif rules.is_scientific(each.reference):
            faults.append(f"{start}: a spreadsheet has mangled this reference, and lost digits. {_AS_SENT}.")
        elif is_made_date(each.reference):
            faults.append(f"{start}: a spreadsheet has made a date of this reference. {_AS_SENT}.")
        elif earlier and not (same or each.is_reversal or earlier.pk in may_come_again):
            faults.append(f"{start}: it is already posted, as {earlier.amount} on {earlier.date}.")
    return faults
