"""The firm's details stay with its books, and the user is told what could lose those."""

import json
import shutil
import sys
from pathlib import Path

import pytest
from PIL import Image

import gasdesk
from gasdesk.base.paths import safe_from_store_python
from gasdesk.base.problems import Refused
from gasdesk.services import safekeeping
from gasdesk.services.printing import stored_letterhead
from gasdesk.store import settings
from tests.accounts.helpers import point, save
from tests.accounts.scenes import set_today
from tests.support import DATA, pdf_pages

OF_AN_EARLIER_RELEASE = {"supplier_name": "Gaz z Doliny", "supplier_address": "Polna 1", "firm": {"days_to_pay": 21}}


@pytest.fixture
def hold_settings(monkeypatch):
    """The next so many attempts to open the file fail, as when a scanner has it."""
    monkeypatch.setattr(settings, "PAUSES", (0, 0, 0))

    def hold(times):
        failures, really_open = iter(range(times)), Path.open

        def opened(path, *arguments, **options):
            if path.name == "settings.json" and next(failures, None) is not None:
                raise PermissionError
            return really_open(path, *arguments, **options)

        monkeypatch.setattr(Path, "open", opened)

    return hold


@pytest.fixture
def earlier(home):
    home.mkdir()
    (home / "settings.json").write_text(json.dumps(OF_AN_EARLIER_RELEASE), "utf-8")
    Image.new("RGB", (40, 20), "navy").save(home / "logo.jpg")


@pytest.mark.parametrize("has_database", [True, False])
def test_an_earlier_releases_firm_moves_into_the_database(has_database, earlier, home, workspace):
    if has_database:
        shutil.copy(DATA / "formats" / "database-6.sqlite", home / "gasdesk.sqlite")
    assert gasdesk.firm()["name"] == "Gaz z Doliny"
    gasdesk.set_calorific_value("A", "2026-01", 11)
    for name in ("settings.json", "logo.jpg"):
        (home / name).unlink()
    assert [gasdesk.firm()[key] for key in ("name", "address", "days_to_pay")] == ["Gaz z Doliny", "Polna 1", 21]
    assert stored_letterhead(workspace).logo


def test_the_move_waits_while_the_settings_cannot_be_read(earlier, home, hold_settings):
    shutil.copy(DATA / "formats" / "database-6.sqlite", home / "gasdesk.sqlite")
    hold_settings(4)
    with pytest.raises(Refused, match="cannot be read"):
        gasdesk.firm()
    assert gasdesk.firm()["name"] == "Gaz z Doliny"


def test_held_settings_are_tried_again_and_never_written_over(workspace, hold_settings):
    workspace.settings.update(theme="dark")
    hold_settings(2)
    assert workspace.settings.get("theme", "") == "dark"
    hold_settings(4)
    with pytest.raises(Refused, match="cannot be read"):
        workspace.settings.update(language="pl")
    assert workspace.settings.get("theme", "") == "dark"


def test_a_bill_has_its_seller_whatever_becomes_of_the_settings(hold_settings):
    gasdesk.firm({"name": "Gaz z Doliny"})
    house = point(("10-01", 0), ("11-01", 100))
    hold_settings(1000)
    assert "Gaz z Doliny" in pdf_pages(house.saved_pdf(save(house, "10-01", "11-01")["number"]))[0]


def test_a_daily_copy_brings_the_firm_back(run, monkeypatch):
    gasdesk.firm({"name": "Gaz z Doliny"})
    set_today(monkeypatch, "12-21")
    gasdesk.firm({"name": "A slip"})
    assert run("restore").status == 0 and gasdesk.firm()["name"] == "Gaz z Doliny"


def test_a_firm_is_reminded_a_month_after_its_last_backup_elsewhere(workspace, home, run, monkeypatch, tmp_path):
    def reminder_on(day):
        set_today(monkeypatch, day)
        return str(safekeeping.backup_reminder(workspace))

    assert reminder_on("10-02") == ""
    save(point(("09-01", 0), ("10-01", 100)), "09-01", "10-01")
    assert reminder_on("11-02") == "" and "no backup" in reminder_on("11-03")
    run("backup", home / "inside.zip")
    assert "no backup" in reminder_on("11-03")
    run("backup", tmp_path / "outside.zip")
    assert reminder_on("12-03") == "" and "is of 2026-11-03" in reminder_on("12-04")


@pytest.mark.parametrize(
    ("folder", "is_synced"), [("OneDrive - Gaz", True), ("Dropbox", True), ("Mój dysk", True), ("Dropboxing", False)]
)
def test_a_synced_folder_is_warned_of(folder, is_synced, tmp_path):
    assert ("synced" in str(safekeeping.warning_about_place(tmp_path / folder / "gasdesk"))) is is_synced


@pytest.mark.skipif(sys.platform == "win32", reason="Windows is asked for the kind of drive")
def test_a_folder_on_a_network_is_warned_of(tmp_path, monkeypatch):
    (tmp_path / "mounts").write_text(f"/dev/a / ext4 rw\n//nas/a {tmp_path}/my\\040share cifs rw\n", "utf-8")
    monkeypatch.setattr(safekeeping, "_MOUNTS", tmp_path / "mounts")
    assert "on a network" in str(safekeeping.warning_about_place(tmp_path / "my share" / "gasdesk"))
    assert safekeeping.warning_about_place(tmp_path / "gasdesk") == ""


def test_under_the_stores_python_the_data_moves_out_of_its_reach_once(tmp_path, monkeypatch):
    usual, safe = tmp_path / "Local" / "gasdesk", tmp_path / "gasdesk-data"
    usual.mkdir(parents=True)
    (usual / "gasdesk.sqlite").write_bytes(b"old")
    assert safe_from_store_python(usual, safe) == usual
    with monkeypatch.context() as store:
        store.setattr(sys, "base_prefix", r"C:\Program Files\WindowsApps\PythonSoftwareFoundation.Python.3.11")
        assert (safe_from_store_python(usual, safe) / "gasdesk.sqlite").read_bytes() == b"old"
        (safe / "gasdesk.sqlite").write_bytes(b"new")
        assert (safe_from_store_python(usual, safe) / "gasdesk.sqlite").read_bytes() == b"new"
    assert safe_from_store_python(usual, safe) == safe
