import pytest

import gasdesk
from gasdesk.base.validation import keys_of
from gasdesk.ui.pages.points.special_cases import PROMPTS
from tests.support import pdf_pages, readings


def test_a_year_of_one_point(user):
    page = user.go("points")
    user.click("New point…")
    user.choose("Seller", "Nida Media")
    user.click("Distribution")
    user.choose("Distribution area", "Tarnów")
    user.click("Conversion factor")
    user.fill({"Name or number of the point": "Dom", "Yearly use, m³": "1500", "Factor, kWh/m³": "11,3"})
    user.click("Save")

    # 16 950 kWh: 3220.50 + 180.00 + 763.77 + 662.40 = 4826.67 net, and a twelfth of the gross is 494.73.
    page.detail.tabs.setCurrentWidget(page.detail.statement)
    for month in range(1, 13):
        user.click("Add a payment…")
        user.fill({"Date": f"15.{month}.2026", "Amount, zł": "494,73"})
        user.click("Save")
    assert "Overpaid: 5 936.76 zł" in user.sees

    def read(day, m3):
        user.click("Add a reading…")
        user.fill({"Date": day, "Reading, m³": m3})
        user.click("Save")

    page.detail.tabs.setCurrentWidget(page.detail.readings)
    read("01.01.2026", "1000")
    read("01.07.2026", "190")
    assert "is below" in user.sees
    user.type("Reading, m³", "1900")
    user.click("Save")
    user.click("Replace the meter…")
    user.fill(
        {
            "Date": "01.09.2026",
            "The old meter's last reading": "2000",
            "The new meter's number": "B",
            "Its first reading": "0",
        }
    )
    user.click("Save")
    read("31.12.2026", "600")

    # 1000 + 600 m³ is 18 080 kWh: 3435.20 + 180.00 + 814.68 + 662.40 = 5092.28 net.
    user.choose("From", "2026-01-01")
    user.click("Work out the bill")
    assert "6 263.50 zł" in user.sees and "balance will be 326.74 zł" in user.sees
    user.click("Save the bill")
    assert "Owed: 326.74 zł" in user.sees

    # It was really 550, so 17 515 kWh: 3327.85 + 180.00 + 789.23 + 662.40 = 4959.48 net, and 6100.16 gross.
    page.detail.tabs.setCurrentWidget(page.detail.readings)
    page.detail.readings.table.selectRow(0)
    page.detail.readings.edit(page.detail.readings.table.current())
    user.type("Reading, m³", "550")
    user.click("Save")
    page.detail.tabs.setCurrentWidget(page.detail.statement)
    assert "Bill no. R/2026/000001 needs a correction. The reading of 2026-12-31 is 550 m³, not 600." in user.sees
    user.click("Correct…")
    user.wait()
    user.click("Accept")  # Its closing reading is dated after today.
    assert "change the balances by −163.34 zł" in user.sees
    user.click("Save the corrections")
    user.wait()
    assert "Owed: 163.40 zł" in user.sees
    user.click("Open…")
    user.wait()
    printout = pdf_pages(user.dialog.pdf)[0]
    assert "Gross 6 263.50 zł 6 100.16 zł −163.34 zł" in printout and "bill no. R/2026/000001" in printout


@pytest.fixture
def house():
    point = gasdesk.DeliveryPoint("Dom").create({"seller": "pgnig", "group": "W-3.6", "factor": 10}, customer="Żak")
    for reading in readings(("2025-11-01", 0), ("2026-11-01", 900)):
        point.add_reading(reading)
    return point


def test_search_delete_and_undo(house, user):
    gasdesk.DeliveryPoint("Biuro").create({"seller": "pgnig"})
    page = user.go("points")
    user.qtbot.keyClicks(page.listing.search, "zak\r")
    assert len(page.listing.table.records) == 1 and page.point.details.name == "Dom"
    user.pick("Move, end, delete…", "Delete the point…")
    assert len(gasdesk.balances()) == 2
    user.click("Delete")
    assert [line["point"] for line in gasdesk.balances()] == ["Biuro"]
    user.click("Undo")
    assert len(house.account()["readings"]) == 2


def test_next_years_group_goes_into_the_contract(house, user):
    page = user.go("points")
    page.detail.tabs.setCurrentWidget(page.detail.questions)
    user.choose("Work out", "Next year's group")
    user.click("Add it to the contract")
    assert [(str(c.start), c.terms.group) for c in page.point.terms_rows] == [
        ("None", "W-3.6"),
        ("2026-12-01", "W-2.1"),
    ]


def test_every_question_has_a_form_with_its_keys(house, user):
    from gasdesk.services.points.questions import QUESTIONS

    page = user.go("points")
    page.detail.tabs.setCurrentWidget(page.detail.questions)
    assert set(PROMPTS) == set(QUESTIONS) - {"instalments", "forecast"}  # The month's steps have replaced those.
    for key in PROMPTS:
        page.detail.questions.question.choose(key)
        assert set(page.detail.questions.form.values()) <= set(keys_of(QUESTIONS[key]))
        assert set(page.detail.questions.form.fields) == set(keys_of(QUESTIONS[key])) - {"faulty"}
        assert page.detail.questions.view.toPlainText()


def test_a_long_list_shows_its_first_lines_and_then_all(start, monkeypatch):
    monkeypatch.setattr("gasdesk.ui.pages.points.listing.FIRST_LINES", 2)
    for name in "CAB":
        gasdesk.DeliveryPoint(name).create({"seller": "nida-media"}, opening_balance=10)
    user = start()
    user.go("points")
    listing = user.window.page("points").listing
    listing.table.selectRow(1)
    user.qtbot.waitUntil(lambda: "Owed: 30.00 zł" in user.sees)
    assert [listing.line(found).point for found in listing.table.records] == ["A", "B", "C"]
    assert listing.current.point == "B"
