"""A supplier's work in the window."""

from decimal import Decimal

import pytest
from PySide6.QtCore import Qt

import gasdesk
from gasdesk.ui import app
from tests.accounts.helpers import balance, mend, point, rows
from tests.support import as_csv, pdf_pages
from tests.ui.user import User

ORDINARY = Decimal("252.15")
"""100 m³ at a factor of 10: (190 + 15) × 1.23."""


@pytest.fixture
def actions(monkeypatch):
    """All that the user does."""
    done = []

    def counted(act):
        return lambda *arguments: done.append(act.__name__) or act(*arguments)

    for name in ("click", "type", "type_keys", "choose", "drop", "go", "select", "pick"):
        monkeypatch.setattr(User, name, counted(getattr(User, name)))
    return done


def two_months(user, count, folder):
    """P1 has a typo, P2 a late reading, P3 a new meter and P4 a new tenant. P5 pays without saying for what."""
    names = [f"P{at}" for at in range(1, count + 1)]

    def bring(table):
        (folder / "in.csv").write_text(as_csv(table, ";"), "utf-8")
        user.drop(folder / "in.csv")
        user.wait()
        user.click("Import")
        user.wait()

    def bring_readings(day, dials):
        bring(
            [["Punkt poboru", "Data odczytu", "Stan licznika"], *([name, day, str(m3)] for name, m3 in dials.items())]
        )

    def save():
        user.click("Save the bills…")
        user.wait()
        said = user.sees
        user.click("Save")
        user.wait()
        return said

    run = user.go("run").bills
    user.click("The firm…")
    user.fill({"Name": "Gaz", "Bank account": "61 1090 1014 0000 0712 1981 2874"})
    user.choose("Seller and tariff", "Nida Media")
    user.click("Save")
    head = ["Punkt poboru", "Odbiorca", "Współczynnik konwersji", "Zużycie roczne", "Rozliczono do"]
    bring(
        [head, *([name, "Jan Żak" if name == "P5" else f"Firma {name}", "10", "1200", "01.03.2026"] for name in names)]
    )
    bring_readings("01.03.2026", dict.fromkeys(names, 1000))
    user.choose("", "2026-03")
    user.step("Bills")
    bring_readings("01.04.2026", {name: 11_000 if name == "P1" else 1100 for name in names if name != "P2"})
    assert [(row.point, row.status) for row in run.table.records[:2]] == [("P1", "suspect"), ("P2", "no_reading")]
    user.select(run.table, "P1")
    user.click("Type a reading…")
    user.type("Reading, m³", "1100")
    user.click("Save")
    assert f"Bills to save for 2026-03: {count - 1}," in save()
    user.select(run.table, "P2")
    user.click("Type a reading…")
    user.type("Reading, m³", "1100")
    user.click("Save")
    assert "1, for 252.15 zł" in save() and "Bills saved: 1, for 252.15 zł." in user.sees

    payments = user.step("Bank")
    paying = [
        ["10.04.2026", "252,15", "gaz" if name == "P5" else f"za gaz, punkt {name}", "ŻAK JAN" * (name == "P5")]
        for name in names
        if name != "P4"
    ]
    bring([["Data operacji", "Kwota", "Tytuł", "Nadawca"], *paying, ["11.04.2026", "-99,00", "P1", ""]])
    user.select(payments.table, "ŻAK JAN")
    user.click("Book as suggested")

    points = user.go("points")
    user.wait()
    user.type_keys(points.listing.search, "Firma P3\r")
    user.click("Replace the meter…")
    user.fill(
        {
            "Date": "15.04.2026",
            "The old meter's last reading": "1140",
            "The new meter's number": "N",
            "Its first reading": "0",
        }
    )
    user.click("Save")
    user.click("‹ All points")
    user.type_keys(points.listing.search, "Firma P4\r")
    user.pick("Move, end, delete…", "Hand over to a new customer…")
    user.fill({"Day of the hand-over": "11.04.2026", "Reading, m³": "1130", "New customer": "Nowy"})
    user.click("Save")

    user.step("Bills")
    user.choose("", "2026-04")
    bring_readings("01.05.2026", {name: 60 if name == "P3" else 1200 for name in names})
    save()
    user.step("Printing")
    user.click("Print the whole month again…")
    user.wait()
    pages = pdf_pages(user.dialog.pdf)
    user.click("Close")
    user.go("register")
    user.wait()
    return pages


def test_two_months_take_as_many_actions_for_60_customers_as_for_6(start, actions, tmp_path, home, monkeypatch):
    taken = []
    for count in (6, 60):
        user = start(home=(folder := tmp_path / str(count)))
        monkeypatch.setenv("GASDESK_HOME", str(folder))
        actions.clear()
        assert len(two_months(user, count, tmp_path)) == count + 1
        taken.append(list(actions))
        owed = {(line["point"], line["customer"]): line["balance"] for line in gasdesk.balances()}
        # (57 + 15) × 1.23 on top of March's unpaid bill, and (133 + 15) × 1.23.
        assert (owed.pop(("P4", "Firma P4")), owed.pop(("P4", "Nowy"))) == (
            ORDINARY + Decimal("88.56"),
            Decimal("182.04"),
        )
        assert list(owed.values()) == [ORDINARY] * (count - 1) and not gasdesk.verify_points()["faults"]
        # The new customer pays her own first month: 15 × 1.23.
        assert user.window.current.register.totals.gross == 2 * count * ORDINARY + Decimal("18.45")
    assert taken[0] == taken[1]


@pytest.fixture
def billed():
    """Each owes 282.76 for March."""
    houses = [
        point(("03-01", 0), ("04-01", 100), name=name, customer=f"Pan {name}", meter=f"GZ{name}7") for name in "AB"
    ]
    rows("03", save=True)
    return houses


def open_point(user, search):
    page = user.go("points")
    user.type_keys(page.listing.search, f"{search}\r")
    return page.detail


def test_a_point_with_saved_bills_is_ended_not_deleted(billed, user):
    assert open_point(user, "gzb7").account.point.details.name == "B"
    user.pick("Move, end, delete…", "Delete the point…")
    user.click("End the contract…")
    user.type("Contract ended on", "01.04.2026")
    user.click("Save")
    assert "Ended on 2026-04-01" in user.sees and balance(billed[1]) == "282.76"


def test_another_name_asks_whether_it_is_another_customer(billed, user):
    open_point(user, "Pan B")
    user.click("Edit…")
    user.type("Customer", "Pani Nowa")
    user.click("Save")
    assert "hand the point over" in user.sees
    user.click("It is the same customer, and only the name is mended")
    user.click("Save")
    assert gasdesk.balances()[1]["customer"] == "Pani Nowa"


def test_a_huge_payment_is_questioned_and_a_payment_can_be_edited(billed, user):
    detail = open_point(user, "Pan B")
    detail.tabs.setCurrentWidget(detail.statement)
    user.click("Add a payment…")
    user.type("Amount, zł", "133750")
    user.click("Save")
    assert "Was 1 337.50 zł meant?" in user.sees and balance(billed[1]) == "282.76"
    user.click("Save")
    detail.statement.table.selectRow(0)
    detail.statement.table.activated.emit(detail.statement.table.currentIndex())
    user.type("Amount, zł", "1 337,50")
    user.click("Save")
    assert balance(billed[1]) == "-1054.74"


def test_a_notice_leads_to_the_stale_bills_and_their_corrections(billed, user):
    mend(billed[0], "04-01", 90)
    app.check_data(user.window)
    assert "Accounts that need attention: 1" in user.sees
    page = user.go("points")
    user.click("Show them")
    assert len(page.listing.table.records) == 1
    user.click("Review the corrections…")
    user.wait()
    user.type("Reason to print", "Reklamacja 5")
    user.click("Save the corrections")
    user.wait()
    assert "Reklamacja 5" in pdf_pages(billed[0].saved_pdf(3))[0] and "a bill to correct" not in user.sees


def test_the_table_of_points_sorts_and_exports_as_it_is_shown(billed, user, tmp_path):
    billed[1].add_payment({"date": "2026-04-10", "amount": 100})
    user.go("points").listing.table.sortByColumn(6, Qt.AscendingOrder)
    user.picks(tmp_path / "o.csv")
    user.pick("Export…", "The table of points…")
    assert (tmp_path / "o.csv").read_text("utf-8").splitlines()[
        1
    ] == "B,Pan B,WS,2026-04-01,100,2026-04-01,182.76,0.00,,,,0.00,0.00,"


def test_an_acceptance_holds_only_for_the_figures_that_were_seen(user):
    house = point(("11-01", 0), ("12-01", 50_000))
    page = user.step("Bills")
    user.select(page.table, "A")
    user.click("Accept")
    mend(house, "12-01", 60_000)
    user.click("Save the bills…")
    user.wait()
    assert (user.dialog, page.month.rows[0].status, balance(house)) == (None, "suspect", "0.00")


def test_a_reason_is_never_clipped_and_a_message_moves_nothing(user):
    point(
        ("11-01", 0),
        ("12-01", 50),
        terms={"seller": "nida-media", "distribution": {"area": "TA"}, "calorific_area": "X"},
    )
    page = user.step("Bills")
    user.qtbot.wait(10)
    table, text = page.table, str(page.month.rows[0].text)
    needed = table.fontMetrics().boundingRect(0, 0, table.columnWidth(7), 999, Qt.TextWordWrap, text).height()
    assert table.rowHeight(0) >= needed > 30
    button = user.button("Save the bills…")
    before = button.mapTo(user.window, button.rect().center())
    user.window.done("Something was done. " * 5, lambda: None)
    assert "Something was done" in user.sees and button.mapTo(user.window, button.rect().center()) == before


def test_the_example_firm_is_kept_apart(user, home):
    user.go("points")
    user.click("Open the example firm")
    user.wait()
    folder = user.window.workspace.home
    user.step("Bills")
    user.click("Save the bills…")
    user.click("Save")
    user.wait()
    assert "Bills saved: 38" in user.sees
    user.click("Back to my data")
    assert (gasdesk.balances(), gasdesk.firm()["name"], folder.exists()) == ([], "", False)


def test_the_window_opens_on_the_page_last_used(start):
    user = start()
    user.go("run")
    user.window.close()
    assert start().window.shown == "run"


def test_a_late_answers_amount_is_labelled_as_a_days(user):
    user.click("Payments, rebates and fees")
    user.click("Add a rebate")
    assert "For a late answer: zł a day." in user.sees


def test_undo_names_what_it_would_take_back_if_that_is_not_the_last_thing_done(billed, user):
    detail = open_point(user, "Pan B")
    user.pick("Move, end, delete…", "Hand over to a new customer…")
    user.fill({"Day of the hand-over": "01.04.2026", "New customer": "Nowy"})
    user.click("Save")
    detail.tabs.setCurrentWidget(detail.statement)
    user.click("Add a payment…")
    user.type("Amount, zł", "100")
    user.click("Save")
    assert "Say whose payment it is" in user.sees
    user.choose("Customer", "Pan B")
    user.click("Save")
    user.menu("Undo")
    assert "Undone: The payment is saved." in user.sees
    user.menu("Undo")
    assert "B: Handed over." in user.sees and [line["customer"] for line in gasdesk.balances()[1:]] == ["Pan B", "Nowy"]
