from PySide6.QtCore import Qt

import gasdesk
from gasdesk.ui.kit.dialog import FormDialog
from tests.comparison.offers import promo
from tests.support import DATA, NIDA, readings


def test_an_added_offer_is_ranked_and_is_there_after_a_restart(start):
    user = start()
    user.go("compare")
    user.type("Yearly use", "1000")
    user.choose("Distribution area", "the sale alone")
    user.click("Add an offer…")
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


def test_the_comparison_takes_the_bill_or_its_period(start):
    user = start(request=NIDA | {"annual_m3": 90})
    user.go("compare")
    user.click("Take it from the Bill page")
    assert "296.48 zł" in user.sees and "162.83 zł less than at Nida Media" in user.sees
    user.choose("Compare", "period")
    assert "830.08 zł" in user.sees and "for the period" in user.sees


def test_a_small_suppliers_own_tariff(user):
    page = user.go("tariffs")
    user.click("New tariff…")
    user.click("A seller's")
    user.fill({"Seller": "Dolina", "Name of the tariff": "Nr 1", "From": "2026-01-01", "Net": "20"})
    user.type("Net", "10", index=1)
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
    user.type("Net", "21")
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
    user.type("Yearly use", "2000")
    user.choose("Distribution area", "the sale alone")
    user.choose("Your present seller", "PGNiG")
    # 22 900 kWh: (4517.94 + 76.80) × 1.23 = 5651.53, and (4351 + 180) × 1.23 = 5573.13.
    assert "The price to beat" in user.sees and "0.2467 zł/kWh gross with no monthly fee, or 0.2415" in user.sees
    assert "Cheapest" not in user.sees and "78.40 zł less, but it is a local seller" in user.sees
    user.click("Nida Media serves my address")
    assert "Cheapest: Nida Media" in user.sees
    user.fill({"Leaving earlier costs, zł": "100", "Free to leave from": "1.07.2027"})
    assert (
        "Cheapest after the exit fee: myORLEN (PGNiG)" in user.sees
        and "From 2027-07-01, leaving costs nothing" in user.sees
    )
    user.window.close()
    again = start()
    again.go("compare")
    assert "Cheapest after the exit fee" in again.sees


def test_a_household_sees_its_costs_ahead(start, monkeypatch):
    monkeypatch.setenv("GASDESK_TODAY", "2023-05-10")
    house = gasdesk.DeliveryPoint("Dom").create({"seller": "pgnig", "group": "W-3.6", "factor": "11.2"})
    for reading in readings(("2022-03-01", 0), ("2022-05-01", 300), ("2023-03-01", 1500), ("2023-05-01", 1800)):
        house.add_reading(reading)
    user = start()
    user.go("compare")
    user.click("My costs ahead")
    detail = user.window.page("points").detail
    assert "without distribution" not in user.sees and "variable distribution rate" in user.sees
    user.choose("Distribution area", "the sale alone")
    assert "The next twelve months, without distribution" in user.sees
    # 1500 m³: (16 800 × 0.20017 + 75.60) × 1.23.
    assert "about 4 229.31 zł" in user.sees and "The rate of VAT +157.59 zł" in user.sees
    user.type("Your instalment a month, zł", "300")
    assert "do not cover it: 629.31 zł" in user.sees
    user.window.close()
    user = start()
    user.go("compare")
    user.click("My costs ahead")
    detail = user.window.page("points").detail
    assert "do not cover it: 629.31 zł" in user.sees
    user.type("Your instalment a month, zł", "3oo")
    assert detail.outlook.form["instalment"].wrong


def test_an_offer_that_is_cheap_for_one_year_only_is_warned_of(start, workspace):
    promo(workspace)
    user = start()
    user.go("compare")
    user.type("Yearly use", "1900")
    user.choose("Distribution area", "the sale alone")
    # 21 755 kWh: 4573.57 + 6837.26 at the offer, and twice 5373.67.
    assert "Over two years, promo costs 663.49 zł more" in user.sees and "by the heating season" in user.sees


def test_escape_asks_before_it_discards_typing(user):
    user.go("compare")
    user.click("Add an offer…")
    user.type("Name of the offer", "Ulotka")
    dialog = user.window.findChild(FormDialog)
    user.qtbot.keyClick(dialog, Qt.Key.Key_Escape)
    assert dialog.isVisible() and "Close without saving" in user.sees
