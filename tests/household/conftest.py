import pytest

from tests.household.house import TODAY


@pytest.fixture(autouse=True)
def january_2027(home, monkeypatch):
    monkeypatch.setenv("GASDESK_TODAY", TODAY)
