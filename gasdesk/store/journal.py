"""The entries of all the customers' journals. Only a payment's can be changed or deleted."""

from datetime import date

from gasdesk.accounts.journal import Entry
from gasdesk.base.days import DAY, Month
from gasdesk.store.amounts import in_grosze, in_zloty
from gasdesk.store.database import Database, Removed, Row

_COLUMNS = "tenant, day, kind, amount, document, bill, pay_by, note, transfer, id, paid_on, reverses, separate"
IS_IN_FORCE = "reverses IS NULL AND NOT EXISTS (SELECT 1 FROM journal later WHERE later.reverses = journal.id)"
"""The condition that an entry is no reversal, and has none."""
_IS_OLD = "tenant = :tenant AND day < :before AND coalesce(document, 0) < :first_document AND kind != 'reminder'"


def _day(text: str | None) -> date | None:
    return date.fromisoformat(text) if text else None


def _entry(row: Row) -> Entry:
    tenant, day, kind, grosze, document, bill, pay_by, note, transfer, key, paid_on, reverses, separate = row
    head = tenant, date.fromisoformat(day), kind, in_zloty(grosze)
    return Entry(*head, document, bill, _day(pay_by), note, transfer, key, _day(paid_on), reverses, bool(separate))


class JournalStore:
    """Amounts are stored with their sign."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def of_point(self, point: int) -> list[Entry]:
        """List the entries of all a point's customers, in the order of saving."""
        rows = self._database.rows(f"SELECT {_COLUMNS} FROM journal WHERE point = ? ORDER BY id", [point])
        return list(map(_entry, rows))

    def recent(self, point: int, tenant: int, before: date, first_document: int) -> list[Entry]:
        """The same, with one customer's entries before that day and that document as one sum of each kind."""
        old = {"point": point, "tenant": tenant, "before": before.isoformat(), "first_document": first_document}
        sums = self._database.rows(
            f"""SELECT kind, sum(amount) FROM journal WHERE point = :point AND {_IS_OLD}
            AND coalesce(document, 0) NOT IN (SELECT document FROM journal WHERE point = :point AND kind = 'withdrawal')
            GROUP BY kind""",
            old,
        )
        query = f"SELECT {_COLUMNS} FROM journal WHERE point = :point AND NOT ({_IS_OLD}) ORDER BY id"
        brought_forward = [Entry(tenant, before - DAY, kind, in_zloty(grosze)) for kind, grosze in sums]
        return [*brought_forward, *map(_entry, self._database.rows(query, old))]

    def of_transfer(self, transfer: int) -> list[tuple[int, Entry]]:
        """List the payments that a transfer now stands in accounts as, each with its point."""
        query = f"SELECT point, {_COLUMNS} FROM journal WHERE transfer = ? AND {IS_IN_FORCE} ORDER BY id"
        return [(row[0], _entry(row[1:])) for row in self._database.rows(query, [transfer])]

    def last_entered(self, transfer: int | None) -> date:
        """Return the day of a transfer's latest entry, or the earliest day there is if it has none."""
        return _day(self._database.value("SELECT max(day) FROM journal WHERE transfer = ?", [transfer])) or date.min

    def months_before(self, month: Month) -> list[Month]:
        """List the earlier months in which a supplier's books have any entry."""
        query = """SELECT DISTINCT substr(day, 1, 8) || '01' FROM journal
            WHERE day < ? AND amount != 0 AND point NOT IN (SELECT point FROM homes)"""
        return [Month.of(date.fromisoformat(day)) for (day,) in self._database.rows(query, [month.start.isoformat()])]

    def typed_between(self, first: date, last: date) -> list[tuple[int, Entry]]:
        """List a supplier's payments of those days that a transfer may yet turn out to be, each with its point."""
        query = f"""SELECT point, {_COLUMNS} FROM journal WHERE transfer IS NULL AND document IS NULL
            AND day BETWEEN ? AND ? AND amount < 0 AND NOT separate
            AND point NOT IN (SELECT point FROM homes) ORDER BY id"""
        return [(row[0], _entry(row[1:])) for row in self._database.rows(query, [first.isoformat(), last.isoformat()])]

    def put(self, point: int, entry: Entry) -> int:
        """Add an entry, or replace the one with its id. Return the id."""
        values = {
            "id": entry.id or None,
            "point": point,
            "tenant": entry.tenant,
            "day": entry.day.isoformat(),
            "kind": entry.kind,
            "amount": in_grosze(entry.amount),
            "document": entry.document,
            "bill": entry.bill_number,
            "pay_by": entry.pay_by.isoformat() if entry.pay_by else None,
            "note": entry.note,
            "transfer": entry.transfer,
            "paid_on": entry.paid_on.isoformat() if entry.paid_on else None,
            "reverses": entry.reverses,
            "separate": entry.separate,
        }
        return self._database.insert("journal", values, replace=bool(entry.id))

    def delete_payment(self, key: int) -> Removed:
        """Delete a payment by its id."""
        return self._database.remove([("journal", "id = ? AND document IS NULL", [key])])

    def give_to_earlier_tenant(self, point: int, tenant: int) -> None:
        """Move one customer's entries to the customer before her."""
        self._database.change("UPDATE journal SET tenant = ?2 - 1 WHERE point = ?1 AND tenant = ?2", [point, tenant])
