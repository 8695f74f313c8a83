from tests.settlement.opening.money import bring  # noqa: F401
