import sys

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QAbstractButton, QAbstractItemView, QComboBox, QHeaderView, QLabel, QLineEdit, QWidget

import gasdesk
from gasdesk.ui import app
from gasdesk.ui.shell import PAGES
from tests.support import NIDA, readings

MARKUP = "<img src=x><b>Kłos</b> & syn"


@pytest.fixture
def stored():
    gasdesk.set_calorific_value(MARKUP, "2026-01", 11)
    point = gasdesk.DeliveryPoint(MARKUP).create({"seller": "nida-media", "factor": 10}, customer=MARKUP)
    for reading in readings(("2026-01-01", 0), ("2026-03-01", 100)):
        point.add_reading(reading)


@pytest.mark.parametrize("lang", ["pl", "en"])
def test_every_page_fits_has_names_and_is_reached_by_tab(lang, stored, start, qapp):
    user = start(lang)
    for name in PAGES:
        page = user.go(name)
        qapp.processEvents()
        assert user.window.size().toTuple() == (1280, 720) and page.minimumSizeHint().width() <= page.width(), name
        labels = page.findChildren(QLabel)
        assert all(label.textFormat() == Qt.PlainText for label in labels if label.text()), name
        controls = [
            widget
            for widget in page.findChildren(QWidget)
            if isinstance(widget, QLineEdit | QComboBox | QAbstractButton | QAbstractItemView)
            and not isinstance(widget, QHeaderView)
            and widget.isVisible()
            and widget.isEnabled()
            and widget.focusPolicy() != Qt.NoFocus
        ]
        assert [w for w in controls if not (w.accessibleName() or (isinstance(w, QAbstractButton) and w.text()))] == []
        reached = set()
        for _ in range(150):
            user.window.focusNextChild()
            reached.add(user.window.focusWidget())
        assert [w.accessibleName() or w.text() for w in controls if w not in reached] == [], name


def test_tab_goes_through_the_main_fields_in_reading_order(user):
    user.field("Seller and tariff").control.setFocus()
    names = []
    for _ in range(5):
        user.window.focusNextChild()
        names.append(user.window.focusWidget().accessibleName())
    assert names == ["Opening date", "Opening reading, m³", "Closing date", "Closing reading, m³", "Yearly use, m³"]


def test_the_language_changes_with_what_was_typed(start):
    user = start(request=NIDA)
    user.go("compare")
    user.type("For how many months", "7")
    user.menu("Polski")
    assert user.total == "830,08 zł" and user.field("Na ile miesięcy").control.text() == "7"
    assert user.window.workspace.settings.get("language", "") == "pl"


def test_the_theme_changes(user):
    light = user.window.grab().toImage().pixelColor(600, 660).lightness()
    user.menu("Dark")
    assert user.window.grab().toImage().pixelColor(600, 660).lightness() < 80 < light


def test_an_unexpected_error_shows_a_dialog_writes_a_log_and_keeps_the_typing(user, monkeypatch, home):
    monkeypatch.setattr(sys, "excepthook", lambda *error: app.on_failure(user.window, *error))
    monkeypatch.setattr("gasdesk.ui.pages.bill.page.notices", lambda bill: 1 / 0)
    user.window.bill.form["last.m3"].control.setText("11111")
    assert "Nothing was lost" in user.sees and "Traceback" not in user.sees
    assert "ZeroDivisionError" in (home / "errors.log").read_text("utf-8") and "11111" in (
        home / "settings.json"
    ).read_text("utf-8")


def test_a_damaged_database_offers_its_backup_and_the_calculator_works(stored, start, home):
    (home / "gasdesk.sqlite").write_bytes(b"nonsense" * 999)
    user = start()
    app.check_data(user.window)
    assert "is damaged" in user.sees and user.total == "3 479.29 zł"
    user.click("Restore the last backup")
    assert len(user.go("calorific").table.records) == 1


def test_backup_and_restore_from_the_menu(stored, user, tmp_path):
    user.picks(tmp_path / "all.zip")
    user.menu("Back up all data…")
    gasdesk.DeliveryPoint("Added since").create({})
    user.go("points")
    user.menu("Restore a backup…")
    user.click("Choose a backup…")
    assert MARKUP in user.sees and "Restored" in user.sees and len(gasdesk.balances()) == 1


def test_the_window_and_the_command_line_write_side_by_side(user, run):
    page = user.go("calorific")
    for month in ("2026-01", "2026-02"):
        run("calorific", "set", "CLI", month, "11")
        user.fill({"Billing area (ORCS)": "GUI", "Month": month, "Calorific value": "11"})
        user.click("Save")
    assert len(page.table.records) == len(run("calorific", "list", "--json").json) == 4


def test_the_program_is_useful_on_2_january_2027(start, monkeypatch):
    monkeypatch.setenv("GASDESK_TODAY", "2027-01-02")
    user = start(request=NIDA | {"factor": 10, "readings": readings(("2026-12-01", 0), ("2027-01-02", 32))})
    # 320 kWh × 0.19 + 2 × 15 = 90.80 net, with January at December's rates.
    assert user.total == "about 112 zł" and "Estimated: price of gas, subscription." in user.sees
    user.go("compare")
    assert "yours now For 365 m³" in user.sees and "new tariffs may change the order" in user.sees
    user.go("tariffs")
    assert "rates of Nida Media ended on 2026-12-31" in user.sees
    user.click("Add the next tariff…")
    user.type_rate("21", row=1)
    user.click("Save")
    assert "ended on 2026-12-31" not in user.sees
    user.go("bill")
    # 310 kWh × 0.19 + 10 kWh × 0.21 + 2 × 15 = 91.00 net.
    assert user.total == "111.93 zł"
