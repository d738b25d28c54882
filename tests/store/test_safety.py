"""Damage, newer versions, full disks, read-only folders and two writers."""

import ctypes
import json
import os
import sqlite3
import stat
import subprocess
import sys
import zipfile
from contextlib import closing
from decimal import Decimal

import pytest

import gasdesk
from tests.support import NIDA

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX limits and rights")


@pytest.fixture
def database(home):
    """With one value, a backup of that, and then a second value."""
    for month in ("2026-01", "2026-02"):
        gasdesk.set_calorific_value("A", month, 11)
    return home / "gasdesk.sqlite"


def months(run):
    return [value["month"] for value in run("calorific", "list", "--json").json]


def command(*arguments, before=None, stdin=""):
    line = [sys.executable, "-B", "-m", "gasdesk", *map(str, arguments)]
    return subprocess.run(line, input=stdin, capture_output=True, encoding="utf-8", preexec_fn=before)


DAMAGE = {
    "not a database": lambda data: b"nonsense" * 999,
    "emptied": lambda data: b"",
    "cut short": lambda data: data[:6000],
    "one page overwritten": lambda data: data[:-4096] + b"\xff" * 4096,
}


@pytest.mark.parametrize("how", DAMAGE)
def test_a_damaged_database_is_left_alone_and_the_backup_is_offered(how, database, run):
    damaged = DAMAGE[how](database.read_bytes())
    database.write_bytes(damaged)
    done = run("calorific", "set", "A", "2026-03", "11")
    assert done.status == 2 and "damaged" in done.err and "daily-2026-12-20.sqlite" in done.err
    assert database.read_bytes() == damaged and gasdesk.bill(NIDA)["gross"] == Decimal("830.08")
    assert run("restore").status == 0 and months(run) == ["2026-01"]
    assert [path.read_bytes() for path in database.parent.glob("backups/replaced-*/gasdesk.sqlite")] == [damaged]


def test_a_newer_database_is_refused_untouched(database, run):
    with closing(sqlite3.connect(database)) as connection:
        connection.execute("PRAGMA user_version = 99")
    before = database.read_bytes()
    assert "newer gasdesk" in run("calorific", "set", "A", "2026-03", "11").err
    assert database.read_bytes() == before and run("bill", "-", stdin=NIDA).status == 0


def test_only_the_last_daily_backups_are_kept(database, monkeypatch):
    for day in range(21, 29):
        monkeypatch.setenv("GASDESK_TODAY", f"2026-12-{day}")
        gasdesk.set_calorific_value("A", "2026-03", 11)
    assert sorted(path.name[-9:-7] for path in database.parent.glob("backups/*")) == ["24", "25", "26", "27", "28"]


def test_a_backup_holds_everything_and_restoring_keeps_what_it_replaces(database, workspace, run, tmp_path):
    workspace.settings.update(theme="dark")
    run("backup", tmp_path / "all.zip")
    gasdesk.set_calorific_value("A", "2026-03", 11)
    workspace.settings.update(theme="light")
    kept = run("restore", tmp_path / "all.zip", "--json").json["kept"]
    assert months(run) == ["2026-01", "2026-02"] and workspace.settings.get("theme", "") == "dark"
    assert sorted(os.listdir(kept)) == ["gasdesk.sqlite", "settings.json"]


@pytest.mark.parametrize("content", [{"a.txt": "x"}, {"gasdesk-backup.txt": "1", "gasdesk.sqlite": "nonsense" * 99}])
def test_a_bad_backup_changes_nothing(content, database, run, tmp_path):
    with zipfile.ZipFile(tmp_path / "bad.zip", "w") as archive:
        for name, text in content.items():
            archive.writestr(name, text)
    assert "not a sound" in run("restore", tmp_path / "bad.zip").err and len(months(run)) == 2


def test_a_backup_cannot_write_outside_the_data_folder(database, run, tmp_path):
    with zipfile.ZipFile(tmp_path / "odd.zip", "w") as archive:
        for name in ("gasdesk-backup.txt", "../out.toml", "tariffs/../../out.toml"):
            archive.writestr(name, "1")
    run("restore", tmp_path / "odd.zip")
    assert list(tmp_path.rglob("out.toml")) == []


def test_unreadable_settings_are_set_aside(workspace, home):
    home.mkdir()
    (home / "settings.json").write_text("{broken")
    workspace.settings.update(theme="dark")
    assert (home / "settings.damaged.json").read_text() == "{broken" and workspace.settings.get("theme", "") == "dark"


@posix
def test_customer_data_is_for_its_owner_alone(database, workspace, run, tmp_path):
    workspace.settings.update(theme="dark")
    run("backup", tmp_path / "all.zip")
    paths = [workspace.home, *workspace.home.rglob("*"), tmp_path / "all.zip"]
    assert {path.name for path in paths if stat.S_IMODE(path.stat().st_mode) & 0o077} == set()


@posix
def test_a_full_disk_changes_nothing(database, run, tmp_path):
    import resource

    def nearly_full():
        resource.setrlimit(resource.RLIMIT_FSIZE, (database.stat().st_size, database.stat().st_size))

    rows = "".join(f"AREA{at},2026-01,11\n" for at in range(20_000))
    (tmp_path / "many.csv").write_text(f"area,month,kwh_m3\n{rows}")
    done = command("calorific", "import", tmp_path / "many.csv", before=nearly_full)
    assert done.returncode == 2 and "full" in done.stderr and len(months(run)) == 2

    (tmp_path / "b.pdf").write_text("old")
    done = command(
        "bill",
        "-",
        "--pdf",
        tmp_path / "b.pdf",
        stdin=json.dumps(NIDA),
        before=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (99, 99)),
    )
    assert "no room" in done.stderr and (tmp_path / "b.pdf").read_text() == "old" and not list(tmp_path.glob(".*part"))


def obey_file_rights():
    """Root ignores them, so the child process gives that power up."""
    if os.geteuid() == 0:
        drop_capability, override_rights = 24, 1
        ctypes.CDLL(None).prctl(drop_capability, override_rights, 0, 0, 0)


@posix
def test_a_read_only_folder_can_still_be_read(database, home):
    home.chmod(0o500)
    database.chmod(0o400)
    try:
        if subprocess.run(["test", "-w", home], preexec_fn=obey_file_rights).returncode == 0:
            pytest.skip("this user cannot be made to obey file rights")
        done = command("calorific", "set", "A", "2026-03", "11", before=obey_file_rights)
        assert done.returncode == 2 and "cannot be written" in done.stderr
        assert "2026-02" in command("calorific", "list", before=obey_file_rights).stdout
    finally:
        home.chmod(0o700)


def test_many_writers_may_create_the_database_at_once(run):
    line = [sys.executable, "-m", "gasdesk", "calorific", "set", "A"]
    writers = [subprocess.Popen([*line, f"2026-0{month}", "11"], stdout=subprocess.DEVNULL) for month in range(1, 5)]
    assert [writer.wait() for writer in writers] == [0] * 4 and len(months(run)) == 4


def test_a_writer_that_holds_on_gets_a_plain_message(database, run, monkeypatch):
    monkeypatch.setattr("gasdesk.store.database.BUSY_SECONDS", 0)
    with closing(sqlite3.connect(database, isolation_level=None)) as other:
        other.execute("BEGIN IMMEDIATE")
        assert "busy" in run("calorific", "set", "A", "2026-03", "11").err
