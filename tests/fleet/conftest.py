import pytest

from tests.fleet.four_wagons import JOURNAL, REGISTER
from tests.helpers import load


@pytest.fixture
def fleet(warehouse, write):
    load(warehouse, write(*REGISTER, name="register.csv"), write(*JOURNAL, name="journal.csv"))
    return warehouse
