"""The month's steps in the window, and the forms around them."""

from decimal import Decimal

import pytest
from pypdf import PdfReader
from PySide6.QtGui import QPageRanges
from PySide6.QtPrintSupport import QPrinter

import gasdesk
from gasdesk.ui import errands
from gasdesk.ui.kit.spooling import sides
from tests.accounts.firm import BILLS, bill_september, booked, import_rows
from tests.accounts.helpers import balance, point, read, rows
from tests.accounts.scenes import DOLINA, TEN, columns, import_dolina, set_today
from tests.support import pdf_pages


def left(user):
    steps = "Readings", "Bank", "Bills", "Printing", "Reminders", "Closing"
    user.wait()
    return [user.button(step).accessibleDescription() for step in steps]


def test_each_step_says_what_is_left_until_the_month_is_done(user, tmp_path):
    for name, months in (("read", None), ("unread", None), ("yearly", [3])):
        point(("11-01", 0), name=name, terms=TEN | {"annual_m3": 1217}, billing_months=months, billed_to="2026-11-01")
    read(gasdesk.DeliveryPoint("read"), ("12-01", 100))
    gasdesk.DeliveryPoint("yearly").change(opening_balance=50)
    import_rows(tmp_path, ("11-30", "9", "?"))
    user.step("Readings")
    assert left(user) == ["missing: 1", "waiting: 1", "to save: 1", "nothing new", "to send: 1", "to close"]

    user.click("Estimate…")
    user.wait()
    (estimate,) = user.dialog.table.records
    assert estimate.m3 == 100 and len(gasdesk.DeliveryPoint("unread").account()["readings"]) == 1  # 1217 × 30 ÷ 365
    user.click("Save the chosen (1)")
    user.wait()
    user.step("Bank").table.selectRow(0)
    user.click("Put aside")
    user.step("Bills")
    user.click("Save the bills…")
    user.click("Save")
    assert left(user)[2:4] == ["saved: 2", "to print: 2"]
    user.picks(tmp_path / "out.pdf")
    for step, *buttons in (("Printing", "Print the new ones…"), ("Reminders", "Print the reminders…", "Everyone (1)")):
        user.step(step)
        for text in (*buttons, "Save as PDF…"):
            user.click(text)
            user.wait()
    user.step("Closing")
    assert "balances at the end 50.00 zł" in user.sees
    user.click("Close the month…")
    user.click("Close the month")
    assert left(user) == ["all are in", "up to 2026-11-30", "saved: 2", "nothing new", "all are sent", "closed"]


def test_cycles_are_offered_from_the_group_and_set_for_many_at_once(user, monkeypatch):
    for name, group in (("A", "W-3.6"), ("B", "W-2.1"), ("C", "W-2.1")):
        terms = {"seller": "pgnig", "group": group, "factor": 10, "annual_m3": 1500 if name == "A" else 900}
        point(("11-01", 0), name=name, terms=terms, billed_to="2026-11-01")
    user.step("Readings")
    user.click("Billing cycles…")
    user.wait()
    user.click("Choose all")
    user.click("Take the group's months")
    user.type_keys(user.dialog.search, "W-2")
    user.click("Choose all")
    user.click("Set months and instalments…")
    user.type("Number of instalments", "4")
    user.click("Set")
    user.click("Save")
    user.wait()
    assert (
        rows("12", "status") == [("no_reading",), ("not_due",), ("not_due",)] and "2027-10" in rows("12", "text")[1][0]
    )
    assert [len(gasdesk.DeliveryPoint(name).statement()["instalments"]) for name in "ABC"] == [0, 4, 4]


@pytest.fixture
def billed(monkeypatch):
    bill_september(monkeypatch)


def test_a_transfer_is_divided_and_that_is_undone(billed, user, tmp_path):
    import_rows(tmp_path, ("10-05", "100", "za gaz", "Jan Wzór"))
    user.step("Bank").table.selectRow(0)
    user.click("Divide…")
    user.type("Point or customer", "P-03", 1)
    user.type("Amount, zł", "30", 1)
    user.click("Book it")
    assert "no delivery point “P-03”" in user.sees
    user.type("Point or customer", "P-003", 1)
    user.click("Book it")
    assert booked() == {2: "70.00", 3: "30.00"}
    user.click("Undo")
    assert booked() == {}


@pytest.mark.parametrize(("separate", "paid"), [(False, "50.00"), (True, "100.00")])
def test_typing_a_payment_that_the_bank_has_brought_asks_whether_it_is_another(separate, paid, billed, user, tmp_path):
    import_rows(tmp_path, ("10-05", "50", "P-001"))
    user.window.ask(errands.ShowAccount(1, 0))
    user.click("Add a payment…")
    user.fill({"Date": "05.10.2026", "Amount, zł": "50"})
    user.click("Save")
    assert "count the two as one" in user.sees
    if separate:
        user.click("It is another payment")
    user.click("Save")
    assert booked() == {1: paid}


def test_a_bill_is_corrected_in_a_suppliers_form(billed, user):
    user.window.ask(errands.ShowSavedBill(2, 2))
    user.click("Correct…")
    assert user.window.shown == "points" and not user.button("Save the correction").isEnabled()
    user.type("Reading 2026-10-01, m³", "90")
    assert "is below" in user.sees
    user.type("Reading 2026-10-01, m³", "1095")
    assert "−13.08 zł" in user.sees  # 269.68 in place of 282.76
    user.click("Save the correction")
    assert balance(gasdesk.DeliveryPoint("P-002")) == BILLS[1]


def test_instalments_are_typed_for_one_customer(billed, user):
    user.window.ask(errands.ShowAccount(1, 0))
    user.click("Instalments…")
    user.fill({"Pay by": "15.01.2027", "Amount, zł": "120"})
    user.click("Save")
    assert columns(gasdesk.DeliveryPoint("P-001").statement()["instalments"], "amount") == [("120.00",)]
    assert "The next: 120.00 zł by 2027-01-15" in user.sees


def test_a_mistyped_instalment_is_mended_and_the_forecast_counts_those_already_due(user, monkeypatch):
    set_today(monkeypatch, "10-02")
    house = point(("10-01", 0), terms=TEN | {"annual_m3": 1200}, billing_months=[9], instalments=2)
    house.plan_instalments([{"pay_by": "2026-01-19", "amount": 4000}])
    user.window.ask(errands.ShowAccount(1, 0))
    user.click("Instalments…")
    assert "past its day: 4 000.00 zł" in user.sees
    user.fill({"Amount, zł": "400"})
    user.click("Save")
    assert "This day is past" in user.sees
    user.click("Save")
    user.click("Instalments…")
    user.click("Take them from the forecast")
    user.click("Save")
    first, *rest = (each["amount"] for each in house.statement()["instalments"])
    # A year costs (12 000 kWh × 0.19 + 12 × 15) × 1.23 = 3025.80, less the rounding of its bills.
    assert first == 400 and len(rest) == 2 and abs(sum(rest) - Decimal("2625.80")) < 5


def start_printing(user, path, pages=""):
    user.step("Printing")
    user.click("Print the new ones…")
    user.wait()
    printer = QPrinter()
    printer.setOutputFileName(str(path))
    if pages:
        printer.setPrintRange(QPrinter.PageRange)
        printer.setPageRanges(QPageRanges.fromString(pages))
    user.dialog.print_on(printer)


def test_only_the_chosen_pages_print_and_only_the_others_are_offered_again(billed, user, tmp_path):
    start_printing(user, tmp_path / "p.pdf", "2,7")
    user.wait()
    assert len(PdfReader(tmp_path / "p.pdf").pages) == 2
    user.click("Print the new ones…")
    user.wait()
    assert [page.split("R/2026/00000")[1][0] for page in pdf_pages(user.dialog.pdf)] == list("1345689")


def test_printing_shows_progress_and_can_be_cancelled(billed, user, tmp_path):
    start_printing(user, tmp_path / "p.pdf")
    user.qtbot.waitUntil(lambda: "Printing page" in user.sees)
    user.dialog.cancel.click()
    assert "was cancelled" in user.sees
    user.click("Close")
    assert left(user)[3] == "to print: 9"


def test_two_sided_printing_starts_each_bill_on_its_own_sheet():
    assert list(sides([0, 1, 2, 3], [0, 1, 1, 2], two_sided=True)) == [0, None, 1, 2, 3, None]
    assert list(sides([0, 1, 2, 3], [0, 1, 1, 2], two_sided=False)) == [0, 1, 2, 3]


def test_the_command_writes_only_unprinted_bills_if_asked(billed, run, tmp_path):
    point(("09-01", 0), ("10-01", 100), name="late")
    for options, pages in ((["--unprinted"], 9), (["--save", "--unprinted"], 1), ([], 10)):
        run("run", "2026-09", "--pdf", tmp_path / "b.pdf", *options)
        assert len(pdf_pages((tmp_path / "b.pdf").read_bytes())) == pages


def test_a_wild_price_is_shown_beside_the_old_one_moves_nothing_and_is_asked_about(start, run, tmp_path):
    import_dolina(run, tmp_path, 20)
    user = start()
    user.go("tariffs").select("dolina-2026")
    user.click("Copy as the next tariff…")
    grid = user.dialog.form["rates"]
    place = grid.table.mapTo(user.dialog, grid.table.rect().topLeft()), grid.table.size()
    user.type_rate("45")
    assert [grid.table.item(0, column).text() for column in (7, 8)] == ["20", "+125.0%"]
    assert "45 in place of 20" in user.sees
    assert (grid.table.mapTo(user.dialog, grid.table.rect().topLeft()), grid.table.size()) == place
    user.click("Save")
    assert "tick that they are right" in user.sees
    user.click("The odd figures are right")
    user.click("Save")
    request = DOLINA | {"readings": [{"date": "2027-01-01", "m3": 0}, {"date": "2027-02-01", "m3": 10}]}
    assert gasdesk.bill(request)["net"] == Decimal("55.00")


@pytest.mark.parametrize(("today", "warned"), [("10-31", False), ("11-01", True)])
def test_a_firm_is_warned_of_its_own_tariffs_end_alone(today, warned, start, run, tmp_path, monkeypatch):
    set_today(monkeypatch, today)
    import_dolina(run, tmp_path, 20)
    point(terms=DOLINA)
    user = start()
    for page in ("run", "tariffs"):
        user.go(page)
        assert (
            "rates of Gaz z Doliny end on 2026-12-31" in user.sees
        ) == warned and "rates of myORLEN" not in user.sees
