"""All the user's data in one zip file, and back again."""

import os
import shutil
import sqlite3
import zipfile
import zlib
from contextlib import closing
from datetime import datetime
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory

from gasdesk.base.files import MEGABYTE, file_refusal, private_folder, replacing, too_large
from gasdesk.base.problems import Refused, refusal
from gasdesk.base.words import Msg
from gasdesk.store import database
from gasdesk.store.database import Database
from gasdesk.store.file_names import DATABASE, LOGO, SETTINGS, TARIFF_FOLDER
from gasdesk.store.migrations import VERSION

MARKER = "gasdesk-backup.txt"
LARGEST_UNPACKED = 8192 * MEGABYTE
_SINGLE_FILES = (DATABASE, SETTINGS, LOGO)


def _own_files(home: Path) -> list[Path]:
    singles = [home / name for name in _SINGLE_FILES]
    return [path for path in (*singles, *sorted((home / TARIFF_FOLDER).glob("*.toml"))) if path.is_file()]


def _is_ours(name: str) -> bool:
    path = PurePosixPath(name)
    in_folder = path.parts[:-1] == (TARIFF_FOLDER,) and path.suffix == ".toml"
    return name in _SINGLE_FILES or (in_folder and not set(name) & set("\\:"))


def write_backup(source: Database, target: Path) -> None:
    home = source.path.parent
    if target.resolve() in map(Path.resolve, _own_files(home)):
        raise refusal("file", Msg("{path} is the input file. Give the output another name.", path=str(target)))
    with (
        replacing(target, private=True) as scratch,
        zipfile.ZipFile(scratch, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive,
        TemporaryDirectory() as folder,
    ):
        archive.writestr(MARKER, "1\n")
        for path in _own_files(home):
            name = path.relative_to(home).as_posix()
            if path == source.path:
                source.copy_to(path := Path(folder, name))
            archive.write(path, name)


def _not_a_backup(path: Path) -> Refused:
    return refusal("file", Msg("{path} is not a sound gasdesk backup. Nothing was changed.", path=str(path)))


def _unpack(backup: Path, folder: Path) -> None:
    with zipfile.ZipFile(backup) as archive:
        if MARKER not in archive.namelist():
            raise _not_a_backup(backup)
        if sum(entry.file_size for entry in archive.infolist()) > LARGEST_UNPACKED:
            raise too_large(str(backup), LARGEST_UNPACKED)
        for name in filter(_is_ours, archive.namelist()):
            archive.extract(name, folder)


def _check_database(path: Path, backup: Path) -> None:
    with closing(sqlite3.connect(path)) as connection:
        if database.version_of(connection) > VERSION:
            raise database.newer_refusal(backup)
        if database.version_of(connection) < 1 or not database.is_sound(connection):
            raise _not_a_backup(backup)
        connection.execute("SELECT 1 FROM calorific")


def restore(target: Database, backup: Path) -> Path:
    """From a zip of all data, or an automatic backup of the database. Gives the folder that keeps what was there."""
    home = private_folder(target.path.parent)
    if not backup.is_file():
        raise file_refusal(backup, FileNotFoundError(), writing=False)
    try:
        with TemporaryDirectory(dir=home, prefix=".restoring-") as name:
            staged = Path(name)
            whole = backup.suffix != ".sqlite"
            if whole:
                _unpack(backup, staged)
            else:
                shutil.copyfile(backup, staged / DATABASE)
            if (staged / DATABASE).exists():
                _check_database(staged / DATABASE, backup)
            target.close()
            return _swap(target, staged, _own_files(home) if whole else [target.path])
    except (zipfile.BadZipFile, zlib.error, sqlite3.DatabaseError, EOFError, RuntimeError):
        raise _not_a_backup(backup) from None
    except OSError as error:
        raise file_refusal(home, error, writing=True) from None


def _swap(target: Database, staged: Path, present: list[Path]) -> Path:
    """What is there is copied aside first, so that a stop half way loses nothing."""
    home = target.path.parent
    kept = private_folder(target.backups / f"replaced-{datetime.now():%Y-%m-%d-%H%M%S-%f}")
    journal = home / f"{DATABASE}-journal"
    for path in filter(Path.exists, [*present, journal]):
        copy = kept / path.relative_to(home)
        private_folder(copy.parent)
        shutil.copy2(path, copy)
    journal.unlink(missing_ok=True)
    stale = set(present)
    for path in _own_files(staged):
        place = home / path.relative_to(staged)
        private_folder(place.parent)
        path.chmod(0o600)
        os.replace(path, place)
        stale.discard(place)
    for path in stale:
        path.unlink(missing_ok=True)
    return kept
