"""Instalments: planned by a bill, overdue like a debt, no part of the balance, and settled by the next bill."""

from datetime import date
from decimal import Decimal

import pypdfium2
import pytest
import zxingcpp

import gasdesk
from tests.accounts.helpers import balance, mend, point, read, rows
from tests.accounts.scenes import columns, import_transfers, set_today, texts
from tests.support import pdf_pages, refused

TERMS = {"factor": 10, "own_rates": {"price": 20, "subscription": 10}, "annual_m3": 1200}
YEAR = "3099.60"
"""(12 000 kWh × 0.20 + 12 × 10) × 1.23. A fifth is 619.92."""
ACCOUNT = "61109010140000071219812874"


@pytest.fixture
def yearly(monkeypatch):
    """Billed on 2 October 2026, and paid."""
    set_today(monkeypatch, "10-02")
    gasdesk.firm({"name": "Gaz", "account": ACCOUNT})
    readings = ("2025-10-01", 0), ("10-01", 1200)
    house = point(*readings, name="P-1", terms=TERMS, billing_months=[9], instalments=5, customer="Jan Żak")
    assert rows("09", "gross", save=True) == [(YEAR,)]
    house.add_payment({"date": "2026-10-02", "amount": YEAR})
    return house


def standing(on=None):
    return texts(gasdesk.balances(on)[0], "balance", "overdue", "instalments_due", "in_advance")


def test_a_bill_plans_the_forecast_until_the_next_and_prints_each_with_its_code(yearly):
    days = "2026-12-16", "2027-02-16", "2027-04-16", "2027-06-16", "2027-08-16"
    assert columns(yearly.statement()["instalments"], "pay_by", "amount") == [(day, "619.92") for day in days]
    pdf = yearly.saved_pdf(1)
    assert all(day in " ".join(pdf_pages(pdf)) for day in days) and "a forecast: 1 200 m³" in " ".join(pdf_pages(pdf))
    codes = [
        code.bytes.decode()
        for page in pypdfium2.PdfDocument(pdf)
        for code in zxingcpp.read_barcodes(page.render(scale=4).to_pil())
    ]
    assert codes.count(f"|PL|{ACCOUNT}|061992|Gaz|Rata, punkt P-1|||") == 5
    assert gasdesk.register("2026-10-01", "2027-09-30")["gross"] == Decimal(YEAR)


def test_missed_instalments_are_overdue_and_paid_ones_are_no_overpayment(yearly, monkeypatch, tmp_path):
    set_today(monkeypatch, "2027-04-20")
    import_transfers(tmp_path, ("12-16", "619.92", "Rata, punkt P-1", ""))
    assert standing() == ("-619.92", "1239.84", "1859.76", "619.92")
    assert standing("2027-02-16") == ("-619.92", "0.00", "619.92", "619.92")
    (letter,) = gasdesk.reminders(pdf=tmp_path / "r.pdf")["letters"]
    assert texts(letter, "amount", "up_to_30_days", "up_to_90_days") == ("1239.84", "619.92", "619.92")
    (page,) = pdf_pages((tmp_path / "r.pdf").read_bytes())
    assert "Instalment 2027-02-16 63 619.92 zł" in page and "1 239.84 zł" in page
    assert (yearly.statement()["entries"][-1]["kind"], gasdesk.balances()[0]["reminded_on"]) == (
        "reminder",
        date(2027, 4, 20),
    )


def test_the_stored_balances_follow_the_calendar(yearly, monkeypatch):
    for today, overdue in (("2026-12-16", "0.00"), ("2026-12-17", "619.92"), ("2026-12-01", "0.00")):
        set_today(monkeypatch, today)
        assert standing()[1:3] == (overdue, overdue)


def test_the_next_bill_settles_them_and_withdrawing_it_restores_them(yearly, monkeypatch):
    set_today(monkeypatch, "2027-10-04")
    yearly.add_payment({"date": "2027-03-01", "amount": 1000})
    before = standing()
    read(yearly, ("2027-10-01", 2400))
    assert columns(gasdesk.run("2027-09", save=True)["rows"], "due") == [("2099.60",)]
    assert standing() == ("2099.60", "0.00", "0.00", "0.00") and standing("2027-10-03") == before
    yearly.withdraw(2)
    assert standing() == before == ("-1000.00", "2099.60", YEAR, "1000.00")


def test_a_correction_keeps_them_and_calls_their_money_paid_in_advance(yearly, monkeypatch):
    set_today(monkeypatch, "12-20")
    yearly.add_payment({"date": "2026-12-16", "amount": "619.92"})
    mend(yearly, "10-01", 1210)
    page = " ".join(pdf_pages(yearly.saved_pdf(yearly.correct(1)["number"])))
    assert "Paid in advance" in page and "Overpayment" not in page and "24.60 zł is to be paid" in page
    assert len(yearly.statement()["instalments"]) == 5


def test_a_person_replaces_only_those_not_yet_due(yearly, monkeypatch):
    set_today(monkeypatch, "2027-01-10")
    yearly.plan_instalments([{"pay_by": "2027-05-01", "amount": "300,50"}])  # A holiday, a Sunday and a holiday.
    planned = columns(yearly.statement()["instalments"], "pay_by", "amount")
    assert (planned, balance(yearly)) == ([("2026-12-16", "619.92"), ("2027-05-04", "300.50")], "0.00")
    for wrong in ({"amount": 0}, {"amount": -5}, {"pay_by": "soon"}):
        (field,) = refused(yearly.plan_instalments, [{"pay_by": "2027-05-05", "amount": 1} | wrong])
        assert field == f"instalments[0].{next(iter(wrong))}"


def test_none_falls_due_after_the_customer_has_left(yearly, monkeypatch):
    set_today(monkeypatch, "2027-06-01")
    yearly.hand_over({"date": "2027-01-01", "m3": 1500, "customer": "Nowy"})
    assert columns(gasdesk.balances(), "customer", "overdue") == [("Jan Żak", "619.92"), ("Nowy", "0.00")]


def test_an_overpayment_is_taken_off_the_first_instalments(monkeypatch):
    set_today(monkeypatch, "10-02")
    house = point(
        ("2025-10-01", 0), ("10-01", 1200), terms=TERMS, billing_months=[9], instalments=5, opening_balance="-3799.60"
    )
    rows("09", save=True)
    assert "2026-12-16 covered 2027-02-16 539.84 zł 2027-04-16 619.92 zł" in " ".join(pdf_pages(house.saved_pdf(1)))


def test_a_group_without_instalments_gets_its_bill_and_a_remark():
    point(("09-01", 0), ("10-01", 900), terms={"seller": "pgnig", "group": "W-4", "factor": 10}, instalments=1)
    ((status, text),) = rows("09", "status", "text")
    assert status == "ready" and "No instalments are planned. Group W-4" in text
