"""The monthly run and the books: all of their figures come from the saved bills."""

import csv
from datetime import date
from decimal import Decimal

import pytest
from python_calamine import CalamineWorkbook

import gasdesk
from gasdesk.base.days import Month
from gasdesk.base.problems import refusal
from gasdesk.services import example_firm
from gasdesk.services.accounts.monthly_run import MonthlyRun
from gasdesk.services.points.keeping import DeliveryPoints
from gasdesk.store.database import Database
from tests.accounts.helpers import NIDA, balance, mend, point, read, rows
from tests.support import pdf_pages, refused

MARCH = ("03-01", 0), ("04-01", 100)
"""1131 kWh: 214.89 + 15.00 net, and 282.76 gross."""


@pytest.mark.parametrize(
    ("days", "last"),
    [(["03-20", "04-06"], None), (["03-21"], "03-20"), (["04-05"], "04-04"), (["03-25", "04-02", "04-04"], "04-01")],
)
def test_a_point_closes_at_the_reading_nearest_the_months_end(days, last):
    point(("03-01", 0), *((day, 50) for day in days))
    assert rows("03", "status", "to") == [("ready", f"2026-{last}") if last else ("no_reading", None)]


def test_saving_can_be_repeated_and_takes_only_what_is_new(run, tmp_path):
    point(*MARCH)
    late = point(MARCH[0], name="B")
    assert run("run", "2026-03", "--save").status == 1
    read(late, ("04-03", 100))
    read(gasdesk.DeliveryPoint("A"), ("04-04", 110))
    done = run("run", "2026-03", "--save", "--json")
    assert done.status == 0 and [(row["status"], row["number"]) for row in done.json["rows"]] == [
        ("saved", 1),
        ("saved", 2),
    ]
    assert run("run", "2026-03", "--save", "--json").json == done.json


def test_a_row_that_changed_since_it_was_worked_out_is_worked_out_again(workspace):
    house, month = point(*MARCH), MonthlyRun(workspace, Month(2026, 3))
    assert month.work_out()[0].gross == Decimal("282.76")
    house.change_contract(NIDA | {"factor": 10})
    house.add_payment({"date": "2026-04-02", "amount": 50})
    (saved,) = month.save()[1]
    assert (str(saved.gross), str(saved.due)) == ("252.15", "202.15")  # (190 + 15) × 1.23


def test_a_cancelled_save_leaves_nothing(workspace):
    def stop_at_the_second(keys, _total):
        yield keys[0]
        raise KeyboardInterrupt

    houses = point(*MARCH), point(*MARCH, name="B")
    with pytest.raises(KeyboardInterrupt):
        MonthlyRun(workspace, Month(2026, 3)).save(stop_at_the_second)
    assert list(map(balance, houses)) == ["0.00", "0.00"]


def test_every_output_of_a_saved_month_is_the_saved_one(run, tmp_path):
    house = point(*MARCH, customer="=Żak")
    rows("03", save=True)
    house.change_contract(NIDA | {"factor": 10})
    done = run("run", "2026-03", "--out", tmp_path / "o.csv", "--pdf", tmp_path / "o.pdf")
    (row,) = csv.DictReader((tmp_path / "o.csv").read_text("utf-8").splitlines())
    assert (done.status, row["customer"], row["gross"]) == (1, "'=Żak", "282.76") and "needs a correction" in row[
        "text"
    ]
    (page,) = pdf_pages((tmp_path / "o.pdf").read_bytes())
    assert all(
        text in page for text in ("Gas bill no. R/2026/000001", "2026-03-01 – 2026-03-31", "2026-12-20", "282.76 zł")
    )
    assert str(gasdesk.register("2026-12-20", "2026-12-20")["gross"]) == "282.76"


def test_the_register_holds_bills_and_corrections_by_their_day_of_issue(run, tmp_path, monkeypatch):
    house = point(*MARCH, customer="Żak", tax_id="1234563218")
    rows("03", save=True)
    monkeypatch.setenv("GASDESK_TODAY", "2026-12-21")
    mend(house, "04-01", 90)
    house.correct(1)
    # 1018 kWh: 193.42 + 15.00 net, and 47.94 VAT in place of 52.87.
    second = run("register", "2026-12-21", "2026-12-31", "--json").json
    assert second["vat_by_rate"] == [{"vat_rate": "23", "net": "-21.47", "vat": "-4.93", "gross": "-26.40"}]
    outputs = "--out", tmp_path / "r.xlsx", "--pdf", tmp_path / "r.pdf", "--json"
    both = run("register", "2026-12-01", "2026-12-31", *outputs).json
    assert [both[key] for key in ("net", "vat", "gross")] == ["208.42", "47.94", "256.36"] and len(
        both["documents"]
    ) == 2
    head, *lines = CalamineWorkbook.from_path(tmp_path / "r.xlsx").get_sheet_by_name("Lines").to_python()
    shown = [[line[head.index(key)] for key in ("tax_id", "quantity", "price", "net")] for line in lines]
    assert shown == [
        ["1234563218", *line]
        for line in ([1131, 0.19, 214.89], [1, 15, 15], [-1131, 0.19, -214.89], [1018, 0.19, 193.42])
    ]
    assert "256.36 zł" in pdf_pages((tmp_path / "r.pdf").read_bytes())[0]


@pytest.mark.parametrize(("today", "overdue"), [("2027-01-04", "70.00"), ("2027-01-05", "352.76")])
def test_a_bill_is_overdue_only_after_its_day_and_payments_go_to_the_oldest_debt(today, overdue, monkeypatch):
    """Fourteen days from 20 December is a Sunday, so the bill is due on Monday 4 January."""
    point(*MARCH, opening_balance=100).add_payment({"date": "2026-04-02", "amount": 30})
    rows("03", save=True)
    monkeypatch.setenv("GASDESK_TODAY", today)
    assert [(str(line["balance"]), str(line["overdue"])) for line in gasdesk.balances()] == [("352.76", overdue)]


def test_balances_can_be_read_where_nothing_can_be_written(monkeypatch):
    point(opening_balance=100)

    def refuse(_database):
        raise refusal("database", "read-only")

    monkeypatch.setattr(Database, "_before_first_write", refuse)
    assert gasdesk.balances()[0]["balance"] == 100


def test_only_the_last_document_is_withdrawn_and_its_days_are_billed_under_a_new_number(workspace):
    house = point(*MARCH, ("05-01", 200))
    rows("03", save=True)
    rows("04", save=True)
    assert "last document" in refused(house.withdraw, 1)["number"]
    assert "End its contract" in refused(DeliveryPoints(workspace).delete_point, 1)["point"]
    assert house.withdraw(2)["withdrawn"] == [2]
    assert "withdrawn already" in refused(house.withdraw, 2)["number"]
    assert rows("04", "number", save=True) == [("3",)] and balance(house) == "565.52"


@pytest.mark.parametrize("today", [date(2026, 12, 20), date(2027, 1, 28), date(2031, 7, 1)])
def test_the_example_firm_is_ready_to_bill_on_any_day(today, workspace, monkeypatch):
    monkeypatch.setenv("GASDESK_TODAY", str(today))
    example_firm.fill(workspace, today)
    assert gasdesk.import_payments(workspace.home / example_firm.STATEMENT)["unmatched"] == 2
    statuses = [row["status"] for row in gasdesk.run(example_firm.month_to_bill(today).iso())["rows"]]
    # Due are the 30 monthly customers, half of the 19 two-monthly ones, and two of the 9 yearly. Two are prepaid.
    assert [statuses.count(status) for status in ("ready", "suspect", "no_reading", "not_due")] == [38, 1, 2, 19]
    assert gasdesk.verify_points() == {"faults": []} and gasdesk.reminders()["letters"]
