"""The books' lines, kept ready so that 50,000 points list at once.

They are only ever derived. A trigger notes each point that changes in `unsettled`, until it is summarised again.
"""

from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from gasdesk.accounts.journal import Debt
from gasdesk.accounts.summary import Summarised, Summary
from gasdesk.base.words import fold, polish_order
from gasdesk.store.amounts import in_grosze, in_zloty
from gasdesk.store.database import Database, Row

_LATE = "FROM unpaid WHERE unpaid.point = summaries.point AND unpaid.tenant = summaries.tenant AND pay_by < ?1"
_OVERDUE = f"(SELECT coalesce(sum(amount), 0) {_LATE})"
_LINE = f"""SELECT point, tenant, name, customer, groups, read_on, dial, billed_to, balance, ended, former, faults,
    account, opened, address, in_advance, instalments_due, reminded_on,
    {_OVERDUE}, (SELECT nullif(min(pay_by), '0001-01-01') {_LATE}) FROM summaries"""
_ADD_DEBT = """INSERT INTO unpaid VALUES (?, ?, ?, ?)
    ON CONFLICT (point, tenant, pay_by) DO UPDATE SET amount = amount + excluded.amount"""
_DAYS = ("read_on", "billed_to", "ended", "opened", "reminded_on", "overdue_since")
_AMOUNTS = ("balance", "in_advance", "instalments_due", "overdue")
_ORDERS = {"point": "name_key", "customer": "customer_key", "overdue": _OVERDUE, "state": "-faults, ended"}
_FILTERS = {
    "": "1",
    "owing": "balance > 0",
    "overdue": f"{_OVERDUE} > 0",
    "overpaid": "balance + in_advance < 0",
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
    in_advance: Decimal
    overdue: Decimal


def _text(day: date | None) -> str | None:
    return day.isoformat() if day else None


def _day(text: str | None) -> date | None:
    return date.fromisoformat(text) if text else None


def _line(row: Row) -> Summary:
    data: dict[str, Any] = dict(zip(Summary._fields, row, strict=True))
    data |= {key: _day(data[key]) for key in _DAYS} | {key: in_zloty(data[key]) for key in _AMOUNTS}
    data |= {"former": bool(data["former"]), "dial": data["dial"] and Decimal(data["dial"])}
    return Summary(**data)


def _columns(summary: Summarised) -> dict[str, object]:
    line = summary.line
    return {
        "point": line.key,
        "tenant": line.tenant,
        "name": line.point,
        "customer": line.customer,
        "groups": line.groups,
        "read_on": _text(line.read_on),
        "dial": None if line.dial is None else int(line.dial),
        "billed_to": _text(line.billed_to),
        "balance": in_grosze(line.balance),
        "ended": _text(line.ended),
        "former": line.former,
        "faults": line.faults,
        "account": line.account,
        "opened": _text(line.opened),
        "address": line.address,
        "in_advance": in_grosze(line.in_advance),
        "instalments_due": in_grosze(line.instalments_due),
        "reminded_on": _text(line.reminded_on),
        "name_key": polish_order(line.point),
        "customer_key": polish_order(line.customer),
        "search": fold(summary.words),
        "listed": line.is_listed,
        "holds_from": _text(summary.holds_from),
        "holds_until": _text(summary.holds_until),
    }


class SummaryStore:
    def __init__(self, database: Database) -> None:
        self._database = database

    def unsettled(self, today: date) -> list[int]:
        """List the points that have changed, and those whose lines were made for other days."""
        query = """SELECT point FROM unsettled UNION SELECT point FROM unreviewed
            UNION SELECT point FROM summaries WHERE holds_until <= ?1
            UNION SELECT point FROM summaries WHERE holds_from > ?1"""
        return [key for (key,) in self._database.each(query, [today.isoformat()])]

    def put(self, key: int, summarised: Sequence[Summarised]) -> None:
        """Replace a point's lines."""
        with self._database.transaction() as connection:
            for table in ("summaries", "unpaid", "unsettled"):
                connection.execute(f"DELETE FROM {table} WHERE point = ?", [key])
            for summary in summarised:
                self._database.insert("summaries", _columns(summary))
                debts = [
                    (key, summary.line.tenant, _text(debt.pay_by), in_grosze(debt.amount)) for debt in summary.debts
                ]
                connection.executemany(_ADD_DEBT, debts)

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

    def is_sound(self, key: int) -> bool:
        """Tell whether the point's account had no fault when it was last summarised."""
        return bool(self._database.value("SELECT sum(faults) = 0 FROM summaries WHERE point = ?", [key]))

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

    def overdue_debts(self, today: date) -> dict[tuple[int, int], list[Debt]]:
        """Give what each customer has past its day to pay, by her point and her number there."""
        debts: dict[tuple[int, int], list[Debt]] = {}
        query = "SELECT point, tenant, pay_by, amount FROM unpaid WHERE pay_by < ?"
        for point, tenant, pay_by, grosze in self._database.each(query, [today.isoformat()]):
            debts.setdefault((point, tenant), []).append(Debt(date.fromisoformat(pay_by), in_zloty(grosze), None))
        return debts

    def count_debtors(self, today: date, reminded_by: date) -> tuple[int, int]:
        """Count the customers who are overdue, and those of them who have had no reminder after `reminded_by`."""
        query = """SELECT count(*), count(*) FILTER (WHERE coalesce(reminded_on, '') <= ?2) FROM summaries
            WHERE (point, tenant) IN (SELECT point, tenant FROM unpaid WHERE pay_by < ?1)"""
        ((debtors, not_reminded),) = self._database.rows(query, [today.isoformat(), reminded_by.isoformat()]) or [
            (0, 0)
        ]
        return debtors, not_reminded

    def faulty(self) -> int:
        return sum(
            count for (count,) in self._database.each("SELECT count(*) FROM summaries WHERE listed = 1 AND faults")
        )

    def sums(self, choice: Choice, today: date) -> Sums:
        everything = not (choice.only or choice.search.strip())
        overdue = "(SELECT sum(amount) FROM unpaid WHERE pay_by < ?1)" if everything else f"sum({_OVERDUE})"
        overpaid = "-sum(min(balance + in_advance, 0))"
        select = f"SELECT sum(max(balance, 0)), {overpaid}, sum(in_advance), {overdue} FROM summaries"
        (row,) = self._database.rows(*self._query(select, choice._replace(order="point"), today)) or [(0, 0, 0, 0)]
        return Sums(*(in_zloty(value or 0) for value in row))
