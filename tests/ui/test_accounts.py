"""Accounts in the window: a statement, past balances, marked bills and their corrections."""

import pytest

import gasdesk
from gasdesk.ui.pages.points import dialogs
from tests.accounts.helpers import NIDA, balance, fault_codes, mend, point, rows, save
from tests.accounts.scenes import DOLINA, MARCH, TEN, bill_months, columns, import_dolina, set_today
from tests.support import pdf_pages, plain


def open_point(user, name):
    page = user.go("points")
    user.wait()
    user.type_keys(page.listing.search, f"{name}\r")
    return page.detail


def open_account(user, name):
    detail = open_point(user, name)
    detail.tabs.setCurrentWidget(detail.statement)
    return detail.statement


def shown(table, *at):
    model = table.model()
    return [tuple(plain(model.index(row, one).data() or "") for one in at) for row in range(model.rowCount())]


@pytest.fixture
def handed_over(monkeypatch):
    """Dawny owes 52.15 of March's 252.15, and Nowy all of April's."""
    house = point(*MARCH, ("05-01", 200), name="Dom", terms=TEN, customer="Dawny")
    house.hand_over({"date": "2026-04-01", "customer": "Nowy"})
    set_today(monkeypatch, "04-02")
    save(house, "03-01", "04-01")
    set_today(monkeypatch, "05-04")
    house.add_payment({"date": "2026-04-10", "amount": 200, "customer": "Dawny"})
    save(house, "04-01", "05-01")
    return house


def test_the_account_tab_shows_each_customers_own_statement_newest_first(handed_over, user):
    tab = open_account(user, "Nowy")
    assert tab.title == "Account"
    assert shown(tab.table, 0, 2, 3, 4) == [("2026-05-04", "R/2026/000002", "252.15", "252.15")]
    user.choose("", "Dawny")
    assert shown(tab.table, 0, 2, 3, 4) == [
        ("2026-04-10", "", "−200.00", "52.15"),
        ("2026-04-02", "R/2026/000001", "252.15", "252.15"),
    ]
    user.click("Print the statement…")
    user.wait()
    (page,) = pdf_pages(user.dialog.pdf)
    assert "Dawny" in page and "52.15 zł" in page and "Nowy" not in page


def test_a_bill_withdrawn_in_the_account_tab_stays_in_it_and_in_the_register(handed_over, user):
    tab = open_account(user, "Nowy")
    user.click("Withdraw…")
    assert balance(handed_over) == "252.15"
    user.click("Withdraw")
    assert balance(handed_over) == "0.00"
    assert ("R/2026/000002", "Withdrawn on 2026-05-04.") in shown(tab.table, 2, 5)
    register = user.go("register")
    user.wait()
    assert shown(register.table, 0, 6, 7) == [("R/2026/000002", "0.00", "Withdrawn on 2026-05-04.")]


def test_the_balances_of_a_past_day_are_shown_and_then_todays_again(handed_over, user):
    listing = user.go("points").listing
    user.click("‹ All points")
    user.wait()
    user.click("On a past day…")
    user.type("At the end of the day", "05.05.2026")
    user.click("Show")
    assert "yet to come" in user.sees
    user.type("At the end of the day", "09.04.2026")
    user.click("Show")
    user.wait()
    assert (
        "at the end of 2026-04-09" in user.sees and "Owed: 252.15 zł. Overdue, with instalments: 0.00 zł" in user.sees
    )
    assert shown(listing.table, 1, 6) == [("Dawny", "252.15"), ("Nowy", "0.00")]
    user.click("Back to today")
    assert "at the end of" not in user.sees and "Owed: 304.30 zł. Overdue, with instalments: 52.15 zł" in user.sees


@pytest.fixture
def reviewing(start):
    """A's reading has slipped to 50 000 m³, which adds 116 616.30. B's is mended by −23.37."""
    houses = [point(*MARCH, name=name, terms=TEN) for name in "AB"]
    bill_months("03")
    mend(houses[0], "04-01", 50_000)
    mend(houses[1], "04-01", 90)
    user = start()
    user.go("points")
    user.wait()
    user.click("Review the corrections…")
    user.wait()
    return user


def save_the_corrections(user):
    user.click("Save the corrections")
    user.wait()
    return columns(gasdesk.balances(), "balance")


def test_the_review_holds_a_doubtful_correction_back(reviewing):
    assert shown(reviewing.dialog.table, 0, 4, 5) == [("A", "+116 616.30 zł", "in doubt"), ("B", "−23.37 zł", "ready")]
    assert "change the balances by −23.37 zł" in reviewing.sees and "Points held back: 1" in reviewing.sees
    assert save_the_corrections(reviewing) == [("252.15",), ("228.78",)]
    assert "Corrections saved: 1." in reviewing.sees and fault_codes() == ["stale"]


def test_the_review_saves_a_doubtful_correction_that_is_accepted(reviewing):
    reviewing.select(reviewing.dialog.table, "A")
    reviewing.click("Accept")
    assert "held back" not in reviewing.sees
    # (95 000 + 15) × 1.23
    assert (save_the_corrections(reviewing), fault_codes()) == ([("116868.45",), ("228.78",)], [])


def test_an_accepted_correction_waits_again_if_its_figures_have_changed(reviewing):
    reviewing.select(reviewing.dialog.table, "A")
    reviewing.click("Accept")
    mend(gasdesk.DeliveryPoint("A"), "04-01", 60_000)
    assert save_the_corrections(reviewing) == [("252.15",), ("228.78",)]


def test_saving_a_tariff_says_how_many_bills_it_marked_and_leads_to_them(start, run, tmp_path):
    import_dolina(run, tmp_path, 20)
    for name in "AB":
        point(*MARCH, name=name, terms=DOLINA)
    bill_months("03")
    user = start()
    user.go("tariffs").select("dolina-2026")
    user.click("Edit…")
    user.type_rate("18")
    user.click("Save")
    user.wait()
    assert "Saved bills that now need a correction: 2, by −49.20 zł in all." in user.sees
    user.click("Review…")
    user.wait()
    assert save_the_corrections(user) == [("233.70",), ("233.70",)]


def test_a_bills_form_does_not_save_the_price_of_a_contract_that_was_mended_meanwhile(start):
    house = point(("03-01", 1000), ("04-01", 1300), name="Dom", terms=NIDA | {"own_rates": {"price": 15}})
    user = start()
    open_point(user, "Dom")
    user.click("Work out the bill")
    assert "644.64 zł" in user.sees  # 3394 kWh: (509.10 + 15) × 1.23
    house.change_contract(NIDA | {"own_rates": {"price": 18}})
    user.click("Save the bill")
    assert "The contract has changed" in user.sees and balance(house) == "0.00"
    assert rows("03", "gross") == [("769.88",)]  # (610.92 + 15) × 1.23


def test_a_doubt_stands_on_its_own_correction_and_is_accepted_there(start):
    house = point(*MARCH, ("05-01", 200), terms=TEN)
    bill_months("03", "04")
    house.change_contract(TEN | {"factor": "9.9"})
    mend(house, "05-01", 50_000)
    user = start()
    user.go("points")
    user.wait()
    user.click("Review the corrections…")
    user.wait()
    table = user.dialog.table
    assert shown(table, 5) == [("held back",), ("in doubt",)]
    assert table.current() is table.records[1]
    (reason,) = shown(table, 6)[1]
    assert "50 000 m³, not 200" in reason and "The conversion factor is 9.9" in reason


def test_the_register_prints_the_corrections_alone(reviewing):
    save_the_corrections(reviewing)
    reviewing.go("register")
    reviewing.wait()
    reviewing.click("Print bills and corrections…")
    reviewing.click("Only the corrections (1)")
    reviewing.wait()
    text = " ".join(pdf_pages(reviewing.dialog.pdf))
    assert "Correction no. R/2026/000003" in text and "Gas bill no." not in text


def test_a_payment_is_typed_for_one_unpaid_bill(start):
    house = point(*MARCH, ("05-01", 210), terms=TEN)
    bill_months("03", "04")
    user = start()
    open_account(user, "A")
    user.click("Add a payment…")
    user.choose("It pays", "R/2026/000002")
    for wrong in ("R/2026/000009", "R/2026/000008"):
        user.type("Note", wrong)
        user.click("Save")
        assert "names a bill that this point does not have" in user.sees
    user.type("Note", "R/2026/000002")
    user.click("Save")
    assert columns(house.statement()["entries"][-1:], "amount", "text") == [("-275.52", "R/2026/000002")]


def test_enter_does_not_save_the_corrections_under_review(reviewing):
    reviewing.type_keys(reviewing.field("Reason to print").control, "Reklamacja\r")
    reviewing.wait()
    assert fault_codes() == ["stale", "stale"] and "Points held back: 1" in reviewing.sees


def test_a_former_customers_line_opens_her_own_account(handed_over, user):
    page = user.go("points")
    user.wait()
    user.type_keys(page.listing.search, "Dawny\r")
    assert page.detail.tabs.currentWidget() is page.detail.statement
    assert shown(page.detail.statement.table, 4)[0] == ("52.15",)


def test_a_dialog_grows_to_show_a_long_complaint_whole(handed_over, user, qtbot):
    detail = open_point(user, "Nowy")
    dialogs.hand_over(user.window, detail.account.point)
    user.fill({"Day of the hand-over": "15.04.2026", "Reading, m³": "5400", "New customer": "Trzeci"})
    user.click("Save")
    field = user.field("Reading, m³")
    assert "is below" in field.note.text()
    qtbot.waitUntil(lambda: field.note.y() + field.note.heightForWidth(field.width()) <= field.height())


def test_the_bill_that_a_payment_pays_follows_its_typed_note(start):
    point(*MARCH, ("05-01", 210), terms=TEN)
    bill_months("03", "04")
    user = start()
    open_account(user, "A")
    user.click("Add a payment…")
    user.type("Note", "Rachunek nr 2")
    assert user.field("It pays").value() == "R/2026/000002"
    user.type("Note", "gaz")
    assert user.field("It pays").summary() == ""


def test_the_review_shows_whose_bill_a_late_hand_over_cuts_and_to_what(start):
    house = point(*MARCH, terms=TEN, customer="Jan Dawny")
    bill_months("03")
    house.hand_over({"date": "2026-03-16", "m3": 40, "customer": "Anna Nowa"})
    user = start()
    open_point(user, "A")
    user.click("Review the corrections…")
    user.wait()
    ((whose, period),) = shown(user.dialog.table, 0, 2)
    assert "Jan Dawny" in whose and period.endswith("2026-03-15")


def test_a_former_customers_overpayment_is_said_to_be_refunded(handed_over, user):
    handed_over.add_payment({"date": "2026-04-10", "amount": 100, "customer": "Dawny"})
    open_account(user, "Nowy")
    assert "goes to the next bill" in user.sees
    user.window.current.detail.statement.customer.choose(0)
    assert "is to be refunded" in user.sees


def test_another_customers_bill_and_a_refund_above_the_overpayment_are_asked_about(handed_over, user):
    open_account(user, "Nowy")
    user.click("Add a payment…")
    user.choose("Customer", "Nowy")
    user.fill({"Amount, zł": "100", "Note": "R/2026/000001"})
    user.click("Save")
    assert "That is a bill of Dawny" in user.sees
    user.choose("Kind", "refund")
    user.click("Save")
    assert "more than the customer has overpaid, 0.00 zł" in user.sees


def test_a_stored_refund_is_lowered_unasked_and_a_payment_made_a_refund_is_asked_about(start):
    house = point(*MARCH, terms=TEN)
    house.add_payment({"date": "2026-04-01", "amount": 200})
    house.add_payment({"date": "2026-04-02", "amount": 200, "kind": "refund"})
    user = start()
    statement = open_account(user, "A")
    user.click("Open…")
    user.type("Amount, zł", "150")
    user.click("Save")
    assert balance(house) == "-50.00"
    statement.table.selectRow(1)
    user.click("Open…")
    user.choose("Kind", "refund")
    user.click("Save")
    assert "more than the customer has overpaid" in user.sees
