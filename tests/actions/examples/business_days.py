from tests.actions.harness import Ask, example


@example("calendar.change", may={"iso_settlement", "iso_administrator"})
def _():
    return Ask(data={"day": "2026-06-22", "is_business_day": "no", "reason": "Day of mourning"})
