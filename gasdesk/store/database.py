"""The SQLite file. It is opened on first use, made on the first write, and never overwritten when in doubt.

At rest it has SQLite's rollback journal, so that it is one file and can be read from a read-only folder. Long writes go
through a write-ahead log, so that nobody who only reads has to wait for them.
"""

import sqlite3
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager, nullcontext, suppress
from pathlib import Path
from typing import Any

from gasdesk.base import clock
from gasdesk.base.files import MEGABYTE, file_refusal, private_folder, replacing
from gasdesk.base.problems import Problem, Refused, refusal
from gasdesk.base.words import Joined, Msg
from gasdesk.store.file_names import BACKUP_FOLDER, DATABASE
from gasdesk.store.migrations import MIGRATIONS, VERSION

BUSY_SECONDS = 30
DAILY_BACKUPS = 5
QUICK_TO_CHECK = 32 * MEGABYTE

Row = tuple[Any, ...]
Removed = list[tuple[str, list[Row]]]
"""Deleted rows by table, kept so that the deletion can be undone."""


class Damaged(Refused):
    """The file is not a sound gasdesk database."""


def is_sound(connection: sqlite3.Connection) -> bool:
    return bool(connection.execute("PRAGMA quick_check(1)").fetchone() == ("ok",))


def version_of(connection: sqlite3.Connection) -> int:
    return int(connection.execute("PRAGMA user_version").fetchone()[0])


@contextmanager
def _not_waiting(connection: sqlite3.Connection) -> Iterator[None]:
    connection.execute("PRAGMA busy_timeout = 0")
    try:
        yield
    finally:
        connection.execute(f"PRAGMA busy_timeout = {int(BUSY_SECONDS * 1000)}")


def _leave_the_log(connection: sqlite3.Connection) -> None:
    """Fold any write-ahead log into the file. If another connection is using it, the last to close does this."""
    with suppress(sqlite3.DatabaseError), _not_waiting(connection):
        if connection.execute("PRAGMA journal_mode").fetchone() == ("wal",):
            connection.execute("PRAGMA journal_mode = DELETE")


def newer_refusal(path: Path) -> Refused:
    text = Msg("{path} was written by a newer gasdesk, so it is left untouched. Update the program to use it.")
    return refusal("database", text(path=str(path)))


class Database:
    def __init__(self, home: Path) -> None:
        self.path = home / DATABASE
        self.backups = home / BACKUP_FOLDER
        self.changed = False
        self._connection: sqlite3.Connection | None = None
        self._damaged = False
        self._checked = False

    def close(self) -> None:
        if self._connection:
            _leave_the_log(self._connection)
            self._connection.close()
        self._connection, self._damaged, self._checked = None, False, False

    def exists(self) -> bool:
        with self._guard():
            return self._connection is not None or self.path.exists()

    def last_backup(self) -> Path | None:
        return max(self.backups.glob("*.sqlite"), key=lambda path: path.stat().st_mtime_ns, default=None)

    def _damage(self) -> Damaged:
        self._damaged = True
        text = Msg("{path} is damaged, so it is left untouched. Bills can still be worked out.", path=str(self.path))
        if backup := self.last_backup():
            mend = Msg(
                "Restore the last backup, {path}, from the File menu or with “gasdesk restore”.", path=str(backup)
            )
        else:
            mend = Msg("Restore a backup of your own, or move the file away to start afresh.")
        return Damaged(Problem("database", Joined(text, mend)))

    @contextmanager
    def _guard(self) -> Iterator[None]:
        """Turns whatever SQLite and the system report into a refusal with a mend."""
        try:
            yield
        except OSError as error:
            raise file_refusal(self.path, error, writing=True) from None
        except (sqlite3.IntegrityError, sqlite3.ProgrammingError):
            raise
        except sqlite3.DatabaseError as error:
            code = getattr(error, "sqlite_errorcode", sqlite3.SQLITE_CORRUPT) & 0xFF
            if code in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED):
                text = Msg("{path} is busy: another gasdesk is writing to it. Try again when that has finished.")
            elif code in (sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR):
                text = Msg("The disk with {path} is full or failing, so nothing was changed. Free some space.")
            elif code in (sqlite3.SQLITE_READONLY, sqlite3.SQLITE_CANTOPEN, sqlite3.SQLITE_PERM):
                text = Msg("{path} cannot be written, so nothing was changed. Check the rights to it and its folder.")
            else:
                raise self._damage() from None
            raise refusal("database", text(path=str(self.path))) from None

    def _open(self) -> sqlite3.Connection:
        if self._damaged:
            raise self._damage()
        if self._connection is None:
            if not self.path.exists():
                private_folder(self.path.parent)
                self.path.touch(0o600)
            elif self.path.stat().st_size == 0 and self.last_backup():
                raise self._damage()  # SQLite would take an emptied file for a new one
            connection = sqlite3.connect(self.path, timeout=BUSY_SECONDS, isolation_level=None, check_same_thread=False)
            try:
                self._migrate(connection)
                connection.execute("PRAGMA foreign_keys = ON")
            except BaseException:
                connection.close()
                raise
            self._connection = connection
        return self._connection

    def _migrate(self, connection: sqlite3.Connection) -> None:
        while (version := version_of(connection)) != VERSION:
            if version > VERSION:
                raise newer_refusal(self.path)
            if version < 0 or not is_sound(connection):
                raise self._damage()
            if version:
                self._copy(connection, private_folder(self.backups) / f"before-format-{version + 1}.sqlite")
            connection.execute("BEGIN IMMEDIATE")
            if version_of(connection) == version:  # or another process got there first
                if not version and connection.execute("SELECT 1 FROM sqlite_master").fetchone():
                    raise self._damage()
                for next_version in range(version + 1, VERSION + 1):
                    self._take_steps(connection, next_version)
                connection.execute(f"PRAGMA user_version = {VERSION}")
                self._checked = not version
            connection.execute("COMMIT")

    def _take_steps(self, connection: sqlite3.Connection, version: int) -> None:
        for step in MIGRATIONS[version]:
            if isinstance(step, str):
                connection.execute(step)
            else:
                step(connection, self.path.parent)

    @staticmethod
    def _copy(connection: sqlite3.Connection, target: Path) -> None:
        with replacing(target, private=True) as scratch, closing(sqlite3.connect(scratch)) as copy:
            copy.execute("PRAGMA journal_mode = OFF")
            connection.backup(copy)
            copy.execute("PRAGMA journal_mode = DELETE")  # A copy takes over the source's write-ahead log.

    def copy_to(self, target: Path) -> None:
        """A sound copy, as of one moment."""
        with self._guard():
            self._require_sound(connection := self._open())
            self._copy(connection, target)

    def _on_memory(self) -> tuple["Database", sqlite3.Connection]:
        database = Database(self.path.parent)
        database._connection = sqlite3.connect(":memory:", isolation_level=None, check_same_thread=False)
        database._checked = True
        return database, database._connection

    def in_memory(self) -> "Database":
        """A copy to work on where the file cannot be written. Nothing done to it is kept."""
        copy, connection = self._on_memory()
        with self._guard():
            self._open().backup(connection)
        return copy

    def blank_in_memory(self) -> "Database":
        """An empty database of today's format. Nothing done to it is kept."""
        blank, connection = self._on_memory()
        blank._migrate(connection)
        return blank

    def _todays_backup(self) -> Path:
        return self.backups / f"daily-{clock.today()}.sqlite"

    def back_up(self) -> None:
        private_folder(self.backups)
        self.copy_to(self._todays_backup())
        with suppress(OSError):
            for old in sorted(self.backups.glob("daily-*.sqlite"))[:-DAILY_BACKUPS]:
                old.unlink()

    def back_up_changes(self) -> None:
        """Bring today's backup up to date, where that takes no time."""
        with self._guard():
            if self.changed and self.path.stat().st_size <= QUICK_TO_CHECK:
                self.back_up()

    def check(self) -> None:
        """Refuse if the file is from a newer version or, as far as can be told quickly, damaged."""
        with self._guard():
            if self.exists() and (connection := self._open()) and self.path.stat().st_size <= QUICK_TO_CHECK:
                self._require_sound(connection)

    def _require_sound(self, connection: sqlite3.Connection) -> None:
        if not is_sound(connection):
            raise self._damage()

    def _before_first_write(self) -> None:
        """The first write of a day is preceded by a backup. A large file is checked for damage only then."""
        if not self._todays_backup().exists():
            self.back_up()
        else:
            self.check()
        self._checked = True

    @contextmanager
    def transaction(self, *, long: bool = False, wait: bool = True) -> Iterator[sqlite3.Connection]:
        """All of the block is stored, or none of it. One inside another joins it.

        Others can read during a `long` one. Without `wait`, it is refused at once if another program is writing.
        """
        with self._guard():
            connection = self._open()
            if connection.in_transaction:
                yield connection
                return
            if not self._checked:
                self._before_first_write()
            with nullcontext() if wait else _not_waiting(connection):
                if long:
                    connection.execute("PRAGMA journal_mode = WAL")
                connection.execute("BEGIN IMMEDIATE")
            try:
                if version_of(connection) > VERSION:
                    raise newer_refusal(self.path)
                yield connection
                connection.execute("COMMIT")
                self.changed = True
            finally:
                if connection.in_transaction:
                    connection.execute("ROLLBACK")
                if long:
                    _leave_the_log(connection)

    @property
    def in_transaction(self) -> bool:
        return self._connection is not None and self._connection.in_transaction

    @contextmanager
    def as_of_one_moment(self) -> Iterator[None]:
        """The reads in the block all see the same state, whatever another program stores meanwhile."""
        if self.in_transaction or not self.exists():
            yield
            return
        self.rows("BEGIN")
        try:
            yield
        finally:
            if self.in_transaction:
                self.rows("ROLLBACK")

    def generation(self) -> object:
        """Changes whenever anything is stored, by this program or another."""
        if not self.exists():
            return None
        return self.rows("PRAGMA data_version"), self._open().total_changes

    def each(self, query: str, parameters: Sequence[object] = ()) -> Iterator[Row]:
        if self.exists():
            with self._guard():
                yield from self._open().execute(query, parameters)

    def rows(self, query: str, parameters: Sequence[object] | Mapping[str, object] = ()) -> list[Row]:
        if self._connection is None and not self.exists():
            return []
        try:
            return self._open().execute(query, parameters).fetchall()
        except (OSError, sqlite3.DatabaseError):
            with self._guard():  # It is entered only now, since a run makes a million queries.
                raise

    def value(self, query: str, parameters: Sequence[object] = ()) -> Any:
        """The first column of the first row, or None if there is no row."""
        rows = self.rows(query, parameters)
        return rows[0][0] if rows else None

    def insert(self, table: str, values: Mapping[str, object], *, replace: bool = False) -> int:
        marks = ", ".join("?" * len(values))
        query = f"INSERT {'OR REPLACE' * replace} INTO {table} ({', '.join(values)}) VALUES ({marks})"
        return self.change(query, list(values.values()))

    def change(self, query: str, parameters: Sequence[object] = ()) -> int:
        """Run one statement that writes, in the transaction under way or in its own. Return the id of any new row."""
        if self._connection and self._connection.in_transaction:
            return self._connection.execute(query, parameters).lastrowid or 0
        with self.transaction() as connection:
            return connection.execute(query, parameters).lastrowid or 0

    def remove(self, selections: Iterable[tuple[str, str, Sequence[object]]]) -> Removed:
        """Delete by `(table, condition, parameters)`, children before their parent."""
        removed: Removed = []
        with self.transaction() as connection:
            for table, condition, parameters in selections:
                removed.append((table, self.rows(f"SELECT * FROM {table} WHERE {condition}", parameters)))
                connection.execute(f"DELETE FROM {table} WHERE {condition}", parameters)
        return removed

    def put_back(self, removed: Removed) -> None:
        try:
            with self.transaction() as connection:
                for table, rows in reversed(removed):
                    for row in rows:
                        connection.execute(f"INSERT INTO {table} VALUES ({', '.join('?' * len(row))})", row)
        except sqlite3.IntegrityError:
            text = Msg("This cannot be undone, as something else now stands in its place. Remove or rename that first.")
            raise refusal("database", text) from None
