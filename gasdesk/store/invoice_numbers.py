"""The numbers that an invoicing program gave the real invoices. Payers quote those."""

from gasdesk.accounts.titles import name_key
from gasdesk.store.database import Database


class InvoiceNumberStore:
    """A document has at most one, and no two have the same."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def exist(self) -> bool:
        """Tell whether any has been imported."""
        return bool(self._database.rows("SELECT 1 FROM invoice_numbers LIMIT 1"))

    def of_document(self, number: int) -> str:
        """Return a document's, or nothing."""
        return self._database.value("SELECT invoice FROM invoice_numbers WHERE number = ?", [number]) or ""

    def document_of(self, key: str) -> int | None:
        """Return the number of the document whose invoice has that `name_key`."""
        number: int | None = self._database.value("SELECT number FROM invoice_numbers WHERE name_key = ?", [key])
        return number

    def put(self, number: int, invoice: str) -> None:
        """Store a document's. A blank one is deleted."""
        self._database.change("DELETE FROM invoice_numbers WHERE number = ?", [number])
        if invoice:
            self._database.change("INSERT INTO invoice_numbers VALUES (?, ?, ?)", [number, invoice, name_key(invoice)])
