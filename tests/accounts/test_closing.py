"""A closed month does not change, and its sheet adds up."""

import pytest
from python_calamine import CalamineWorkbook

import gasdesk
from gasdesk.services.points.keeping import DeliveryPoints
from tests.accounts.firm import BILLS, bill_september, import_rows
from tests.accounts.helpers import point, read, save
from tests.accounts.scenes import TEN, columns, csv_rows, set_today, texts
from tests.support import pdf_pages, refused

SUMS = "opening", "billed", "paid", "closing"


def sums(month):
    return texts(gasdesk.close_month(f"2026-{month}"), *SUMS)


@pytest.fixture
def closed(monkeypatch, tmp_path):
    """October has the bills, one transfer, one typed payment and one transfer that waits. It must stay as it is."""
    bill_september(monkeypatch)
    import_rows(tmp_path, ("10-05", BILLS[1], "P-001", "Nowy Lokator"), ("10-06", "40", "za gaz"))
    gasdesk.DeliveryPoint("P-002").add_payment({"date": "2026-10-10", "amount": 100})
    as_closed, balances = gasdesk.close_month("2026-10"), columns(gasdesk.balances("2026-10-31"), "balance")
    yield as_closed
    assert gasdesk.close_month("2026-10") | {"waiting": 0} == as_closed | {"waiting": 0}
    assert [row for row in columns(gasdesk.balances("2026-10-31"), "balance") if row != ("0.00",)] == [
        row for row in balances if row != ("0.00",)
    ]


def test_nothing_in_it_is_typed_changed_or_withdrawn(closed, monkeypatch):
    house = gasdesk.DeliveryPoint("P-002")
    house.hand_over({"date": "2026-10-01", "customer": "Inny"})
    typed = house.statement("Jan Wzór")["entries"][-1]["id"]
    attempts = [
        lambda: house.add_payment({"date": "2026-10-31", "amount": 1}),
        lambda: house.move_payment(typed, "Inny"),
        lambda: house.withdraw(2),
        lambda: gasdesk.DeliveryPoint("P-003").change(opening_balance=5),
        lambda: point(name="new", opening_balance=5, billed_to="2026-09-01"),
    ]
    assert all("2026-10" in text and "closed" in text for attempt in attempts for text in refused(attempt).values())
    set_today(monkeypatch, "10-30")
    assert "closed" in refused(gasdesk.DeliveryPoint("P-003").correct, 3, factor=11)["date"]
    set_today(monkeypatch, "12-20")


def test_a_late_transfer_enters_the_first_open_month_and_keeps_its_day_for_what_is_overdue(closed, tmp_path, run):
    gasdesk.close_month("2026-11")
    import_rows(tmp_path, ("10-12", BILLS[3], "P-003"))
    run("payments", "assign", run("payments", "waiting", "--json").json[0]["id"], "P-004")
    assert texts(gasdesk.balances("2026-10-31")[2], "balance", "overdue") == (BILLS[3], "0.00")
    assert columns(gasdesk.DeliveryPoint("P-003").statement()["entries"], "date")[-1] == ("2026-12-01",)
    assert sums("11")[2] == "0.00" and gasdesk.balances()[2]["balance"] == 0


@pytest.mark.parametrize("how", ["assigned", "aside", "handed over"])
def test_a_transfer_that_is_moved_is_reversed_in_the_first_open_month(how, closed, run):
    house = gasdesk.DeliveryPoint("P-001")
    if how == "handed over":
        assert len(house.hand_over({"date": "2026-10-01", "customer": "Nowy Lokator"})["moved"]) == 1
    else:
        run("payments", *(["assign", 1, "P-002"] if how == "assigned" else ["aside", 1]))
    annas = house.statement("Anna Przykład")
    assert (str(annas["balance"]), str(annas["overdue"]), annas["entries"][-1]["kind"]) == (
        BILLS[1],
        BILLS[1],
        "reversal",
    )
    assert sums("11")[2] == (f"-{BILLS[1]}" if how == "aside" else "0.00")
    assert len(house.account()["payments"]) == (how == "handed over")


def test_a_point_with_a_payment_in_it_is_not_deleted(workspace):
    point().add_payment({"date": "2026-10-10", "amount": 100})
    gasdesk.close_month("2026-10")
    assert "closed" in refused(DeliveryPoints(workspace).delete_point, 1)["point"]


def test_it_is_closed_only_once_over_and_can_be_reopened():
    house = point()
    assert "from 2027-01-01" in refused(gasdesk.close_month, "2026-12")["month"]
    gasdesk.close_month("2026-11")
    house.add_payment({"date": "2026-10-10", "amount": 1})  # An earlier month is still open.
    assert gasdesk.close_month("2026-11", reopen=True)["closed"] is False
    house.add_payment({"date": "2026-11-10", "amount": 2})
    assert sums("11") == ("-1.00", "0.00", "2.00", "-3.00")


@pytest.fixture
def mixed_month(monkeypatch):
    """252.15 less a rebate of 20, and (1000 kWh × 0.1939 + 15) × 1.23 = 256.95 with excise."""
    set_today(monkeypatch, "10-02")
    home = point(("09-01", 0), name="home", terms=TEN, address="Polna 1", postal_address="Długa 2, 00-001 Łąka")
    bakery = point(("09-01", 0), name="bakery", terms=TEN | {"excise": True}, opening_balance=50)
    for house, more in ((home, {"rebates": [{"kind": "quality", "amount": 20}]}), (bakery, {})):
        read(house, ("10-01", 100))
        save(house, "09-01", "10-01", **more)
    point(name="late", billed_to="2026-10-15", opening_balance=7)
    home.add_payment({"date": "2026-10-02", "amount": 300})
    home.add_payment({"date": "2026-10-31", "amount": "67.85", "kind": "refund"})
    set_today(monkeypatch, "11-02")


def test_the_sheet_is_net_of_rebates_and_refunds_and_divides_the_sales(mixed_month, run, tmp_path):
    done = run("close", "2026-10", "--json", "--pdf", tmp_path / "c.pdf", "--out", tmp_path / "c.xlsx").json
    assert texts(done, *SUMS) == ("57.00", "489.10", "232.15", "313.95")
    assert columns(done["by_excise"], "excise", "kwh", "gross") == [
        ("False", "1000", "252.15"),
        ("True", "1000", "256.95"),
    ]
    assert columns(done["by_group"], "group", "kwh", "net") == [("WS", "2000", "413.90")]
    (page,) = pdf_pages((tmp_path / "c.pdf").read_bytes())
    assert all(text in page for text in ("313.95 zł", "R/2026/000002", "refund to the customer −67.85", "with excise"))
    assert CalamineWorkbook.from_path(tmp_path / "c.xlsx").sheet_names == [
        "Summary",
        "Documents",
        "Lines",
        "VAT",
        "Payments",
    ]


def test_the_full_lines_have_all_that_an_invoice_needs_and_the_released_ones_keep_their_columns(
    mixed_month, run, tmp_path
):
    gasdesk.DeliveryPoint("home").change(postal_address="Inna 3")
    run("register", "2026-10-01", "2026-10-31", "--lines", tmp_path / "l.csv", "--full")
    assert columns(csv_rows(tmp_path / "l.csv"), "address", "excise", "rebates", "document_gross")[:3] == [
        ("Długa 2, 00-001 Łąka", "exempt", "20.00", "252.15"),
        ("Długa 2, 00-001 Łąka", "exempt", "", ""),
        ("", "with excise", "0.00", "256.95"),
    ]
    run("register", "2026-10-01", "2026-10-31", "--lines", tmp_path / "l.csv")
    assert len(csv_rows(tmp_path / "l.csv")[0]) == 16


def test_a_reversal_never_comes_before_the_entry_that_it_takes_out(monkeypatch, tmp_path, run):
    bill_september(monkeypatch)
    october = sums("10")
    import_rows(tmp_path, ("10-05", "100", "P-001"))
    november = sums("11")
    gasdesk.close_month("2026-10", reopen=True)
    run("payments", "aside", "1")
    assert (sums("10"), sums("11")) == (october, november)
    assert str(gasdesk.DeliveryPoint("P-001").statement()["entries"][-1]["date"]) == "2026-12-01"


def test_the_sheet_says_where_it_differs_from_the_bank_and_what_may_still_move_it(monkeypatch, tmp_path, run):
    bill_september(monkeypatch)
    gasdesk.DeliveryPoint("P-003").add_payment({"date": "2026-09-25", "amount": 20})
    import_rows(tmp_path, ("10-05", "100", "P-001"), ("10-06", "40", "za gaz"))
    sums("10")
    run("payments", "assign", "2", "P-002")
    october = " ".join(run("close", "2026-10").out.split())
    assert "Transfers of 40.00 zł were booked once it was closed" in october and "2026-09 is still open" in october
    assert "It includes 40.00 zł of transfers from months that were closed" in run("close", "2026-11").out


def test_a_debt_from_too_large_a_refund_is_as_old_as_the_refund(monkeypatch):
    house = point(("05-01", 0), opening_balance=100, billed_to="2026-05-01")
    house.add_payment({"date": "2026-06-01", "amount": 150})
    house.add_payment({"date": "2026-12-10", "amount": 80, "kind": "refund"})
    set_today(monkeypatch, "12-20")
    (letter,) = gasdesk.reminders()["letters"]
    assert texts(letter, "amount", "up_to_30_days") == ("30.00", "30.00")
