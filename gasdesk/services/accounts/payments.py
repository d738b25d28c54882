"""Writing payments to the journals: those that a person types, and the entries of bank transfers."""

from collections.abc import Collection, Iterable
from typing import NamedTuple

from gasdesk.accounts.journal import Entry
from gasdesk.accounts.payments import Payment, reversal_of
from gasdesk.accounts.titles import bills_named, invoices_named, name_key, readable, without
from gasdesk.accounts.transfers import Transfer
from gasdesk.base.field_types import Flag
from gasdesk.base.jsontext import JsonMapping
from gasdesk.base.problems import excerpt, refusal
from gasdesk.base.validation import Record, validated
from gasdesk.base.words import Msg
from gasdesk.points.handovers import tenant_named
from gasdesk.services.accounts.loading import Accounts
from gasdesk.services.workspace import Workspace
from gasdesk.store.database import Removed
from gasdesk.store.invoice_numbers import InvoiceNumberStore
from gasdesk.store.transfers import Booked, Stored, TransferStore


class _Said(Record):
    separate: Flag = False
    """The payment is not the transfer of its day and amount."""


class Typed(NamedTuple):
    """A payment that a person gives, as it would be stored."""

    key: int
    entry: Entry
    names_customer: bool


class Payments(Accounts):
    """A typed payment keeps to the open months. A transfer of a closed one enters on the first open day."""

    def __init__(self, workspace: Workspace, *, in_bulk: bool = False) -> None:
        super().__init__(workspace, in_bulk=in_bulk)
        self.transfers = TransferStore(workspace.database)

    # Transfers

    def book(self, transfer_id: int, transfer: Transfer, parts: Iterable[Booked]) -> None:
        """Enter a stored transfer in its customers' journals."""
        for (key, tenant), amount, bill in parts:
            entry = Payment(date=transfer.day, amount=amount, note=transfer.title).as_entry(tenant, bill)
            self._enter(key, entry._replace(transfer=transfer_id))

    def _enter(self, key: int, entry: Entry) -> None:
        """A transfer's entries follow one another, even if an earlier month has been reopened."""
        self.journal.put(key, self.closed.dated(entry, not_before=self.journal.last_entered(entry.transfer)))

    def join_to_typed(self, stored: Stored, part: Booked) -> Entry | None:
        """If the part's customer has a typed payment of its day and amount, make them one. Return it as it was."""
        for key, entry in self.journal.typed_between(stored.transfer.day, stored.transfer.day):
            if (key, entry.tenant) == part.owner and entry.amount == -part.amount:
                self.journal.put(key, entry._replace(transfer=stored.id))
                return entry
        return None

    def part_from_typed(self, transfer_id: int, typed: Collection[int]) -> None:
        """Make the transfer's entries that have those ids payments of their own again."""
        for key, entry in self.journal.of_transfer(transfer_id):
            if entry.id in typed:
                self.journal.put(key, entry._replace(transfer=None))

    def take_out(self, transfer_id: int) -> None:
        """Take a transfer out of all the accounts that have a part of it."""
        for key, entry in self.journal.of_transfer(transfer_id):
            self._take_out(key, entry)

    def _take_out(self, key: int, entry: Entry) -> None:
        if self.closed.hold(entry.day):
            self._enter(key, reversal_of(entry))
        else:
            self.journal.delete_payment(entry.id)

    def give_to(self, key: int, entry: Entry, tenant: int) -> None:
        """Give a payment to another of the point's customers."""
        if tenant == entry.tenant:
            return
        moved = entry._replace(tenant=tenant)
        if entry.transfer and self.closed.hold(entry.day):
            self._take_out(key, entry)
            self._enter(key, moved._replace(id=0))
        else:
            self._check_open(key, entry)
            self.journal.put(key, moved)

    # Typed payments

    def typed(self, key: int, data: JsonMapping) -> Typed:
        """Read a payment. Unless `customer` says otherwise, it is of whoever has its bill or had the point that day."""
        fields = dict(data)
        customer = fields.pop("customer", None)
        said = validated(_Said, {"separate": fields.pop("separate", None) or False})
        payment = validated(Payment, fields)
        point = self.points.get(key)
        bill = self.bill_named_in(key, payment.note)
        owner = self.documents.owner(bill) if bill else None
        if customer is not None:
            tenant = tenant_named(point, customer)
        else:
            tenant = owner[1] if owner else point.tenancy_on(payment.date).number
        entry = payment.as_entry(tenant, bill)._replace(separate=said.separate)
        return Typed(key, entry, names_customer=customer is not None)

    def bill_named_in(self, key: int, note: str) -> int | None:
        """Return the point's bill that a note names, by its own number or its invoice's, if it names just one."""
        document_of = InvoiceNumberStore(self.workspace.database).document_of
        text = readable(note)
        invoices = invoices_named(text, document_of)
        numbers = [document_of(name_key(invoice.text)) or 0 for invoice in invoices]
        numbers += bills_named(without(text, invoices))
        bills = {self.documents.bill_of(number, key) for number in numbers} - {None}
        return bills.pop() if len(bills) == 1 else None

    def add(self, typed: Typed, same: Stored | None = None) -> None:
        """Store a typed payment. If it is the `same` as a transfer, the two count once."""
        key, entry = typed.key, typed.entry
        with self.workspace.database.transaction():
            self._check_open(key, entry)
            if same is None:
                self.journal.put(key, entry)
                return
            if same.waiting:
                self.journal.put(key, entry._replace(transfer=same.id))
            elif typed.names_customer:
                for point, part in self.journal.of_transfer(same.id):
                    if point == key and part.amount == entry.amount:
                        self.give_to(key, part, entry.tenant)
                        break
            # After one part of a divided transfer, the others may yet be typed in too.
            self.transfers.note(same.id, assigned=same.assigned, typed=same.transfer.amount == -entry.amount)

    def mend(self, old: Entry, typed: Typed) -> None:
        """Put a typed payment in place of a stored one. Of a transfer, only the customer and the note can be mended."""
        key, new = typed.key, typed.entry
        with self.workspace.database.transaction():
            if old.transfer and (new.day, new.amount) != (old.own_day, old.amount):
                raise refusal("amount", Msg("A transfer's day and amount are the bank's. Divide it, or take it out."))
            if new._replace(tenant=old.tenant) == Payment.of(old).as_entry(old.tenant, old.bill_number):
                self.give_to(key, old, new.tenant)
                return
            if old.transfer:
                new = new._replace(day=old.day, paid_on=old.paid_on, transfer=old.transfer)
            self._check_open(key, old)
            self._check_open(key, new)
            self.journal.put(key, new._replace(id=old.id, separate=old.separate))

    def move(self, key: int, payment_id: object, customer: object) -> None:
        """Give the payment with that id to the point's customer of that name."""
        with self.workspace.database.transaction():
            account = self.account(key)
            payment = next((entry for entry in account.payments if entry.id and entry.id == payment_id), None)
            if payment is None:
                raise refusal("id", Msg("The point has no payment with the id {id}.", id=excerpt(payment_id)))
            self.give_to(key, payment, tenant_named(account.point, customer))

    def delete(self, key: int, entry: Entry) -> Removed:
        """Delete a typed payment, or the note of a reminder."""
        with self.workspace.database.transaction():
            if entry.amount:
                self._check_open(key, entry)
            return self.journal.delete_payment(entry.id)

    def _check_open(self, key: int, entry: Entry) -> None:
        """Homes are no part of the books."""
        if self.points.has(key):
            self.closed.check_open(entry.day, "date")
