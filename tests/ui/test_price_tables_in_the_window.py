from PySide6.QtCore import Qt

import gasdesk
from gasdesk.services.workspace import Workspace
from tests.price_tables import MERGED, UNCLEAR, network


def cells(user, row):
    table = user.dialog.form["rates"].table
    return [table.item(row, at).text() for at in range(table.columnCount()) if not table.isColumnHidden(at)]


def test_a_pasted_table_is_confirmed_ranked_and_passed_on(user, tmp_path):
    page = user.go("tariffs")
    user.copy(MERGED)
    user.click("Paste a price table")
    user.wait()
    assert "The subscription of W-4 is missing" in user.sees and not page.workspace.catalog.own_files
    user.type("Seller", "ONE")
    assert cells(user, 0)[1:] == ["W-1.1", "8.890", "8.890", "0.0%", "W – 1.1 8,890 9,252 4,00"]
    user.click("Save")
    assert user.field("From").wrong
    user.fill({"From": "2026-01-01", "To": "2027-12-31"})
    user.click("Save")
    assert user.dialog is None

    user.picks(tmp_path / "one.toml")
    user.click("Export…")
    passed_on = Workspace(tmp_path / "empty").own.import_file(tmp_path / "one.toml")
    assert (passed_on.company, passed_on.rates[0].source) == ("one", "W – 1.1 8,890 9,252 4,00")

    page = user.go("compare")
    user.describe_home("1000")
    assert "ONE" in [offer.seller.name for offer in page.comparison.offers]


def test_an_operators_table_is_dropped_and_set_beside_the_last(user, tmp_path):
    (tmp_path / "psg.txt").write_text(network(), "utf-8")
    page = user.go("tariffs")
    user.drop(tmp_path / "psg.txt")
    user.wait()
    assert cells(user, 7)[1:6] == ["W-3.6", "GD", "60.00", "55.04", "+9.0%"]  # 60 ÷ 55.04 = 1.0901
    user.dialog.form["rates"].table.item(7, 6).setText("49,536")
    assert cells(user, 7)[5] == "−10.0%"
    user.fill({"From": "2027-01-01", "To": "2027-12-31"})
    user.click("Save")
    assert "49.536 for W-3.6 can hardly be a monthly fee" in user.sees
    user.click("The odd figures are right")
    user.click("Save")
    assert len(page.tariff.rates) == 6 * 19
    user.click("Edit…")
    user.click("Save")
    assert user.dialog is None and page.tariff.file.other_groups == ("W-5.1", "W-6A.1")


def test_the_user_says_which_column_is_which(user):
    page = user.go("tariffs")
    user.copy(UNCLEAR)
    user.window.activateWindow()
    user.qtbot.waitUntil(user.window.isActiveWindow)
    user.qtbot.keyClick(page.list, Qt.Key_V, Qt.ControlModifier)
    user.wait()
    user.choose("Column 2", "price of gas")
    user.choose("Unit", "gr/kWh")
    user.click("Read it")
    assert cells(user, 0)[1:3] == ["W-1.1", "24.100"]


def test_a_text_without_a_table_is_told(user):
    user.go("tariffs")
    user.copy("Dzień dobry")
    user.click("Paste a price table")
    user.wait()
    assert "No price table was found" in user.sees


def test_a_forgotten_price_with_excise_is_pointed_out(user):
    page = user.go("tariffs")
    page.select("nida-media-2")
    user.click("Copy as the next tariff…")
    assert "above the plain one" not in user.sees and user.button("A local seller, which serves few places").isChecked()
    user.type_rate("21")
    assert "above the plain one, and is not for: WP" in user.sees
    user.type_rate("19,607")
    assert "above the plain one" not in user.sees
    user.click("A local seller, which serves few places")
    user.click("Save")
    assert not page.tariff.file.local and page.tariff.id in [tariff["id"] for tariff in gasdesk.tariffs()]
