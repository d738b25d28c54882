"""The books' lines, kept ready so that 50,000 points list at once.

They are only ever derived. A trigger notes each point that changes in `unsettled`, until it is summarised again.
"""

from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from gasdesk.accounts.summary import Summarised, Summary
from gasdesk.base.words import fold, polish_order
from gasdesk.store.database import Database, Row

_OVERDUE = """(SELECT coalesce(sum(amount), 0) FROM unpaid
    WHERE unpaid.point = summaries.point AND unpaid.tenant = summaries.tenant AND pay_by < ?1)"""
_LINE = f"""SELECT point, tenant, name, customer, groups, read_on, dial, billed_to, balance, ended, former, faults,
    account, {_OVERDUE} FROM summaries"""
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
    faulty: int


def _grosze(amount: Decimal) -> int:
    return int(amount.scaleb(2))


def _zloty(grosze: int) -> Decimal:
    return Decimal(grosze).scaleb(-2)


def _text(day: date | None) -> str | None:
    return day.isoformat() if day else None


def _day(text: str | None) -> date | None:
    return date.fromisoformat(text) if text else None


def _line(row: Row) -> Summary:
    key, tenant, name, customer, groups, read_on, dial, billed_to, balance, ended, former, faults, account, late = row
    reading = _day(read_on), None if dial is None else Decimal(dial)
    about = key, tenant, name, customer, groups, *reading, _day(billed_to)
    return Summary(*about, _zloty(balance), _day(ended), bool(former), faults, account, _zloty(late))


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
                values = (
                    *line[:5],
                    *(_text(line.read_on), None if line.dial is None else int(line.dial), _text(line.billed_to)),
                    *(_grosze(line.balance), _text(line.ended), line.former, line.faults, line.account),
                    *(polish_order(line.point), polish_order(line.customer), fold(words)),
                    not line.former or bool(line.balance) or line.billed_to != line.ended,
                )
                connection.execute(f"INSERT INTO summaries VALUES (NULL{', ?' * len(values)})", values)
                debts = ((key, line.tenant, day.isoformat(), _grosze(amount)) for day, amount in unpaid.items())
                connection.executemany("INSERT INTO unpaid VALUES (?, ?, ?, ?)", debts)

    def _chosen(self, select: str, choice: Choice, today: date) -> Iterator[Row]:
        """Those that hold every word, whatever the accents."""
        words = fold(choice.search).split()[:20]
        conditions = ["listed = 1", "?1 IS NOT NULL", _FILTERS[choice.only], *["instr(search, ?)"] * len(words)]
        order = _ORDERS.get(choice.order) or Summary._fields[Summary._fields.index(choice.order)]
        order = f"{order} {'DESC' * choice.backwards}{', name_key' * (choice.order != 'point')}, tenant"
        query = f"{select} WHERE {' AND '.join(conditions)} ORDER BY {order}"
        return self._database.each(query, [today.isoformat(), *words])

    def ids(self, choice: Choice, today: date) -> list[int]:
        """For a table that reads only the lines in view."""
        return [found for (found,) in self._chosen("SELECT id FROM summaries", choice, today)]

    def id_of(self, key: int) -> int | None:
        """Of the line of a point's present customer."""
        query = "SELECT id FROM summaries WHERE point = ? AND NOT former"
        return next((found for (found,) in self._database.rows(query, [key])), None)

    def line(self, found: int, today: date) -> Summary | None:
        return next(map(_line, self._database.rows(f"{_LINE} WHERE id = ?2", [today.isoformat(), found])), None)

    def lines(self, choice: Choice, today: date) -> Iterator[Summary]:
        return map(_line, self._chosen(_LINE, choice, today))

    def everyone(self, today: date) -> Iterator[Summary]:
        """With the former customers who are settled."""
        return map(_line, self._database.each(f"{_LINE} ORDER BY point, tenant", [today.isoformat()]))

    def sums(self, today: date) -> Sums:
        query = """SELECT sum(max(balance, 0)), sum(min(balance, 0)), (SELECT sum(amount) FROM unpaid WHERE pay_by < ?),
            sum(faults > 0) FROM summaries WHERE listed = 1"""
        (row,) = self._database.rows(query, [today.isoformat()]) or [(0, 0, 0, 0)]
        owed, overpaid, overdue, faulty = (value or 0 for value in row)
        return Sums(_zloty(owed), _zloty(-overpaid), _zloty(overdue), faulty)
