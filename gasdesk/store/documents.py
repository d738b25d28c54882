"""Saved bills and corrections. Each keeps all that it says, so no later edit can change it."""

import json
import zlib
from collections.abc import Callable, Iterable, Sequence
from datetime import date
from decimal import Decimal
from functools import cache, lru_cache

from gasdesk.accounts.documents import Contents, SavedDocument
from gasdesk.accounts.figures import Charge, Figures
from gasdesk.base import jsontext
from gasdesk.base.days import Month
from gasdesk.base.jsontext import JsonMapping, JsonObject
from gasdesk.base.rounding import ZERO
from gasdesk.base.validation import given, keys_of, validated
from gasdesk.billing.lines import VatRow
from gasdesk.billing.request import Request
from gasdesk.store.database import Database, Row
from gasdesk.store.numbers import highest_number_noted

_COLUMNS = "number, label, corrects, tenant, issued, pay_by, start, stop, month, saved_with, led_by, unconfirmed"
_STANDS = """NOT EXISTS (
    SELECT 1 FROM journal WHERE point = documents.point AND document = documents.number AND kind = 'withdrawal'
)"""
_LINE_KEYS = ("kind", "name", "from", "to", "quantity", "rate", "vat_rate", "net")
_day = date.fromisoformat

DocumentKey = tuple[int, int]
"""A point's key, and the number of one of its documents."""


@lru_cache(maxsize=1024)
def _month(first_day: str) -> Month:
    return Month.of(_day(first_day))


def _document(row: Row, load: Callable[[int], Contents]) -> SavedDocument:
    number, label, corrects, tenant, issued, pay_by, start, end, month, saved_with, led_by, unconfirmed = row
    days = _day(issued), _day(pay_by), _day(start), _day(end), _month(month)
    return SavedDocument(number, label, corrects, tenant, *days, saved_with, led_by, bool(unconfirmed), load)


def _result(contents: Contents) -> JsonObject:
    """It has the keys of a bill's JSON result, which is what databases 2 and 3 stored."""
    figures = contents.figures
    return {
        "group": figures.group,
        "m3": figures.m3,
        "factor": figures.factor,
        "factors": figures.factors,
        "kwh": figures.kwh,
        "lines": [dict(zip(_LINE_KEYS, line, strict=True)) for line in figures.lines],
        "vat_by_rate": [{"vat_rate": row.percent, "net": row.net, "vat": row.vat} for row in figures.vat_rows],
        "net": figures.net,
        "vat": figures.vat,
        "gross": figures.gross,
        "rebates": [{"amount": figures.rebates}],
        "notices": [{"code": code} for code in figures.notices],
        "due": contents.balance,
        "customer": contents.customer,
        "tax_id": contents.tax_id,
        "point": contents.point,
    }


def _charge(line: JsonMapping) -> Charge:
    numbers = (Decimal(line[key]) for key in ("quantity", "rate", "vat_rate", "net"))
    return Charge(line["kind"], line.get("name", ""), _day(line["from"]), _day(line["to"]), *numbers)


def _figures(result: JsonMapping) -> Figures:
    factors = result.get("factors", [result["factor"]])
    vat_rows = [
        VatRow(Decimal(row["vat_rate"]), Decimal(row["net"]), Decimal(row["vat"])) for row in result["vat_by_rate"]
    ]
    return Figures(
        group=result["group"],
        m3=Decimal(result["m3"]),
        factors=tuple(Decimal(factor) for factor in factors if factor),
        kwh=Decimal(result["kwh"]),
        lines=tuple(map(_charge, result["lines"])),
        vat_rows=tuple(vat_rows),
        net=Decimal(result["net"]),
        vat=Decimal(result["vat"]),
        gross=Decimal(result["gross"]),
        rebates=sum((Decimal(rebate["amount"]) for rebate in result["rebates"]), ZERO),
        notices=tuple(notice["code"] for notice in result["notices"]),
    )


def _request(text: str) -> Request:
    """Databases 2 and 3 may hold keys of a comparison or a check too."""
    data = jsontext.loads(text, "request")
    return validated(Request, {key: value for key, value in data.items() if key in keys_of(Request)})


class DocumentStore:
    """A document's days and dates are in the table `documents`, and all that it says is in `contents`."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def of_point(self, point: int) -> list[SavedDocument]:
        """List a point's documents in the order of saving."""
        return self._documents(f"SELECT {_COLUMNS} FROM documents WHERE point = ? ORDER BY number", [point])

    def recent(self, point: int, tenant: int, since: date) -> list[SavedDocument]:
        """The same, without those that one customer got before her first bill for days from `since` on."""
        first_number = "SELECT min(number) FROM documents WHERE point = ?1 AND tenant = ?2 AND start >= ?3"
        query = f"SELECT {_COLUMNS} FROM documents WHERE point = ?1 AND (tenant != ?2 OR number >= ({first_number}))"
        return self._documents(f"{query} ORDER BY number", [point, tenant, since.isoformat()])

    def _documents(self, query: str, parameters: Sequence[object]) -> list[SavedDocument]:
        rows = self._database.rows(query, parameters)
        load = cache(self._contents) if rows else self._contents
        return [_document(row, load) for row in rows]

    def _contents(self, number: int) -> Contents:
        query = "SELECT request, result, overrides, paid FROM contents WHERE number = ?"
        ((request_text, result_text, overrides, paid),) = self._database.rows(query, [number])
        request, result = _request(request_text), json.loads(result_text)
        return Contents(
            figures=_figures(result),
            request=request,
            overrides=None if overrides is None else jsontext.loads(overrides, "request"),
            balance=Decimal(result["due"]),
            paid=Decimal(paid),
            customer=result.get("customer", request.customer),
            tax_id=result.get("tax_id", ""),
            point=result.get("point", ""),
        )

    def letter(self, number: int) -> str | None:
        """Return what a document says beyond its figures. One of databases 2 to 4 has its `printout` instead."""
        packed = self._database.value("SELECT letter FROM contents WHERE number = ?", [number])
        return zlib.decompress(packed).decode() if packed else None

    def printout(self, number: int, language: str) -> JsonObject:
        """Return a document of databases 2 to 4 as it was laid out when it was saved."""
        packed = self._database.value("SELECT printouts FROM contents WHERE number = ?", [number])
        printouts: dict[str, JsonObject] = json.loads(zlib.decompress(packed))
        return printouts[language]

    def exist(self) -> bool:
        """Tell whether any document has been saved."""
        return bool(self._database.rows("SELECT 1 FROM documents LIMIT 1"))

    def first_issued(self) -> date | None:
        """Return the day of issue of the first document, if there is one."""
        day = self._database.value("SELECT issued FROM documents ORDER BY number LIMIT 1")
        return date.fromisoformat(day) if day else None

    def points_with_documents(self, first: date, last: date) -> list[int]:
        """List the points that have a document issued on those days."""
        query = "SELECT DISTINCT point FROM documents WHERE issued BETWEEN ? AND ?"
        return [point for (point,) in self._database.rows(query, [first.isoformat(), last.isoformat()])]

    def label(self, number: int) -> str | None:
        """Return a document's number as it is printed, or None if there is no such document."""
        query = "SELECT label FROM documents WHERE number = ?"
        return self._database.value(query, [number]) if number < 2**63 else None

    def owner(self, number: int) -> tuple[int, int] | None:
        """Return the point that has the document, and which of its customers."""
        return next(iter(self._database.rows("SELECT point, tenant FROM documents WHERE number = ?", [number])), None)

    def bill_of(self, number: int, point: int) -> int | None:
        """Return the bill that the document is or corrects, if the document is that point's."""
        query = "SELECT coalesce(corrects, number) FROM documents WHERE point = ? AND number = ?"
        return self._database.value(query, [point, number]) if number < 2**63 else None

    def last_issued(self) -> date | None:
        """Return the day of the last document in the books that is not withdrawn."""
        issued = self._database.value(f"SELECT issued FROM documents WHERE {_STANDS} ORDER BY number DESC LIMIT 1")
        return _day(issued) if issued else None

    def next_number(self) -> int:
        """Return a number that no document has had, not even one that a restore has dropped."""
        highest_here = self._database.value("SELECT seq FROM sqlite_sequence WHERE name = 'contents'") or 0
        return max(int(highest_here), highest_number_noted(self._database.path.parent)) + 1

    def add(self, point: int, document: SavedDocument, letter: str) -> None:
        """Store a document with its letter."""
        contents = document.contents
        self._database.insert(
            "contents",
            {
                "number": document.number,
                "request": jsontext.compact(given(contents.request)),
                "result": jsontext.compact(_result(contents)),
                "overrides": jsontext.compact(contents.overrides),
                "paid": str(contents.paid),
                "letter": zlib.compress(letter.encode(), level=1),
            },
        )
        self._database.insert(
            "documents",
            {
                "point": point,
                "number": document.number,
                "label": document.label,
                "corrects": document.corrects,
                "tenant": document.tenant,
                "issued": document.issued.isoformat(),
                "pay_by": document.pay_by.isoformat(),
                "start": document.start.isoformat(),
                "stop": document.end.isoformat(),
                "month": document.month.start.isoformat(),
                "saved_with": document.saved_with,
                "led_by": document.led_by,
                "unconfirmed": document.unconfirmed,
            },
        )
        self._database.change("INSERT INTO unprinted VALUES (?)", [document.number])

    def versions(self, point: int, bill: int) -> list[int]:
        """List the numbers of a bill and of its corrections, but for those withdrawn."""
        query = f"SELECT number FROM documents WHERE point = ? AND coalesce(corrects, number) = ? AND {_STANDS}"
        return [number for (number,) in self._database.rows(f"{query} ORDER BY number", [point, bill])]

    def unprinted(self) -> list[DocumentKey]:
        """List the documents that are yet to be printed and are not withdrawn."""
        query = f"SELECT point, number FROM unprinted JOIN documents USING (number) WHERE {_STANDS} ORDER BY number"
        return self._database.rows(query)

    def note_printed(self, documents: Iterable[DocumentKey]) -> None:
        """Record that those have been printed."""
        with self._database.transaction() as connection:
            connection.executemany("DELETE FROM unprinted WHERE number = ?", ([number] for _, number in documents))

    def note_unprinted(self, documents: Iterable[DocumentKey]) -> None:
        """Take that back."""
        with self._database.transaction() as connection:
            connection.executemany("INSERT OR IGNORE INTO unprinted VALUES (?)", ([number] for _, number in documents))

    def heading(self, number: int) -> tuple[str, date, Decimal, str, str]:
        """Return what a list shows of a document: its label, day of issue, balance, point and customer."""
        query = "SELECT label, issued, result FROM documents JOIN contents USING (number) WHERE number = ?"
        ((label, issued, result_text),) = self._database.rows(query, [number])
        result = json.loads(result_text)
        return label, _day(issued), Decimal(result["due"]), result["point"], result["customer"]

    def set_overrides(self, number: int, overrides: JsonObject) -> None:
        """Record what was set for a bill of database 2 or 3 alone."""
        query = "UPDATE contents SET overrides = ? WHERE number = ?"
        self._database.change(query, [jsontext.compact(overrides), number])

    def confirm(self, number: int) -> None:
        """Record that such a bill agrees with the books, or that a person has said so."""
        self._database.change("UPDATE documents SET unconfirmed = 0 WHERE number = ?", [number])

    def give_to_earlier_tenant(self, point: int, tenant: int) -> None:
        """Move one customer's documents, which must all be withdrawn, to the customer before her."""
        self._database.change("UPDATE documents SET tenant = ?2 - 1 WHERE point = ?1 AND tenant = ?2", [point, tenant])
