"""Sellers' invoices kept with a delivery point: their figures only, never the file or its password."""

from gasdesk.base import jsontext
from gasdesk.base.validation import given, validated
from gasdesk.invoices.printed import PrintedInvoice
from gasdesk.store.database import Database, Removed


class InvoiceStore:
    def __init__(self, database: Database) -> None:
        self._database = database

    def of_point(self, point: int) -> list[PrintedInvoice]:
        """In date order."""
        rows = self._database.rows("SELECT figures FROM invoices WHERE point = ? ORDER BY start", [point])
        return [validated(PrintedInvoice, jsontext.loads(figures, "invoice")) for (figures,) in rows]

    def put(self, point: int, invoice: PrintedInvoice) -> None:
        with self._database.transaction() as connection:
            values = point, invoice.start.isoformat(), jsontext.dumps(given(invoice), None)
            connection.execute("INSERT OR REPLACE INTO invoices VALUES (?, ?, ?)", values)

    def delete(self, point: int, invoice: PrintedInvoice) -> Removed:
        return self._database.remove([("invoices", "point = ? AND start = ?", (point, invoice.start.isoformat()))])
