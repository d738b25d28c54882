"""Sellers' invoices kept with a point, each with its file as it came. A password is never stored."""

from datetime import date
from typing import NamedTuple

from gasdesk.base import jsontext
from gasdesk.base.validation import given, validated
from gasdesk.household.kept import InvoiceKey, KeptInvoice
from gasdesk.invoices.printed import PrintedInvoice
from gasdesk.store.database import Database, Removed

_ONE = "point = ? AND kind = ? AND start = ?"


class InvoiceFile(NamedTuple):
    """A PDF, or the text that was read."""

    name: str
    data: bytes


class InvoiceStore:
    """An invoice is named by its point and its key."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def of_point(self, point: int) -> list[KeptInvoice]:
        """List a point's invoices in date order, without their files."""
        query = "SELECT figures, own_contract, paid_on FROM invoices WHERE point = ? ORDER BY start, kind"
        return [
            KeptInvoice(
                printed=validated(PrintedInvoice, jsontext.loads(figures, "invoice")),
                own_contract=bool(own_contract),
                paid_on=date.fromisoformat(paid_on) if paid_on else None,
            )
            for figures, own_contract, paid_on in self._database.rows(query, [point])
        ]

    def file(self, point: int, key: InvoiceKey) -> InvoiceFile | None:
        """Return an invoice's file, or None if it was typed in or kept by an earlier version."""
        rows = self._database.rows(f"SELECT name, data FROM invoice_files WHERE {_ONE}", _place(point, key))
        return InvoiceFile(*rows[0]) if rows else None

    def put(self, point: int, invoice: KeptInvoice, file: InvoiceFile | None = None) -> None:
        """Store an invoice in place of any with the same key. Without a file, that one's file stays."""
        place = dict(zip(("point", "kind", "start"), _place(point, invoice.key), strict=True))
        values = {
            "figures": jsontext.dumps(given(invoice.printed), None),
            "own_contract": invoice.own_contract,
            "paid_on": invoice.paid_on.isoformat() if invoice.paid_on else None,
        }
        with self._database.transaction():
            self._database.insert("invoices", place | values, replace=True)
            if file:
                self._database.insert("invoice_files", place | file._asdict(), replace=True)

    def delete(self, point: int, key: InvoiceKey) -> Removed:
        """Delete an invoice with its file."""
        place = _place(point, key)
        return self._database.remove([("invoice_files", _ONE, place), ("invoices", _ONE, place)])


def _place(point: int, key: InvoiceKey) -> tuple[int, str, str]:
    return point, key.kind, key.start.isoformat()
