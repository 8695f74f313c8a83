from tests.actions.harness import Ask, example


@example("public-price-corrections.new", may={"iso_controller", "iso_settlement"})
def _():
    return Ask(data={"date": "2026-06-14", "he": "18", "price": "50", "reason": "The feed was down."}, is_proposed=True)
