from settlement.payouts import preparing
from settlement.payouts.queries import items_of
from settlement.payouts.reviewing import review
from tests.actions.harness import Ask, example
from tests.conftest import NOW
from tests.settlement.payouts import scenes

CASHIERS, APPROVERS = {"iso_settlement"}, {"iso_approver"}
REVIEWERS = CASHIERS | APPROVERS
OWN_SETTLERS = {"settlement", "administrator"}
REASON = {"reason": "The payee asked."}


def _owed(people, settings):
    scenes.set_iso_account(settings)
    scenes.approved_details(people, people.genco)
    scenes.owe(people.genco, 1, -100)


def _draft(people, settings):
    _owed(people, settings)
    return scenes.prepare(people, NOW)


def _waiting(people, settings):
    return scenes.submit(people, _draft(people, settings), NOW)


@example("payouts.give", may=OWN_SETTLERS)
def _():
    return Ask(data=scenes.ACCOUNT, names_owner=False)


@example("payouts.enter", may=CASHIERS)
def _():
    return Ask(data={"organisation": "GENCO", "letter": "Of 3 June", **scenes.ACCOUNT})


@example("payouts.reveal", may=REVIEWERS)
def _(people):
    return Ask(scenes.give(people.genco))


@example("payouts.approve_details", may=REVIEWERS)
def _(people):
    return Ask(scenes.give(people.genco))


@example("payouts.reject_details", may=REVIEWERS)
def _(people):
    return Ask(scenes.give(people.genco), REASON)


@example("payouts.withdraw_details", may=OWN_SETTLERS)
def _(people):
    return Ask(scenes.give(people.genco))


@example("payouts.stop_details", may={"administrator"} | REVIEWERS)
def _(people):
    return Ask(scenes.approved_details(people, people.genco), REASON)


@example("payouts.prepare", may=CASHIERS)
def _(people, settings):
    _owed(people, settings)
    return Ask(data={"payment_date": "2026-06-15"})


@example("payouts.prepare_again", may=CASHIERS)
def _(people, settings):
    return Ask(_draft(people, settings), {"payment_date": "2026-06-16"})


@example("payouts.leave_out", may=CASHIERS)
def _(people, settings):
    return Ask(items_of(_draft(people, settings)).get(), REASON)


@example("payouts.withhold", may=CASHIERS)
def _(people, settings):
    return Ask(items_of(_draft(people, settings)).get(), {"amount": "40.00", **REASON})


@example("payouts.put_back", may=CASHIERS)
def _(people, settings):
    line = items_of(_draft(people, settings)).get()
    return Ask(preparing.leave_out(actor=people.settlement, now=NOW, line=line, **REASON))


@example("payouts.submit", may=CASHIERS)
def _(people, settings):
    return Ask(_draft(people, settings))


@example("payouts.approve", may=APPROVERS)
def _(people, settings):
    run = _waiting(people, settings)
    return Ask(run, {"digest": review(run, NOW).digest})


@example("payouts.reject", may=APPROVERS)
def _(people, settings):
    return Ask(_waiting(people, settings), REASON)


@example("payouts.cancel", may=CASHIERS)
def _(people, settings):
    return Ask(_waiting(people, settings), REASON)


@example("payouts.void", may=CASHIERS)
def _(people, settings):
    return Ask(scenes.approve(people, _waiting(people, settings), NOW), REASON, is_proposed=True)


@example("payouts.cancel_payment", may=CASHIERS)
def _(people, settings):
    return Ask(scenes.approve(people, _waiting(people, settings), NOW).payouts.get(), REASON, is_proposed=True)


@example("payouts.download", may=CASHIERS)
def _(people, settings):
    return Ask(scenes.approve(people, _waiting(people, settings), NOW))
