from tests.settlement.defaults.scenes import pool, small  # noqa: F401
