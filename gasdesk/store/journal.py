"""The entries of all the customers' journals. Only a payment's can be changed or deleted."""

from datetime import date
from decimal import Decimal

from gasdesk.accounts.journal import Entry
from gasdesk.store.database import Database, Removed

_day = date.fromisoformat


class JournalStore:
    """Amounts are stored as text, with their sign."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def of_point(self, point: int) -> list[Entry]:
        """List the entries of all a point's customers, in the order of saving."""
        query = """SELECT tenant, day, kind, amount, document, bill, pay_by, note, transfer, id
            FROM journal WHERE point = ? ORDER BY id"""
        return [
            Entry(
                tenant, _day(day), kind, Decimal(amount), document, bill, pay_by and _day(pay_by), note, transfer, key
            )
            for tenant, day, kind, amount, document, bill, pay_by, note, transfer, key in self._database.rows(
                query, [point]
            )
        ]

    def put(self, point: int, entry: Entry) -> int:
        """Add an entry, or replace the one with its id. Return the id."""
        values = {
            "id": entry.id or None,
            "point": point,
            "tenant": entry.tenant,
            "day": entry.day.isoformat(),
            "kind": entry.kind,
            "amount": str(entry.amount),
            "document": entry.document,
            "bill": entry.bill,
            "pay_by": entry.pay_by.isoformat() if entry.pay_by else None,
            "note": entry.note,
            "transfer": entry.transfer,
        }
        return self._database.insert("journal", values, replace=bool(entry.id))

    def delete_payment(self, key: int) -> Removed:
        """Delete a payment by its id."""
        return self._database.remove([("journal", "id = ? AND document IS NULL", [key])])

    def give_to_earlier_tenant(self, point: int, tenant: int) -> None:
        """Move one customer's entries to the customer before her."""
        self._database.change("UPDATE journal SET tenant = ?2 - 1 WHERE point = ?1 AND tenant = ?2", [point, tenant])
