from PySide6.QtCore import Qt

import gasdesk
from gasdesk.ui.kit.dialog import FormDialog
from tests.comparison.offers import promo
from tests.support import DATA, NIDA, readings


def test_an_added_offer_is_ranked_and_is_there_after_a_restart(start):
    user = start()
    user.go("compare")
    user.describe_home("1000")
    user.go("tariffs")
    user.click("A market price list…")
    user.choose("The figures are", "gross")
    user.choose("Unit", "zł/kWh")
    user.fill({"Name of the offer": "<b>Tani</b> gaz", "Price of gas": "2,214", "Monthly fee, zł": "12,30"})
    user.click("Save")
    assert "Did you mean 0.2214 zł/kWh" in user.sees
    user.type("Price of gas", "0,2214")
    assert "= 18.000 gr/kWh net" in user.sees
    user.click("Save")
    user.window.close()
    again = start()
    again.go("compare")
    # (11 450 kWh × 0.18 + 120) × 1.23
    assert "Cheapest: <b>Tani</b> gaz" in again.sees and "2 682.63 zł" in again.sees


def test_without_a_home_the_comparison_is_for_the_calculators_cooker(start):
    user = start(request=NIDA | {"annual_m3": 90, "readings": readings(("2025-05-01", 0), ("2026-05-01", 90))})
    user.go("compare")
    # 1018 kWh: (200.84 + 12 × 3.35) × 1.23 = 296.48, and (193.42 + 180) × 1.23 = 459.31.
    assert "296.48 zł" in user.sees and "162.83 zł less than at Nida Media" in user.sees
    assert "some 90 m³ a year. That is by the figures in the calculator." in user.sees


def test_the_example_is_nobodys_house(user):
    assert user.go("compare").comparison is None and "needs to know how much gas you use" in user.sees


def test_a_small_suppliers_own_tariff(user):
    page = user.go("tariffs")
    user.click("New tariff…")
    user.click("A seller's")
    user.fill({"Seller": "Dolina", "Name of the tariff": "Nr 1", "From": "2026-01-01"})
    user.type_rate("20")
    user.type_rate("10", row=1)
    user.dialog.tabs.setCurrentIndex(1)
    for index, (name, key, threshold) in enumerate([("D-1", "Use up to", "500"), ("D-2", "Use above", "600")]):
        user.click("Add a group")
        user.type("Group", name, index)
        user.type(key, threshold, index)
    user.click("Save")
    assert "No group takes a use between 500 and 600" in user.sees
    user.type("Use above", "500", 1)
    user.click("Save")
    assert user.dialog is None and page.tariff.id == "own-dolina"
    result = gasdesk.bill(NIDA | {"seller": "Dolina", "annual_m3": 501})
    assert (result["group"], str(result["net"])) == ("D-2", "698.80")

    user.click("Edit…")
    user.type_rate("21")
    user.click("Save")
    user.click("Delete")
    assert len(page.workspace.catalog.tariffs) == 14
    user.click("Undo")
    assert str(gasdesk.bill(NIDA | {"seller": "Dolina", "annual_m3": 1})["net"]) == "732.74"


def test_a_gap_is_filled_and_reset(start):
    user = start(
        request={
            "seller": "one",
            "group": "W-4",
            "factor": 10,
            "readings": readings(("2021-01-01", 0), ("2021-02-01", 0)),
        }
    )
    user.go("tariffs").select("one-3")
    user.click("Fill or correct a figure…")
    user.type("Your figure, net", "20")
    user.click("Save")
    assert user.total == "24.60 zł" and "typed in by you" in user.sees
    user.click("Fill or correct a figure…")
    user.click("Reset it")
    assert user.total == "– zł"


def test_tariff_files_are_imported_and_broken_ones_listed(user, home):
    user.drop(DATA / "formats" / "tariff-1.toml")
    assert "dolina" in user.window.workspace.catalog.sellers
    (home / "tariffs" / "bad.toml").write_text("x = ")
    user.go("tariffs")
    assert "bad.toml: Line 1" in user.sees


def test_a_household_weighs_leaving_its_contract(start, workspace):
    user = start()
    user.go("compare")
    user.describe_home("2000")
    # 22 900 kWh: (4517.94 + 76.80) × 1.23 = 5651.53, and (4351 + 180) × 1.23 = 5573.13.
    assert (
        "An offer with no monthly fee pays below" in user.sees
        and "0.2467 zł/kWh gross with no monthly fee, or 0.2415" in user.sees
    )
    assert "Cheapest" not in user.sees and "78.40 zł less, but it is a local seller" in user.sees
    user.click("Nida Media serves my address")
    user.wait()
    assert "Cheapest: Nida Media" in user.sees
    user.type("Fee for leaving yours, zł", "100")
    user.wait()
    assert "Cheapest after the exit fee: myORLEN (PGNiG)" in user.sees
    user.type("No fee from", "1.07.2027")
    user.window.close()
    again = start()
    again.go("compare")
    assert "Change to Nida Media on 2027-07-01, and save" in again.sees


def test_an_offer_that_is_cheap_for_one_year_only_is_warned_of(start, workspace):
    promo(workspace)
    user = start()
    user.go("compare")
    user.describe_home("1900")
    user.click("Formulas and charts")
    # 21 755 kWh: 4573.57 + 6837.26 at the offer, and twice 5373.67.
    assert "Over two years, promo costs 663.49 zł more" in user.sees and "by the heating season" in user.sees


def test_escape_asks_before_it_discards_typing(user):
    user.go("tariffs")
    user.click("A market price list…")
    user.type("Name of the offer", "Ulotka")
    dialog = user.window.findChild(FormDialog)
    user.qtbot.keyClick(dialog, Qt.Key.Key_Escape)
    assert dialog.isVisible() and "Close without saving" in user.sees
