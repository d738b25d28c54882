"""A run loads only the recent part of a sound account. It must come to what the whole account gives."""

from datetime import date

import pytest

import gasdesk
from gasdesk.base.days import Month
from gasdesk.services.accounts.loading import Accounts
from tests.accounts.helpers import mend, point, rows
from tests.accounts.scenes import TEN, set_today, texts

NOVEMBER, TODAY = Month(2026, 11), date(2026, 12, 2)


@pytest.fixture
def house(monkeypatch):
    """January to October are billed at 252.15 each, on the 2nd of the next month. November is read."""
    made = point(*((f"{month:02}-01", 100 * month) for month in range(1, 13)), terms=TEN)
    for month in range(1, 11):
        set_today(monkeypatch, f"{month + 1:02}-02")
        rows(f"{month:02}", save=True)
    set_today(monkeypatch, "12-02")
    return made


def pay(made, months):
    for month in months:
        made.add_payment({"date": f"2026-{month + 1:02}-10", "amount": "252.15", "note": f"R/2026/{month:06}"})


def loaded(workspace, month=NOVEMBER):
    return [document.number for document in Accounts(workspace).account_for_run(1, month, TODAY).documents]


def test_old_bills_that_are_paid_are_brought_forward_as_sums(house, workspace):
    pay(house, range(1, 10))
    assert loaded(workspace) == [8, 9, 10]
    assert rows("11", "due", save=True) == [("504.30",)]
    (line,) = gasdesk.balances()
    assert texts(line, "balance", "overdue", "overdue_since", "text") == ("504.30", "252.15", "2026-11-16", "")
    assert str(house.statement()["balance"]) == "504.30"


def test_an_old_bill_that_is_unpaid_keeps_its_day(house, workspace):
    pay(house, range(2, 11))
    assert loaded(workspace) == list(range(1, 11))
    rows("11", save=True)
    assert texts(gasdesk.balances()[0], "overdue", "overdue_since") == ("252.15", "2026-02-16")


def test_an_old_month_still_shows_its_saved_bill(house):
    pay(house, range(1, 11))
    assert rows("04", "status", "number") == [("saved", "4")]


def test_a_late_correction_of_an_old_bill_counts_in_the_next(house, workspace):
    pay(house, range(1, 11))
    mend(house, "01-01", 110)
    house.correct(1)
    assert loaded(workspace) == list(range(1, 12))
    assert rows("11", "due", save=True) == [("228.78",)]  # 10 m³ less is 23.37.


def test_an_old_gap_is_not_forgotten(house, workspace):
    pay(house, range(1, 11))
    house.add_reading({"date": "2025-12-01", "m3": 0})
    assert loaded(workspace) == list(range(1, 11))
    assert rows("11", "from") == [("2025-12-01",), ("2026-11-01",)]
