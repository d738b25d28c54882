"""Every incoming row of the imported bank statements. One that no payment refers to is waiting, or was set aside."""

from datetime import date
from decimal import Decimal
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple

from gasdesk.accounts.clues import Owner
from gasdesk.accounts.transfers import Transfer
from gasdesk.store.amounts import in_zloty
from gasdesk.store.database import Database, Row
from gasdesk.store.journal import IS_IN_FORCE

_JOINED = f"transfers LEFT JOIN journal ON transfer = transfers.id AND {IS_IN_FORCE}"
_COLUMNS = """transfers.id, journal.point, tenant, journal.amount, bill, set_aside, assigned, typed, doubt,
    transfers.day, transfers.amount, title, payer, account, transfers.point, reference, layout, sender_account"""


class Booked(NamedTuple):
    """The part of a transfer that stands in one account."""

    owner: Owner
    amount: Decimal
    bill: int | None


class Stored(NamedTuple):
    """A transfer, and what has become of it."""

    id: int
    transfer: Transfer
    booked: tuple[Booked, ...]
    set_aside: bool
    assigned: bool
    """A person has said whose it is."""
    typed: bool
    """A payment that a person typed in is this transfer."""
    doubt: str
    """A key of `DOUBTS`, if it was held back for one."""

    @property
    def waiting(self) -> bool:
        """It is in no account, and nobody has said that it is no payment."""
        return not self.booked and not self.set_aside


def _stored(rows: list[Row]) -> Stored:
    """There is a row for each part that is booked."""
    booked = tuple(
        Booked((point, tenant), -in_zloty(grosze), bill) for _, point, tenant, grosze, bill, *_ in rows if point
    )
    set_aside, assigned, typed, doubt, day, amount, *texts = rows[0][5:]
    transfer = Transfer(date.fromisoformat(day), Decimal(amount), *texts)
    return Stored(rows[0][0], transfer, booked, bool(set_aside), bool(assigned), bool(typed), doubt)


class TransferStore:
    """Lists are in the order of days, and then of importing."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def _where(self, condition: str, *parameters: object) -> list[Stored]:
        query = f"SELECT {_COLUMNS} FROM {_JOINED} WHERE {condition} ORDER BY transfers.day, transfers.id, journal.id"
        return [_stored(list(rows)) for _, rows in groupby(self._database.each(query, parameters), itemgetter(0))]

    def get(self, key: int) -> Stored | None:
        """Return the transfer with that id, if there is one."""
        return next(iter(self._where("transfers.id = ?", key)), None)

    def between(self, first: date, last: date) -> list[Stored]:
        """List those of some days, both included."""
        return self._where("transfers.day BETWEEN ? AND ?", first.isoformat(), last.isoformat())

    def unbooked(self, *, set_aside: bool = False) -> list[Stored]:
        """List those that wait, or those that were set aside."""
        return self._where("journal.id IS NULL AND set_aside = ?", set_aside)

    def count_waiting(self) -> int:
        """Count those that wait."""
        return int(
            self._database.value(f"SELECT count(*) FROM {_JOINED} WHERE journal.id IS NULL AND NOT set_aside") or 0
        )

    def latest_booked(self, most: int) -> list[Stored]:
        """List the booked ones among so many of the latest."""
        latest = "SELECT id FROM transfers ORDER BY day DESC, id DESC LIMIT ?"
        return self._where(f"journal.id IS NOT NULL AND transfers.id IN ({latest})", most)

    def of_point(self, point: int) -> dict[int, Transfer]:
        """Give those that are booked to any of a point's customers, by their ids."""
        stored = self._where("transfers.id IN (SELECT transfer FROM journal WHERE point = ?)", point)
        return {each.id: each.transfer for each in stored}

    def last_day(self) -> date | None:
        """Return the day of the latest transfer."""
        day = self._database.value("SELECT max(day) FROM transfers")
        return date.fromisoformat(day) if day else None

    def assigned_from(self, sender_account: str) -> Owner | None:
        """Return the customer to whom a person has assigned that account's transfer, if no other has had any."""
        query = f"""SELECT journal.point, tenant, max(assigned) FROM {_JOINED}
            WHERE sender_account = ? AND sender_account != '' AND journal.id IS NOT NULL GROUP BY 1, 2"""
        rows = self._database.rows(query, [sender_account])
        return (rows[0][0], rows[0][1]) if len(rows) == 1 and rows[0][2] else None

    def add(self, transfer: Transfer, doubt: str = "", *, set_aside: bool = False) -> int:
        """Store a new one, and return its id."""
        texts = {"day": transfer.day.isoformat(), "amount": str(transfer.amount)}
        return self._database.insert("transfers", transfer._asdict() | texts | {"doubt": doubt, "set_aside": set_aside})

    def note(self, key: int, *, set_aside: bool = False, assigned: bool = False, typed: bool = False) -> None:
        """Record what a person has done with it, in place of what was recorded before."""
        query = "UPDATE transfers SET set_aside = ?, assigned = ?, typed = ? WHERE id = ?"
        self._database.change(query, [set_aside, assigned, typed, key])

    def delete(self, key: int) -> None:
        """Forget one that is in no account."""
        self._database.change("DELETE FROM transfers WHERE id = ?", [key])
