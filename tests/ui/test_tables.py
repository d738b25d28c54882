import os
import shutil

import pytest
from PySide6.QtCore import Qt

import gasdesk
from gasdesk.readers.tables.recognition import table_kind
from gasdesk.services.printing import pdf_of
from tests.support import BATCH, DATA, as_csv, pdf_pages


def test_a_paste_is_previewed_by_row_and_committed_whole(user):
    gasdesk.set_calorific_value("A", "2026-01", "11.1")
    gasdesk.set_calorific_value("A", "2026-02", "11.2")
    page = user.go("calorific")
    user.copy("01.2026 11,1\n02.2026 11,9\n03.2026 11,3\n04.2026 1,13\n")
    user.click("Paste")
    user.wait_for(user.dialog)
    assert "Say which area" in user.sees
    user.type("Billing area (ORCS)", "a")
    user.wait_for(user.dialog)
    assert {step.row: step.status for step, *_ in user.dialog.steps.records} == {
        1: "unchanged",
        2: "conflict",
        3: "new",
        4: "refused",
    }
    assert not user.button("Import").isEnabled()
    user.click("Skip the refused rows")
    user.click("Import")
    user.qtbot.waitUntil(lambda: user.dialog is None)
    assert [str(value.kwh_m3) for value in page.table.records] == ["11.100", "11.200", "11.300"]

    page.table.selectAll()
    user.click("Delete")
    assert page.table.records == []
    user.menu("Undo")
    assert len(page.table.records) == 3


def test_the_user_says_which_column_is_which(user, tmp_path):
    (tmp_path / "odd.csv").write_text("kiedy;ile;inne\n01.01.2026;10;5\n01.02.2026;20;6\n")
    page = user.go("points")
    user.drop(tmp_path / "odd.csv")
    user.wait_for(user.dialog)
    assert "No column gives “Date”" in user.sees
    for combo, name in zip(user.dialog.combos, ["Date", "Reading"], strict=False):
        combo.setCurrentText(name)
    user.type("Delivery point", "Dom")
    user.wait_for(user.dialog)
    user.click("Import")
    user.qtbot.waitUntil(lambda: user.dialog is None)
    assert [reading.m3 for reading in page.point.readings] == [10, 20]


def test_a_dropped_batch_is_billed_sorted_opened_and_printed(user, tmp_path):
    (tmp_path / "in.csv").write_text(as_csv(BATCH), "utf-8")
    user.drop(tmp_path / "in.csv")
    page = user.window.current
    user.wait_for(page.progress)
    assert "Billed: 3. Refused: 1. Gross: 7 447.56 zł." in user.sees
    # Distribution: 324.96 + 710.73 variable. VAT: 491.30 + 16.30 + 885.04.
    assert [str(page.batch.tally.components["distribution_variable"]), str(page.batch.tally.vat[23][1])] == [
        "1035.69",
        "1392.64",
    ]
    for button, target in (("All in one PDF…", "all.pdf"), ("One PDF each…", "each"), ("Export…", "out.xlsx")):
        user.picks(tmp_path / target)
        user.click(button)
        user.wait_for(page.progress)
    assert len(pdf_pages((tmp_path / "all.pdf").read_bytes())) == len(os.listdir(tmp_path / "each")) == 3
    assert (tmp_path / "out.xlsx").exists()
    page.table.sortByColumn(8, Qt.AscendingOrder)
    page.table.selectRow(0)
    user.click("Open as a bill")
    assert user.total == "87.15 zł"


def test_cancelling_leaves_no_output(user, tmp_path):
    page = user.go("batch")
    user.copy(as_csv([BATCH[0], *[BATCH[1]] * 2000], "\t"))
    user.click("Paste")
    user.wait_for(page.progress)
    user.picks(tmp_path / "each")
    user.click("One PDF each…")
    user.click("Cancel")
    user.wait_for(page.progress)
    assert os.listdir(tmp_path / "each") == [] and user.dialog is None and len(page.batch.rows) == 2000


def _import(user):
    user.click("Import")
    user.qtbot.waitUntil(lambda: user.dialog is None)


def test_a_layouts_columns_are_remembered(user, tmp_path):
    page = user.go("points")
    for month in (1, 2):
        (tmp_path / "odd.csv").write_text(f"Punkt;kiedy;ile\nDom;01.0{month}.2026;{month}0\n")
        user.drop(tmp_path / "odd.csv")
        user.wait_for(user.dialog)
        if month == 1:
            user.choose("The table holds", "Readings")
            user.wait_for(user.dialog)
            user.dialog.combos[1].setCurrentText("Date")
            user.dialog.combos[2].setCurrentText("Reading")
            user.wait_for(user.dialog)
        assert ("as you chose them last time" in user.sees) == (month == 2)
        _import(user)
    assert [reading.m3 for reading in page.point.readings] == [10, 20]


def test_the_preview_shows_every_column_and_every_row(user, tmp_path):
    (tmp_path / "in.csv").write_text("Punkt;Sprzedawca;Cena [zł/MWh];Saldo\nA;PGNiG;200;5\nRazem;;;5\n", "utf-8")
    user.go("points")
    user.drop(tmp_path / "in.csv")
    user.wait_for(user.dialog)
    model = user.dialog.steps.model()
    shown = [[model.index(row, at).data() for at in range(model.columnCount())] for row in range(model.rowCount())]
    assert shown[0] == ["2", "new", "", "A", "PGNiG", "20", "5.00"] and shown[1][:3] == [
        "3",
        "passed over",
        "It is a total. “Razem 5”",
    ]
    user.click("Passed over")
    assert model.rowCount() == 1 and "200 zł/MWh is read as 20 gr/kWh" in user.sees


def test_a_swap_is_answered_in_the_preview_and_recorded_afterwards(user, tmp_path):
    (tmp_path / "in.csv").write_text("Punkt;Data;Stan\nA;01.03.2026;3200\nA;01.05.2026;60\nA;01.06.2026;95\n")
    page = user.go("points")
    user.drop(tmp_path / "in.csv")
    for answer in ("Yes, the meter was replaced", "Take the answer back", "Yes, the meter was replaced"):
        user.wait_for(user.dialog)
        assert user.button("Import").isEnabled() == (answer == "Take the answer back")
        user.click(answer)
    user.wait_for(user.dialog)
    _import(user)
    user.click("Replace the meter…")
    user.fill({"Date": "01.04.2026", "The old meter's last reading": "3290", "Its first reading": "0"})
    assert "3 200 m³ on 2026-03-01" in user.sees
    user.type("The new meter's number", "9905")
    user.click("Save")
    assert page.point.meters.usage.m3 == 90 + 95 and list(page.point.meters.series) == ["", "9905"]


@pytest.mark.parametrize("name", ["points", "batch", "calorific"])
def test_each_empty_page_offers_a_template(name, user, tmp_path):
    user.go(name)
    user.picks(tmp_path / "t.xlsx")
    user.click("Excel template…")
    assert table_kind(tmp_path / "t.xlsx") == name


@pytest.mark.parametrize(
    ("page", "text"),
    [
        ("points", "Punkt;Data;Stan\nA;01.01.2026;900\nA;01.02.2026;1175\nB;01.02.2026;5\n"),
        ("points", "Punkt;Odbiorca;Saldo\nB;Kłos;5\n"),
        ("run", "Data;Kwota;Tytuł\n01.02.2026;50;A\n02.02.2026;7;nie wiadomo\n"),
        ("calorific", "ORCS;Miesiąc;Wartość\nX;01.2026;11,3\nX;02.2026;11,2\n"),
    ],
)
def test_an_import_is_undone(page, text, user, tmp_path, run):
    def stored():
        return [run(*command, "--json").json for command in (["readings", "list"], ["balances"], ["calorific"])]

    gasdesk.DeliveryPoint("A").create({"seller": "pgnig"}).add_reading({"date": "2026-01-01", "m3": 1000})
    gasdesk.set_calorific_value("X", "2026-01", "11.1")
    before = stored()
    (tmp_path / "in.csv").write_text(text, "utf-8")
    user.go(page)
    user.picks(tmp_path / "in.csv")
    for _ in range(2):
        user.menu("Import a table…")
        user.wait_for(user.dialog)
        assert not user.dialog.plan.counts["unchanged"]
        user.dialog.replace.box.click()
        _import(user)
        assert stored() != before
        user.menu("Undo")
        assert stored() == before


def test_a_file_is_mended_with_the_preview_open_and_a_slip_in_a_name_is_marked(user, tmp_path):
    gasdesk.DeliveryPoint("0001").create({"seller": "pgnig"})
    (tmp_path / "in.csv").write_text("Punkt;Data;Stan\nOOO1;01.02.2026;5\n")
    user.go("points")
    user.drop(tmp_path / "in.csv")
    user.wait_for(user.dialog)
    assert user.dialog.plan.unsure == {2} and "no point “OOO1”" in str(user.dialog.plan.steps[0].remark)
    (tmp_path / "in.csv").write_text("Punkt;Data;Stan\n0001;01.02.2026;5\n")
    user.click("Read the file again")
    user.wait_for(user.dialog)
    assert not user.dialog.plan.unsure
    user.choose("The table holds", "Delivery points")
    user.wait_for(user.dialog)
    assert "those of another table: Readings" in user.sees


def test_several_readings_are_deleted_together_and_come_back(user):
    point = gasdesk.DeliveryPoint("A").create({"seller": "pgnig"})
    for month in (1, 2, 3):
        point.add_reading({"date": f"2026-0{month}-01", "m3": month})
    page = user.go("points")
    assert "2026-03-01" in pdf_pages(pdf_of(user.window.workspace, page.document()))[0]
    page.detail.readings.table.selectAll()
    user.click("Delete")
    assert page.point.readings == []
    user.menu("Undo")
    assert len(page.point.readings) == 3


def test_a_batch_exports_what_its_filter_leaves(user, tmp_path):
    page = user.go("batch")
    user.copy(as_csv(BATCH, "\t"))
    user.click("Paste")
    user.wait_for(page.progress)
    user.click("Refused")
    user.picks(tmp_path / "out.csv")
    user.click("Export…")
    user.wait_for(page.progress)
    assert [line.split(",")[0] for line in (tmp_path / "out.csv").read_text("utf-8").splitlines()] == [
        "point",
        "Żwirowa 1",
    ]


def test_settings_with_a_layout_and_the_firms_factor_open(start, home, tmp_path):
    home.mkdir(exist_ok=True)
    shutil.copy(DATA / "formats" / "settings-layouts.json", home / "settings.json")
    user = start()
    (tmp_path / "in.csv").write_text("kod;kto\nA;Kłos\n", "utf-8")
    page = user.go("points")
    user.drop(tmp_path / "in.csv")
    user.wait_for(user.dialog)
    _import(user)
    assert (page.point.details.customer, str(page.point.terms_rows[0].terms.factor)) == ("Kłos", "11.312")
