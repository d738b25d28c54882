"""All the user's data in one zip file, and back again."""

import os
import shutil
import sqlite3
import zipfile
import zlib
from contextlib import closing, suppress
from datetime import date, datetime
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory
from typing import NamedTuple

from gasdesk.base.files import MEGABYTE, file_refusal, private_folder, replacing, too_large
from gasdesk.base.problems import Refused, refusal
from gasdesk.base.words import Msg, Text
from gasdesk.store import database
from gasdesk.store.database import Database
from gasdesk.store.file_names import DATABASE, LOGO, SETTINGS, TARIFF_FOLDER
from gasdesk.store.migrations import VERSION
from gasdesk.store.numbers import highest_number_noted, note_number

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


class Dropped(NamedTuple):
    """A saved document that the backup does not have."""

    number: int
    label: str
    point: str
    issued: date


class Restored(NamedTuple):
    kept: Path
    """The folder that keeps what was there before."""
    dropped: list[Dropped]
    lost_numbers: range
    """Where the old database could not be read: the numbers that were given after the backup was made."""

    def sentences(self) -> list[Text]:
        """Say what was done, and name every document that is gone."""
        sentences: list[Text] = [Msg("Restored. The data that was here is kept in {path}.", path=str(self.kept))]
        if self.dropped:
            text = Msg("Saved documents that the backup does not have: {count}. Their numbers are not given again.")
            sentences.append(text(count=len(self.dropped)))
            sentences += [Msg("No. {label} of {issued}, {point}.", **document._asdict()) for document in self.dropped]
        if self.lost_numbers:
            text = Msg("The numbers {first} to {last} were given after the backup was made, and are not given again.")
            sentences.append(text(first=str(self.lost_numbers[0]), last=str(self.lost_numbers[-1])))
        return sentences


def _documents_in(path: Path) -> set[Dropped]:
    """Those of a database of any version. One that is lacking or damaged has none to tell of."""
    if not path.exists():
        return set()
    with suppress(sqlite3.DatabaseError), closing(sqlite3.connect(path)) as connection:
        if database.version_of(connection) < 5:
            query = "SELECT bills.id, CAST(bills.id AS TEXT), name, issued FROM bills JOIN points ON point = points.id"
        else:
            query = "SELECT number, label, name, issued FROM documents JOIN points ON point = points.id"
        rows = connection.execute(query)
        return {Dropped(number, label, name, date.fromisoformat(issued)) for number, label, name, issued in rows}
    return set()


def _restore_staged(target: Database, staged: Path, present: list[Path]) -> Restored:
    home = target.path.parent
    here, in_backup = _documents_in(target.path), _documents_in(staged / DATABASE)
    surviving = {(document.number, document.label, document.issued) for document in in_backup}
    dropped = sorted(old for old in here if (old.number, old.label, old.issued) not in surviving)
    note_number(home, max((document.number for document in here), default=0))
    highest_in_backup = max((document.number for document in in_backup), default=0)
    lost_numbers = range(0) if here else range(highest_in_backup + 1, highest_number_noted(home) + 1)
    return Restored(_swap(target, staged, present), dropped, lost_numbers)


def restore(target: Database, backup: Path) -> Restored:
    """From a zip of all data, or an automatic backup of the database. No dropped document's number is given again."""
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
            return _restore_staged(target, staged, _own_files(home) if whole else [target.path])
    except (zipfile.BadZipFile, zlib.error, sqlite3.DatabaseError, EOFError, RuntimeError):
        raise _not_a_backup(backup) from None
    except OSError as error:
        raise file_refusal(home, error, writing=True) from None


def _swap(target: Database, staged: Path, present: list[Path]) -> Path:
    """What is there is copied aside first, so that a stop half way loses nothing."""
    home = target.path.parent
    kept = private_folder(target.backups / f"replaced-{datetime.now():%Y-%m-%d-%H%M%S-%f}")
    logs = [home / f"{DATABASE}-{ending}" for ending in ("journal", "wal", "shm")]
    for path in filter(Path.exists, [*present, *logs]):
        copy = kept / path.relative_to(home)
        private_folder(copy.parent)
        shutil.copy2(path, copy)
    for path in logs:
        path.unlink(missing_ok=True)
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
