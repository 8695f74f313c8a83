from tests.actions.harness import Ask, example


@example("books.set_code", may={"iso_settlement"})
def _():
    return Ask(data={"account": "revenue:fees", "code": "4200"})


@example("closed-months.new", may={"iso_settlement"})
def _():
    return Ask(data={"period": "2026-05", "reason": "The bank's statement is lost."}, is_proposed=True)


@example("audits.new", may={"iso_settlement", "iso_approver", "iso_auditor"})
def _():
    return Ask()
