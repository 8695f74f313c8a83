from tests.actions.harness import Ask, example


@example("rates.set", may={"iso_settlement"})
def _():
    return Ask(data={"name": "prime_percent", "effective_date": "2026-06-01", "value": "4.25"})
