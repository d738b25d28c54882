"""While a month is being saved, reading answers at once, and changes wait their turn."""

import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from threading import Event, Semaphore

import pytest

import gasdesk
from gasdesk.base.days import Month
from gasdesk.services.accounts.monthly_run import MonthlyRun
from gasdesk.services.workspace import Workspace
from tests.accounts.helpers import balance, point
from tests.accounts.scenes import MARCH, TEN, columns, texts
from tests.support import refused

POINTS = 8
NEVER = 120
"""Seconds after which a thread is given up on."""


@pytest.fixture
def houses():
    return [point(*MARCH, name=f"P{at}", terms=TEN, opening_balance=10) for at in range(POINTS)]


@contextmanager
def a_run_half_saved(home):
    """It stands before its last point until the block ends. Its cache is tiny, so it has had to write to the disk."""
    paused, go_on = Event(), Event()

    def pause_before_the_last(keys, _total):
        yield from keys[:-1]
        paused.set()
        go_on.wait(NEVER)
        yield keys[-1]

    def save():
        with closing(Workspace(home)) as workspace:
            workspace.database.rows("PRAGMA cache_size = 1")
            return MonthlyRun(workspace, Month(2026, 3)).save(pause_before_the_last)

    with ThreadPoolExecutor(1) as pool:
        saving = pool.submit(save)
        saving.add_done_callback(lambda _: paused.set())
        try:
            assert paused.wait(NEVER) and not saving.done()
            yield
        finally:
            go_on.set()
        assert len(saving.result(NEVER).saved_now) == POINTS


@pytest.fixture
def impatient(monkeypatch):
    """Any wait shows as a refusal."""
    monkeypatch.setattr("gasdesk.store.database.BUSY_SECONDS", 0.05)


def test_reading_answers_during_a_long_run_with_the_accounts_as_they_were(houses, home, impatient):
    with a_run_half_saved(home):
        assert balance(houses[0]) == str(houses[0].statement()["balance"]) == "10.00"
        assert len(houses[0].request("2026-03-01", "2026-04-01")["readings"]) == 2
        assert columns(gasdesk.balances(), "balance") == [("10.00",)] * POINTS
        assert columns(gasdesk.run("2026-03")["rows"], "status") == [("ready",)] * POINTS
        assert gasdesk.register("2026-01-01", "2026-12-31")["documents"] == []
        assert gasdesk.verify_points() == {"faults": []}
    assert columns(gasdesk.balances(), "balance") == [("262.15",)] * POINTS


def test_a_change_that_cannot_wait_for_a_run_is_refused_and_leaves_nothing(houses, home, impatient):
    with a_run_half_saved(home):
        assert "is busy" in refused(houses[0].change, address="Polna 7")["database"]
    assert gasdesk.balances()[0]["address"] == ""


def test_two_changes_of_one_point_that_wait_behind_a_run_both_hold(houses, home, monkeypatch):
    asked_to_write, connect = Semaphore(0), sqlite3.connect

    def traced(*arguments, **options):
        connection = connect(*arguments, **options)
        connection.set_trace_callback(lambda query: query == "BEGIN IMMEDIATE" and asked_to_write.release())
        return connection

    with ThreadPoolExecutor(2) as pool, a_run_half_saved(home):
        monkeypatch.setattr(sqlite3, "connect", traced)
        changes = [
            pool.submit(houses[0].change, address="Polna 7"),
            pool.submit(houses[0].change, customer="Anna Nowak", same_customer=True),
        ]
        # Whatever either reads before it asks to write, it has read by now.
        assert all(asked_to_write.acquire(timeout=NEVER) for _ in changes)
        assert not any(change.done() for change in changes)
    assert [change.result()["marked"] for change in changes] == [0, 0]
    assert texts(gasdesk.balances()[0], "address", "customer", "balance") == ("Polna 7", "Anna Nowak", "262.15")
