"""The books' lines, kept ready so that 50,000 points list at once.

They are only ever derived. A trigger notes each point that changes in `unsettled`, until it is summarised again.
"""

from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from gasdesk.accounts.summary import Summarised, Summary
from gasdesk.base.words import fold, polish_order
from gasdesk.store.database import Database, Row

_LATE = "FROM unpaid WHERE unpaid.point = summaries.point AND unpaid.tenant = summaries.tenant AND pay_by < ?1"
_OVERDUE = f"(SELECT coalesce(sum(amount), 0) {_LATE})"
_LINE = f"""SELECT point, tenant, name, customer, groups, read_on, dial, billed_to, balance, ended, former, faults,
    account, opened, address, {_OVERDUE}, (SELECT nullif(min(pay_by), '0001-01-01') {_LATE}) FROM summaries"""
_DAYS = ("read_on", "billed_to", "ended", "opened", "overdue_since")
_ORDERS = {"point": "name_key", "customer": "customer_key", "overdue": _OVERDUE, "state": "-faults, ended"}
_FILTERS = {
    "": "1",
    "owing": "balance > 0",
    "overdue": f"{_OVERDUE} > 0",
    "overpaid": "balance < 0",
    "faults": "faults",
    "ended": "ended IS NOT NULL",
}


class Choice(NamedTuple):
    """Which lines, and in what order."""

    search: str = ""
    only: str = ""
    order: str = "point"
    """A field of `Summary`, or `state`."""
    backwards: bool = False


class Sums(NamedTuple):
    owed: Decimal
    overpaid: Decimal
    overdue: Decimal


def _grosze(amount: Decimal) -> int:
    return int(amount.scaleb(2))


def _zloty(grosze: int) -> Decimal:
    return Decimal(grosze).scaleb(-2)


def _text(day: date | None) -> str | None:
    return day.isoformat() if day else None


def _day(text: str | None) -> date | None:
    return date.fromisoformat(text) if text else None


def _line(row: Row) -> Summary:
    data: dict[str, Any] = dict(zip(Summary._fields, row, strict=True))
    data |= {key: _day(data[key]) for key in _DAYS} | {key: _zloty(data[key]) for key in ("balance", "overdue")}
    data |= {"former": bool(data["former"]), "dial": data["dial"] and Decimal(data["dial"])}
    return Summary(**data)


class SummaryStore:
    def __init__(self, database: Database) -> None:
        self._database, self.transaction = database, database.transaction

    def unsettled(self) -> list[int]:
        return [key for (key,) in self._database.each("SELECT point FROM unsettled")]

    def put(self, key: int, found: Sequence[Summarised]) -> None:
        """A former customer is listed for as long as something is left to bill or to pay."""
        with self._database.transaction() as connection:
            for table in ("summaries", "unpaid", "unsettled"):
                connection.execute(f"DELETE FROM {table} WHERE point = ?", [key])
            for line, unpaid, words in found:
                values = {name: v for name, v in line._asdict().items() if not name.startswith(("key", "overdue"))}
                values |= {name: _text(values[name]) for name in _DAYS if name in values} | {
                    "point": key,
                    "name": line.point,
                    "dial": None if line.dial is None else int(line.dial),
                    "balance": _grosze(line.balance),
                    "name_key": polish_order(line.point),
                    "customer_key": polish_order(line.customer),
                    "search": fold(words),
                    "listed": not line.former or bool(line.balance) or line.billed_to != line.ended,
                }
                self._database.insert("summaries", values)
                debts = ((key, line.tenant, day.isoformat(), _grosze(amount)) for day, amount in unpaid.items())
                connection.executemany("INSERT INTO unpaid VALUES (?, ?, ?, ?)", debts)

    @staticmethod
    def _query(select: str, choice: Choice, today: date) -> tuple[str, list[str]]:
        """For the lines that hold every word, whatever the accents."""
        words = fold(choice.search).split()[:20]
        conditions = ["listed = 1", "?1 IS NOT NULL", _FILTERS[choice.only], *["instr(search, ?)"] * len(words)]
        order = _ORDERS.get(choice.order) or Summary._fields[Summary._fields.index(choice.order)]
        order = f"{order} {'DESC' * choice.backwards}{', name_key' * (choice.order != 'point')}, tenant"
        query = f"{select} WHERE {' AND '.join(conditions)} ORDER BY {order}"
        return query, [today.isoformat(), *words]

    def ids(self, choice: Choice, today: date, most: int = -1) -> list[int]:
        """For a table that reads only the lines in view. By default, all of them."""
        query, parameters = self._query("SELECT id FROM summaries", choice, today)
        # One joined text comes twice as fast as a row for each.
        rows = self._database.rows(f"SELECT group_concat(id) FROM ({query} LIMIT {most:d})", parameters)
        return [int(found) for (joined,) in rows if joined for found in joined.split(",")]

    def id_of(self, key: int) -> int | None:
        """Of the line of a point's present customer."""
        query = "SELECT id FROM summaries WHERE point = ? AND NOT former"
        return next((found for (found,) in self._database.rows(query, [key])), None)

    def line(self, found: int, today: date) -> Summary | None:
        return next(map(_line, self._database.rows(f"{_LINE} WHERE id = ?2", [today.isoformat(), found])), None)

    def lines(self, choice: Choice, today: date) -> Iterator[Summary]:
        return map(_line, self._database.each(*self._query(_LINE, choice, today)))

    def everyone(self, today: date) -> Iterator[Summary]:
        """With the former customers who are settled."""
        return map(_line, self._database.each(f"{_LINE} ORDER BY point, tenant", [today.isoformat()]))

    def faulty(self) -> int:
        return sum(
            count for (count,) in self._database.each("SELECT count(*) FROM summaries WHERE listed = 1 AND faults")
        )

    def sums(self, choice: Choice, today: date) -> Sums:
        everything = not (choice.only or choice.search.strip())
        overdue = "(SELECT sum(amount) FROM unpaid WHERE pay_by < ?1)" if everything else f"sum({_OVERDUE})"
        select = f"SELECT sum(max(balance, 0)), -sum(min(balance, 0)), {overdue} FROM summaries"
        (row,) = self._database.rows(*self._query(select, choice._replace(order="point"), today)) or [(0, 0, 0)]
        return Sums(*(_zloty(value or 0) for value in row))
