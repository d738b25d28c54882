"""The numbers that an invoicing program gave the real invoices, each beside its bill's."""

from collections.abc import Iterator
from typing import NamedTuple

from gasdesk.accounts.documents import NO_SUCH_BILL
from gasdesk.accounts.titles import name_key
from gasdesk.base.jsontext import JsonMapping
from gasdesk.base.problems import NEEDED, Refused, excerpt, refusal
from gasdesk.base.words import Msg
from gasdesk.readers.tables.columns import INVOICE_NUMBERS
from gasdesk.services.imports.plan import Plan, Step, Undo, check_unchanged, judged
from gasdesk.store.documents import DocumentStore
from gasdesk.store.invoice_numbers import InvoiceNumberStore


class Invoiced(NamedTuple):
    """A saved document, and the number of its real invoice."""

    number: int
    invoice: str


class NumbersPlan(Plan[Invoiced]):
    """The exported lines come back as they are, so a document may have several rows."""

    kind, stored_text = INVOICE_NUMBERS, Msg("Invoice numbers imported: {count}.")

    def _plan(self) -> Iterator[Step[Invoiced]]:
        store = InvoiceNumberStore(self.workspace.database)
        earlier_steps: dict[int, Step[Invoiced]] = {}
        in_this_table: dict[str, int] = {}
        for row, values, problems in self.table.records():
            problems = [problem for problem in problems if problem.field in ("", "invoice_number")]
            invoice = values.get("invoice_number", "")
            if not name_key(invoice) and not problems:
                self.table.passed.add(row, Msg("It has no invoice number."))
                continue
            try:
                if problems:
                    raise Refused(*problems)
                number, label = self._document(values)
                holder = store.document_of(name_key(invoice)) or in_this_table.setdefault(name_key(invoice), number)
                if holder != number:
                    text = Msg("Bill no. {number} has this invoice number already. Each needs its own.")
                    raise refusal("invoice_number", text(number=str(holder)))
            except Refused as refused:
                yield self._refused(row, refused.problems)
                continue
            stored = store.of_document(number) or None
            step = judged(
                row, f"{label}: {invoice}.", Invoiced(number, invoice), invoice, stored, earlier_steps.get(number)
            )
            earlier_steps.setdefault(number, step)
            yield step

    def _document(self, values: JsonMapping) -> tuple[int, str]:
        """The number and the label of the document that a row names, as it is printed or by its digits alone."""
        field = "printed_number" if "printed_number" in values else "number"
        if field not in values:
            raise refusal(field, NEEDED)
        written = values[field].upper()
        digits = written.rpartition("/")[2]
        label = DocumentStore(self.workspace.database).label(int(digits)) if digits.isdecimal() else None
        if label is None or written not in (label, digits):
            raise refusal(field, NO_SUCH_BILL(number=excerpt(written)))
        return int(digits), label

    def _store(self, values: list[Invoiced]) -> Undo:
        store = InvoiceNumberStore(self.workspace.database)
        before = [Invoiced(number, store.of_document(number)) for number, _ in values]
        for value in values:
            store.put(*value)

        def undo() -> None:
            for new, old in zip(values, before, strict=True):
                check_unchanged(store.of_document(new.number) == new.invoice)
                check_unchanged(store.document_of(name_key(old.invoice)) in (None, old.number))
                store.put(*old)

        return undo
