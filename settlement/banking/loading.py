"""The `receipts` file: keeping the bank's lines and balances, and posting whatever is beyond doubt."""

from collections import Counter
from collections.abc import Sequence
from datetime import datetime
from itertools import pairwise

from django.db import transaction

from iso_core.errors import NeedsSecondPerson, Refusal
from iso_core.intervals import local_date
from iso_core.loads.kinds import Loading, Outcome
from iso_core.money import format_money
from iso_core.words import count_of, some_of
from settlement.banking import checking, lines, recognising
from settlement.banking.layouts import read_bank_file
from settlement.banking.layouts.statements import TABLE, Balance, Movement, Statement
from settlement.banking.models import BankBalance, BankFile, BankLine
from settlement.banking.queries import standing_balances, whose_payment
from settlement.banking.reconciling import moved
from settlement.banking.repeats import find_repeats
from settlement.ledger.following import following
from settlement.ledger.journals import first_open_day
from settlement.ledger.models import Payment

Status = BankLine.Status
_EFFECTS = {
    Status.CONFIRMED: "Confirms what the ledger already has: {}.",
    Status.RETURN: "Returns a payment or a receipt: {}.",
    Status.WAITING: "Left for staff to explain: {}.",
}


def load_bank_file(loading: Loading) -> Outcome:
    """Load a statement or a table of the bank's lines. The outcome counts receipts, and lists the rest as effects."""
    name, outcome = loading.source.name, Outcome("receipt")
    file_format, statements = read_bank_file(loading.source, loading.options)
    statements, outcome.warnings = checking.own_statements(name, file_format, statements)
    outcome.warnings += dict.fromkeys(warning for each in statements for warning in each.warnings)
    today = local_date(loading.now)
    checking.refuse_if_any(name, [fault for each in statements for fault in checking.faults_of(each, today)])
    with following(loading.now):
        _store(loading, file_format, statements, outcome)
    return outcome


def _store(loading: Loading, file_format: str, statements: Sequence[Statement], outcome: Outcome) -> None:
    file = BankFile.objects.create(load=loading.load, format=file_format)
    stored = []
    for movements in _stretches(statements, file_format):
        stored += _store_lines(loading, file, movements, outcome)
    # Lines that name a payment go first, so that none is taken for a payment that another line is known to be.
    for line, _ in stored:
        if payments := recognising.confirmed_by(line):
            lines.clear(loading.now, line, Status.CONFIRMED, payments)
    for line, (movement, possible) in sorted(stored, key=lambda each: _turn(each[0])):
        if line.status == Status.WAITING and (why := _post(loading, line, movement, possible, outcome)):
            lines.wait(loading.now, line, why)
            what = f"{'credit' if line.amount > 0 else 'debit'} of {format_money(abs(line.amount))} on {line.date}"
            outcome.warnings.append(f"{line.reference or movement.place}, a {what}, is left for reconciliation. {why}")
    counts = Counter(line.status for line, _ in stored)
    outcome.added = counts[Status.RECEIPT]
    outcome.unchanged += sum(line.status == Status.CONFIRMED and line.amount > 0 for line, _ in stored)
    outcome.side_effects += [
        words.format(count_of(counts[each], "line")) for each, words in _EFFECTS.items() if counts[each]
    ]
    for statement in statements:
        _store_balances(file, statement, outcome)


def _stretches(statements: Sequence[Statement], file_format: str) -> list[list[Movement]]:
    """Return the movements of statements that follow on from each other. Any other may repeat an earlier one."""
    stretches = [list(statements[0].movements)]
    for last, this in pairwise(statements):
        follows = last.closing and this.opening and last.closing.amount == this.opening.amount and last != this
        if follows or file_format == TABLE:
            stretches[-1] += this.movements
        else:
            stretches.append(list(this.movements))
    return stretches


def _store_lines(
    loading: Loading, file: BankFile, given: Sequence[Movement], outcome: Outcome
) -> list[tuple[BankLine, tuple[Movement, list[BankLine]]]]:
    """Store movements as lines. Return each new one, with its movement and the lines that it might repeat."""
    movements = [each for each in given if not each.is_pending]
    if pending := [each.reference or each.place for each in given if each.is_pending]:
        outcome.warnings.append(f"Pending at the bank, and left out until it is booked: {some_of(pending)}.")
    repeats = find_repeats(movements, file.format)
    if file.format == TABLE:
        checking.refuse_if_any(loading.source.name, checking.reference_faults(movements, repeats))
    outcome.unchanged += len(repeats.identical) + len(repeats.same)
    new = []
    for index, each in enumerate(movements):
        if index in repeats.identical:
            continue
        line = BankLine.objects.create(
            file=file,
            date=each.date,
            amount=each.amount,
            reference=each.reference,
            sender_reference=each.sender_reference,
            batch_reference=each.batch_reference,
            batch_amount=each.batch_amount,
            party=each.party[:200],
            memo=each.memo,
            is_reversal=each.is_reversal,
        )
        if original := repeats.same.get(index):
            lines.mark_duplicate(loading.now, line, original)
        else:
            new.append((line, (each, repeats.possible[index])))
    return new


def _turn(line: BankLine) -> tuple[object, ...]:
    """Return a line's place in the order of posting, in which a return follows what it undoes."""
    return line.date, recognising.says_it_is_a_return(line), line.amount < 0, line.pk


def _post(loading: Loading, line: BankLine, movement: Movement, possible: Sequence[BankLine], outcome: Outcome) -> str:
    """Post a line as a return or a receipt, or else return why a person must decide."""
    actor, now = loading.actor, loading.now
    if twins := _possible_twins(now, line, possible):
        return f"It may be the same money as {some_of([f'{each} {each.reference}'.strip() for each in twins])}."
    if cancelled := recognising.cancelled_payout_id(line):
        return f"It has the ID of {cancelled}, which was cancelled. Explain it before the next payment run."
    undone, is_sure = recognising.returned_by(line)
    if is_sure:
        try:
            with transaction.atomic():
                lines.post_return(actor, now, line, undone[0])
        except NeedsSecondPerson as need:
            return f"It returns {undone[0]}. {need.message} Explain it as that return, to ask for one."
        except Refusal as refusal:
            return " ".join([f"It returns {undone[0]}, but that cannot be posted.", refusal.message, *refusal.details])
        amount, whose = format_money(abs(line.amount)), whose_payment(undone[0]) or "an unnamed payer"
        outcome.side_effects.append(f"{undone[0]} is returned: {amount}, for {whose}.")
        return ""
    if undone:
        return f"It may be the return of {_listed(undone)}."
    if line.is_reversal:
        return "The bank marks it as a return or a reversal, and it matches nothing in the ledger."
    if movement.is_the_banks:
        return "The bank marks it as its own interest or charge."
    if line.amount < 0:
        return "It matches none of the ISO's payments."
    if posted := recognising.possibly_posted_as(now, line):
        return f"It may be {_listed(posted)}, which the ledger already has."
    payment = lines.post_receipt(actor, now, line)
    if not payment.organisation and payment.status == Payment.Status.STANDING:
        outcome.warnings.append(f"{payment} matches nobody, and waits in the unmatched queue.")
    return ""


def _possible_twins(now: datetime, line: BankLine, possible: Sequence[BankLine]) -> list[BankLine]:
    originals = dict.fromkeys(each.original or each for each in possible)
    return [each for each in originals if not recognising.are_others(now, line, each.payments.all())]


def _listed(payments: Sequence[Payment]) -> str:
    return some_of([each.reference for each in payments])


def _store_balances(file: BankFile, statement: Statement, outcome: Outcome) -> None:
    """Keep a statement's balances, and warn if it does not follow on from the last one."""

    def keep(balance: Balance, is_opening: bool) -> None:
        loaded = BankBalance.objects.filter(file__struck_because="", date=balance.date, amount=balance.amount)
        if balance.is_interim or loaded.exists():
            return
        held = standing_balances().filter(date=balance.date).first()
        if held and held.amount != balance.amount and balance.date < first_open_day():
            outcome.warnings.append(
                f"The books are closed for {balance.date}, so its balance stays {format_money(held.amount)}. "
                f"To make it {format_money(balance.amount)}, use “Enter a balance”, which asks an approver."
            )
        else:
            BankBalance.objects.create(
                date=balance.date, amount=balance.amount, is_opening=is_opening, file=file, source=str(file)
            )
            outcome.side_effects.append(f"The balance at the end of {balance.date} is {format_money(balance.amount)}.")

    if (opening := statement.opening) and not opening.is_interim:
        last = standing_balances().filter(date__lte=opening.date).first()
        if last and (reached := last.amount + moved(last.date, opening.date)) != opening.amount:
            outcome.warnings.append(
                f"It opens at {format_money(opening.amount)}, but {last} and the lines since come to "
                f"{format_money(reached)}. A statement may be missing."
            )
        if last is None or last.date < opening.date:
            keep(opening, is_opening=True)
    if statement.closing:
        keep(statement.closing, is_opening=False)
