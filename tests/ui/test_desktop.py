"""What the window owes the desktop: “Open with”, a second start, drops, small screens, and its guide."""

import os
import subprocess
import sys

import pytest
from PySide6.QtCore import QLocale, QMimeData, QPointF, QSize, Qt, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtWidgets import QTextBrowser

from gasdesk.cli.parser import parse
from gasdesk.ui import appearance, background, errands
from gasdesk.ui.dialogs.backups import check_database
from gasdesk.ui.dialogs.guide import GUIDES
from gasdesk.ui.kit.dialog import Dialog
from gasdesk.ui.one_window import OneWindow
from gasdesk.ui.shell import PAGES
from tests.accounts.helpers import point, save
from tests.accounts.scenes import set_today
from tests.support import DATA, ROOT

INVOICE = DATA / "invoices" / "table-chromium.pdf"


def test_a_files_name_alone_opens_the_window_on_it():
    assert (parse([str(INVOICE)]).run, parse([str(INVOICE)]).files) == ("gui:run", [INVOICE])
    assert parse(["invoice", str(INVOICE)]).run != "gui:run"


def test_a_second_start_hands_its_invoice_to_the_open_window(user, home, qtbot):
    first = OneWindow(home)
    assert not first.hand_over([])
    first.listen(user.window.come_forward)
    user.window.show_page("tariffs")
    with subprocess.Popen([sys.executable, "-m", "gasdesk", INVOICE], cwd=ROOT) as second:
        try:
            qtbot.waitUntil(lambda: second.poll() is not None, timeout=60_000)
        finally:
            second.kill()
    first.release()
    assert (second.returncode, user.window.shown) == (0, "check")


def test_a_window_that_does_not_answer_holds_no_second_one_back(home, monkeypatch, qapp):
    monkeypatch.setattr("gasdesk.ui.one_window.PATIENCE_SECONDS", 0)
    first = OneWindow(home)
    assert not OneWindow(home).hand_over([INVOICE]) and not list(home.glob("*/*.json"))
    first.release()


def test_an_attachment_from_outlook_is_to_be_saved_first(user):
    dragged = QMimeData()
    dragged.setData('application/x-qt-windows-mime;value="FileGroupDescriptorW"', b"")
    user.window.dropEvent(QDropEvent(QPointF(), Qt.CopyAction, dragged, Qt.LeftButton, Qt.NoModifier))
    assert "Save the attachment" in user.sees


def test_a_large_table_is_recognised_in_the_background(user, tmp_path, monkeypatch):
    monkeypatch.setattr(background, "QUICK_TO_READ", 10)
    (tmp_path / "bank.csv").write_text("Data;Kwota;Tytuł\n05.10.2026;10,00;gaz\n", "utf-8")
    user.drop(tmp_path / "bank.csv")
    assert user.dialog.busy and user.window.shown == "bill"
    for _ in range(3):
        user.wait()
    assert user.window.shown == "run" and user.dialog.plan.counts["read"] == 1


@pytest.mark.parametrize("lang", ["pl", "en"])
def test_every_page_fits_a_small_screen(lang, start):
    user = start(lang)
    window = user.window
    window.show_example_firm()
    assert window.minimumWidth() <= 1093 and window.minimumHeight() <= 570
    for name in PAGES:
        window.show_page(name)
        user.wait()
        user.qtbot.wait(1)
        needed = window.current.minimumSizeHint()
        assert needed.width() + window.side_bar.width() <= window.minimumWidth(), name
        assert needed.height() + window.menuBar().height() <= window.minimumHeight(), name


def test_a_dialog_stays_within_the_screen(user, monkeypatch):
    monkeypatch.setattr(type(user.window.screen()), "availableSize", lambda _: QSize(1093, 570))
    user.window.ask(errands.EditTariff(None))
    user.window.ask(errands.EditFirm())
    assert user.dialog.width() < 1093 and user.dialog.height() < 545


@pytest.mark.parametrize(("room", "per_cent"), [((1920, 1040), 125), ((1280, 680), 117), ((1093, 570), 100)])
def test_text_is_enlarged_only_as_far_as_the_window_fits(room, per_cent):
    assert appearance.enlargement_for(QSize(*room)) == per_cent


def test_larger_text_holds_from_the_next_start(user, monkeypatch):
    monkeypatch.setattr(type(user.window.screen()), "availableSize", lambda _: QSize(1920, 1040))
    monkeypatch.setattr(os, "environ", {})
    user.menu("Larger text")
    appearance.use_scale(user.window.workspace.settings.get("scale", 100))
    assert "the next time" in user.sees and os.environ == {"QT_SCALE_FACTOR": "1.25"}


def test_on_a_mac_the_language_is_the_desktops(monkeypatch):
    monkeypatch.setattr(sys, "platform", "darwin")
    monkeypatch.setattr(os, "environ", {})
    monkeypatch.setattr(QLocale, "system", lambda: QLocale("pl_PL"))
    assert appearance.language_of_desktop() == "pl"


@pytest.mark.parametrize(("lang", "side"), GUIDES)
def test_the_guide_opens_for_the_side_and_the_language(lang, side, start):
    window = start(lang).window
    window.show_side(side)
    window.ask(errands.ShowGuide())
    pages = window.findChild(Dialog).findChild(QTextBrowser)
    title = (ROOT / "docs" / GUIDES[lang, side]).read_text("utf-8").splitlines()[0].lstrip("# ")
    assert pages.toPlainText().startswith(title)
    pages.anchorClicked.emit(QUrl("https://example.com/data.md"))
    assert pages.toPlainText().startswith(title)
    pages.anchorClicked.emit(QUrl("data.md#backups"))
    assert pages.toPlainText().startswith("Data and backups")


def test_the_window_warns_of_a_synced_folder_once(start, tmp_path):
    user = start(home=tmp_path / "OneDrive" / "gasdesk")
    check_database(user.window)
    assert "synced" in user.sees
    user.click("OK")
    check_database(user.window)
    assert "synced" not in user.sees


def test_the_reminder_leads_to_a_backup(start, monkeypatch, tmp_path):
    set_today(monkeypatch, "10-02")
    save(point(("09-01", 0), ("10-01", 100)), "09-01", "10-01")
    set_today(monkeypatch, "12-20")
    user = start()
    check_database(user.window)
    user.picks(tmp_path / "books.zip")
    user.click("Back up…")
    assert (tmp_path / "books.zip").exists() and "no backup" not in user.sees
