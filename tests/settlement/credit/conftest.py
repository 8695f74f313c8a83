import pytest

from tests.settlement.credit.example import load_example


@pytest.fixture
def example(people, load):
    load_example(load)
    return people
