"""The marks on stale bills, and the notes of changes that are still to be reviewed for them.

A trigger notes each change to a point in `unreviewed`, with the first day that it concerns. So no route can forget to.
"""

from collections.abc import Collection, Mapping
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from gasdesk.base.rounding import ZERO
from gasdesk.catalog.fingerprints import Fingerprint
from gasdesk.store.database import Database

_NOTE_POINTS_USING = """INSERT INTO unreviewed
    SELECT DISTINCT point, :since FROM documents WHERE stop > :since AND (
        EXISTS (SELECT 1 FROM terms WHERE terms.point = documents.point AND instr(terms, :named))
        OR (SELECT overrides FROM contents WHERE contents.number = documents.number) != '{}'
    ) ON CONFLICT (point) DO UPDATE SET since = min(since, excluded.since)"""


class Marked(NamedTuple):
    """How many bills some change has marked."""

    bills: int
    difference: Decimal
    """The gross zł by which they are too low in all, before the limit on undercharges."""


class MarkStore:
    """A mark has the bill's number, and the difference that was found."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def of_point(self, point: int) -> dict[int, Decimal]:
        """Return the difference of each of a point's marked bills, by the bill's number."""
        rows = self._database.rows("SELECT bill, difference FROM marks WHERE point = ?", [point])
        return {bill: Decimal(difference) for bill, difference in rows}

    def points(self) -> list[int]:
        """List the points that have a marked bill, in Polish order."""
        query = "SELECT id FROM points WHERE id IN (SELECT point FROM marks) ORDER BY sort_key"
        return [point for (point,) in self._database.rows(query)]

    def put(self, point: int, differences: Mapping[int, Decimal]) -> None:
        """Make these the point's marks. One that is already there, with the same difference, is not made anew."""
        before = self.of_point(point)
        for bill in before.keys() - differences.keys():
            self._database.change("DELETE FROM marks WHERE bill = ?", [bill])
        for bill, difference in differences.items():
            if before.get(bill) != difference:
                values = {"point": point, "bill": bill, "difference": str(difference)}
                self._database.insert("marks", values, replace=True)

    def latest(self) -> int:
        """Return a bookmark for `made_since`."""
        return int(self._database.value("SELECT seq FROM sqlite_sequence WHERE name = 'marks'") or 0)

    def made_since(self, bookmark: int) -> Marked:
        """Count the marks that were made after the bookmark, and that still stand."""
        rows = self._database.rows("SELECT difference FROM marks WHERE id > ?", [bookmark])
        return Marked(len(rows), sum((Decimal(difference) for (difference,) in rows), ZERO))

    # Changes that are still to be reviewed

    def unreviewed_points(self) -> list[int]:
        """List the points that have changed since their bills were last reviewed."""
        return [point for (point,) in self._database.rows("SELECT point FROM unreviewed")]

    def unreviewed_since(self, point: int) -> date | None:
        """Return the first day that the point's unreviewed changes concern, or None if it has none."""
        since = self._database.value("SELECT since FROM unreviewed WHERE point = ?", [point])
        if since is None:
            return None
        return date.fromisoformat(since) if since else date.min

    def note_change(self, point: int, since: date) -> None:
        """Note a change that no trigger sees."""
        query = (
            "INSERT INTO unreviewed VALUES (?, ?) ON CONFLICT (point) DO UPDATE SET since = min(since, excluded.since)"
        )
        self._database.change(query, [point, since.isoformat()])

    def note_reviewed(self, point: int) -> None:
        """Record that the point's marks are up to date."""
        self._database.change("DELETE FROM unreviewed WHERE point = ?", [point])

    # Tariffs and calorific values, which belong to no one point

    def fingerprints(self) -> frozenset[Fingerprint]:
        """Return those of the tariffs that the bills were last reviewed against."""
        rows = self._database.rows("SELECT named, since, digest FROM tariffs_seen")
        return frozenset(Fingerprint(named, date.fromisoformat(since), digest) for named, since, digest in rows)

    def put_fingerprints(self, fingerprints: Collection[Fingerprint]) -> None:
        """Replace them."""
        with self._database.transaction() as connection:
            connection.execute("DELETE FROM tariffs_seen")
            rows = ((named, since.isoformat(), digest) for named, since, digest in sorted(fingerprints))
            connection.executemany("INSERT INTO tariffs_seen VALUES (?, ?, ?)", rows)

    def first_changed_month(self) -> date | None:
        """Return the start of the earliest month whose calorific value has changed, unless that has been dealt with."""
        month = self._database.value("SELECT min(month) FROM changed_values")
        return date.fromisoformat(f"{month}-01") if month else None

    def forget_changed_values(self) -> None:
        """Record that the changed calorific values have been noted against the points."""
        self._database.change("DELETE FROM changed_values")

    def note_points_using(self, named: str, since: date) -> None:
        """Note the points that have bills after that day, and whose terms hold that name or key.

        A bill with overrides may use any rates, and a marked one may have been waiting for them, so both are noted.
        """
        with self._database.transaction() as connection:
            connection.execute(_NOTE_POINTS_USING, {"named": f'"{named}"', "since": since.isoformat()})
            connection.execute("INSERT OR IGNORE INTO unreviewed SELECT DISTINCT point, '9999-01-01' FROM marks")
