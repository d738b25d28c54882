import os

from PySide6.QtCore import Qt

import gasdesk
from tests.support import BATCH, as_csv, pdf_pages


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
