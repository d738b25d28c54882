"""Saved bills and corrections. Each keeps its finished printout in every language, so no later edit can change it."""

import json
import zlib
from collections.abc import Iterable, Iterator
from datetime import date, timedelta
from decimal import Decimal
from functools import partial

from gasdesk.accounts.account import NO_SUCH_BILL
from gasdesk.accounts.chain import month_of
from gasdesk.accounts.entries import Charge, Entry, Figures, Frozen
from gasdesk.accounts.firm import DAYS_TO_PAY
from gasdesk.base import jsontext
from gasdesk.base.days import Month
from gasdesk.base.jsontext import JsonMapping, JsonObject
from gasdesk.base.problems import refusal
from gasdesk.base.rounding import ZERO
from gasdesk.billing.lines import VatRow
from gasdesk.store.database import Database, Removed, Row

_COLUMNS = """bills.id, corrects, issued, start, stop, charge, request, result,
    tenant, pay_by, month, paid, written_off, led_by, seal, typed"""
_day = date.fromisoformat


def _result(frozen: Frozen) -> JsonObject:
    """With the keys of a bill's JSON result, which is what databases 2 and 3 hold here."""
    figures = frozen.figures
    keys = ("kind", "name", "from", "to", "quantity", "rate", "vat_rate", "net")
    return {
        **{key: getattr(figures, key) for key in ("group", "m3", "factor", "kwh", "net", "vat", "gross")},
        "lines": [dict(zip(keys, line, strict=True)) for line in figures.lines],
        "vat_by_rate": [{"vat_rate": row.percent, "net": row.net, "vat": row.vat} for row in figures.vat_rows],
        "rebates": [{"amount": figures.rebates}],
        "notices": [{"code": code} for code in figures.notices],
        "due": frozen.due,
        "customer": frozen.customer,
        "tax_id": frozen.tax_id,
    }


def _frozen(result: str, request: str) -> Frozen:
    data = json.loads(result)

    def numbers(found: JsonMapping, *keys: str) -> list[Decimal]:
        return [Decimal(found[key]) for key in keys]

    lines = (
        Charge(
            c["kind"],
            c.get("name", ""),
            _day(c["from"]),
            _day(c["to"]),
            *numbers(c, "quantity", "rate", "vat_rate", "net"),
        )
        for c in data["lines"]
    )
    m3, kwh, net, vat, gross, due = numbers(data, "m3", "kwh", "net", "vat", "gross", "due")
    figures = Figures(
        group=data["group"],
        m3=m3,
        factor=data["factor"] and Decimal(data["factor"]),
        kwh=kwh,
        lines=tuple(lines),
        vat_rows=tuple(VatRow(*numbers(row, "vat_rate", "net", "vat")) for row in data["vat_by_rate"]),
        net=net,
        vat=vat,
        gross=gross,
        rebates=sum((Decimal(rebate["amount"]) for rebate in data["rebates"]), ZERO),
        notices=tuple(notice["code"] for notice in data["notices"]),
    )
    customer = data["customer"] if "customer" in data else json.loads(request).get("customer", "")
    return Frozen(figures, due, customer, data.get("tax_id", ""))


def _entry(row: Row) -> Entry:
    key, corrects, issued, start, stop, charge, request, result, tenant, pay_by, month, paid, off, lead, seal, typed = (
        row
    )
    return Entry(
        id=key,
        corrects=corrects,
        issued=_day(issued),
        start=_day(start),
        end=_day(stop),
        charge=Decimal(charge),
        tenant=tenant,
        pay_by=_day(pay_by) if pay_by else _day(issued) + timedelta(DAYS_TO_PAY),
        month=Month.of(_day(month)) if month else month_of(_day(stop) - timedelta(1)),
        load=partial(_frozen, result, request),
        request=partial(jsontext.loads, request, "request"),
        paid=paid and Decimal(paid),
        written_off=Decimal(off) if off else ZERO,
        led_by=lead,
        seal=seal,
        typed=typed and jsontext.loads(typed, "request"),
    )


class BillStore:
    def __init__(self, database: Database) -> None:
        self._database = database

    def of_point(self, point: int) -> list[Entry]:
        return list(
            map(_entry, self._database.each(f"SELECT {_COLUMNS} FROM bills WHERE point = ? ORDER BY id", [point]))
        )

    def issued(self, first: date, last: date) -> Iterator[tuple[str, Entry]]:
        """With the name of each one's point, by number."""
        query = f"SELECT name, {_COLUMNS} FROM bills JOIN points ON point = points.id WHERE issued BETWEEN ? AND ?"
        rows = self._database.each(f"{query} ORDER BY issued, bills.id", [first.isoformat(), last.isoformat()])
        return ((row[0], _entry(row[1:])) for row in rows)

    def count_issued(self, first: date, last: date) -> int:
        query = "SELECT count(*) FROM bills WHERE issued BETWEEN ? AND ?"
        return sum(count for (count,) in self._database.each(query, [first.isoformat(), last.isoformat()]))

    def before(self, entry: Entry) -> Entry | None:
        """The bill as it stood until that correction."""
        if entry.corrects is None:
            return None
        query = f"""SELECT {_COLUMNS} FROM bills WHERE point = (SELECT point FROM bills WHERE id = ?1)
            AND id < ?1 AND ?2 IN (id, corrects) ORDER BY id DESC LIMIT 1"""
        return next(map(_entry, self._database.rows(query, [entry.id, entry.corrects])), None)

    def owner(self, number: int) -> tuple[int, int] | None:
        """The point, and which of its customers."""
        return next(iter(self._database.rows("SELECT point, tenant FROM bills WHERE id = ?", [number])), None)

    def with_corrections(self, key: int, number: int) -> list[int]:
        query = "SELECT id FROM bills WHERE point = ? AND ? IN (id, corrects) ORDER BY id"
        return [found for (found,) in self._database.rows(query, [key, number])]

    def next_number(self) -> int:
        """A withdrawn document's number is never used again."""
        return 1 + sum(seq for (seq,) in self._database.rows("SELECT seq FROM sqlite_sequence WHERE name = 'bills'"))

    def add(self, point: int, entry: Entry, printouts: JsonMapping) -> None:
        days = {"issued": entry.issued, "start": entry.start, "stop": entry.end, "pay_by": entry.pay_by}
        amounts = {"charge": entry.charge, "paid": entry.paid, "written_off": entry.written_off}
        texts = {"request": entry.request(), "result": _result(entry.frozen), "typed": entry.typed}
        values = {"id": entry.id, "point": point, "corrects": entry.corrects, "tenant": entry.tenant}
        self._database.insert(
            "bills",
            values
            | {key: str(value) for key, value in (days | amounts | {"month": entry.month.start}).items()}
            | {key: jsontext.dumps(value, None) for key, value in texts.items()}
            | {"led_by": entry.led_by, "seal": entry.seal, "printouts": zlib.compress(json.dumps(printouts).encode())},
        )

    def seal(self, number: int, seal: str, typed: JsonObject) -> None:
        values = seal, jsontext.dumps(typed, None), number
        self._database.change("UPDATE bills SET seal = ?, typed = ? WHERE id = ?", values)

    def printout(self, number: int, language: str) -> JsonObject:
        for (packed,) in self._database.rows("SELECT printouts FROM bills WHERE id = ?", [number]):
            printouts: dict[str, JsonObject] = json.loads(zlib.decompress(packed))
            return printouts[language]
        raise refusal("number", NO_SUCH_BILL(number=str(number)))

    def delete(self, numbers: Iterable[int]) -> Removed:
        return self._database.remove(("bills", "id = ?", [number]) for number in numbers)
