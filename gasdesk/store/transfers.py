"""Every incoming row of the imported bank statements. One that no payment refers to is waiting, or was set aside."""

from datetime import date, timedelta
from decimal import Decimal
from typing import NamedTuple

from gasdesk.accounts.matching import Transfer
from gasdesk.store.amounts import in_grosze
from gasdesk.store.database import Database, Row

_SELECT = """SELECT transfers.id, set_aside, journal.point, tenant, transfers.day, transfers.amount, title, payer,
    account, transfers.point, reference, layout FROM transfers LEFT JOIN journal ON transfer = transfers.id"""


class Stored(NamedTuple):
    id: int
    transfer: Transfer
    set_aside: bool
    owner: tuple[int, int] | None
    """The point that has it as a payment, and which of its customers."""

    @property
    def waiting(self) -> bool:
        return self.owner is None and not self.set_aside


class Typed(NamedTuple):
    """A payment that came from no statement."""

    id: int
    day: date


def _stored(row: Row) -> Stored:
    key, set_aside, point, tenant, day, amount, *texts = row
    return Stored(
        key, Transfer(date.fromisoformat(day), Decimal(amount), *texts), bool(set_aside), point and (point, tenant)
    )


class TransferStore:
    def __init__(self, database: Database) -> None:
        self._database = database

    def _where(self, condition: str, *parameters: object) -> list[Stored]:
        return list(map(_stored, self._database.each(f"{_SELECT} WHERE {condition}", parameters)))

    def of_day(self, day: date, amount: Decimal) -> list[Stored]:
        return self._where("transfers.amount = ? AND transfers.day = ? ORDER BY 1", str(amount), day.isoformat())

    def numbered(self, day: date, layout: str) -> dict[str, set[Decimal]]:
        """The amounts of one day's transfers from files of one layout, by the bank's reference."""
        found: dict[str, set[Decimal]] = {}
        query = "SELECT reference, amount FROM transfers WHERE day = ? AND layout = ? AND NOT set_aside"
        for reference, amount in self._database.each(query, [day.isoformat(), layout]):
            found.setdefault(reference, set()).add(Decimal(amount))
        return found

    def twins(self, transfer: Transfer, within: timedelta) -> list[Stored]:
        """Booked ones of the same amount and nearly the same day, from files of another layout."""
        days = (transfer.day - within).isoformat(), (transfer.day + within).isoformat()
        condition = "transfers.day BETWEEN ? AND ? AND transfers.amount = ? AND layout != ? AND journal.id IS NOT NULL"
        return self._where(condition, *days, str(transfer.amount), transfer.layout)

    def unassigned(self, *, set_aside: bool = False) -> list[Stored]:
        return self._where("journal.id IS NULL AND set_aside = ? ORDER BY transfers.day, transfers.id", set_aside)

    def assigned(self, most: int) -> list[Stored]:
        """The latest first."""
        return self._where("journal.id IS NOT NULL ORDER BY transfers.day DESC, transfers.id DESC LIMIT ?", most)

    def typed_like(self, owner: tuple[int, int], amount: Decimal) -> list[Typed]:
        query = """SELECT id, day FROM journal
            WHERE point = ? AND tenant = ? AND amount = ? AND transfer IS NULL AND document IS NULL"""
        rows = self._database.rows(query, [*owner, -in_grosze(amount)])
        return [Typed(key, date.fromisoformat(day)) for key, day in rows]

    def of_point(self, point: int) -> dict[int, Transfer]:
        """Those that are booked to any of a point's customers, by their ids."""
        return {stored.id: stored.transfer for stored in self._where("journal.point = ?", point)}

    def add(self, transfer: Transfer) -> int:
        values = transfer._asdict() | {"day": transfer.day.isoformat(), "amount": str(transfer.amount), "set_aside": 0}
        return self._database.insert("transfers", values)

    def link(self, key: int | None, payment: int) -> None:
        self._database.change("UPDATE journal SET transfer = ? WHERE id = ?", (key, payment))

    def delete(self, key: int) -> None:
        self._database.change("DELETE FROM transfers WHERE id = ?", [key])

    def release(self, key: int, *, set_aside: bool) -> None:
        """Out of any account."""
        with self._database.transaction():
            self._database.change("DELETE FROM journal WHERE transfer = ?", [key])
            self._database.change("UPDATE transfers SET set_aside = ? WHERE id = ?", (set_aside, key))
