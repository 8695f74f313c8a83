from tests.actions.harness import Ask, example


@example("runs.start", may={"iso_settlement", "iso_approver", "iso_administrator"})
def _():
    return Ask(data={"period": "2025-02"})
