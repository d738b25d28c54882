"""A point with its saved documents and its customers' journals: what has been billed, and who owes what."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from decimal import Decimal
from functools import cached_property
from itertools import takewhile
from operator import attrgetter
from typing import NamedTuple

from gasdesk.accounts import journal
from gasdesk.accounts.closed_months import NONE_CLOSED, ClosedMonths
from gasdesk.accounts.documents import NO_SUCH_BILL, SavedDocument
from gasdesk.accounts.firm import DAYS_TO_PAY
from gasdesk.accounts.journal import PAYMENT_KINDS, Entry, Instalment, Position
from gasdesk.base.days import DAY
from gasdesk.base.problems import excerpt, refusal
from gasdesk.base.rounding import ZERO
from gasdesk.base.words import Msg, Text
from gasdesk.base.working_days import working_day_from
from gasdesk.points.context import PointContext
from gasdesk.points.customers import Tenancy
from gasdesk.points.months import first_day_to_bill
from gasdesk.points.point import Point


class Days(NamedTuple):
    """Some days in a row. `end` is the day after the last."""

    start: date
    end: date


def not_billed(days: Days) -> Text:
    """Say that those days have no bill."""
    return Msg("{first} – {last} has not been billed.", first=days.start, last=days.end - DAY)


@dataclass
class Account:
    """Everything here is derived from its fields."""

    context: PointContext
    documents: Sequence[SavedDocument] = ()
    """In the order of saving, withdrawn ones too."""
    entries: Sequence[Entry] = ()
    """The stored entries of all the point's customers, in the order of saving. Sums are taken from `journal`."""
    marked: frozenset[int] = frozenset()
    """The numbers of the bills that need a correction."""
    planned: Sequence[Instalment] = ()
    """All the instalments that its customers have had, by their days to pay. `instalments` gives those in force."""
    closed: ClosedMonths = NONE_CLOSED
    loaded_from: date | None = None
    """Set if only the recent part is loaded. The present customer's days before this one are all billed, without a
    fault. Their documents are left out, and their entries are brought forward as sums."""

    @property
    def point(self) -> Point:
        """The point whose account it is."""
        return self.context.point

    def with_point(self, point: Point) -> "Account":
        """Return the account as it would be if the point were changed so."""
        return replace(self, context=replace(self.context, point=point))

    def with_only(self, documents: Sequence[SavedDocument]) -> "Account":
        """Return the account as it would be with all its payments, but only those of its documents."""
        numbers = {document.number for document in documents}
        entries = [entry for entry in self.entries if entry.document is None or entry.document in numbers]
        return replace(self, documents=documents, entries=entries)

    # Documents

    def document(self, number: int) -> SavedDocument:
        """Return the document with that number, or refuse if the point has none."""
        for document in self.documents:
            if document.number == number:
                return document
        raise refusal("number", NO_SUCH_BILL(number=excerpt(number)))

    def label(self, number: int) -> str:
        """Return a document's number as it is printed."""
        return self.document(number).label

    @cached_property
    def withdrawn(self) -> dict[int | None, date]:
        """The day on which each withdrawn document was withdrawn, by its number."""
        return {entry.document: entry.day for entry in self.entries if entry.kind == "withdrawal"}

    @cached_property
    def not_withdrawn(self) -> Sequence[SavedDocument]:
        """The documents that are not withdrawn."""
        if not self.withdrawn:
            return self.documents
        return [document for document in self.documents if document.number not in self.withdrawn]

    def latest(self, number: int) -> SavedDocument:
        """Return a bill as it was last corrected, given its own number or that of any of its corrections."""
        bill = self.document(number).bill_number
        versions = [document for document in self.not_withdrawn if document.bill_number == bill]
        if not versions:
            raise refusal("number", Msg("Bill no. {number} has been withdrawn.", number=self.label(bill)))
        return versions[-1]

    def version_before(self, correction: SavedDocument) -> SavedDocument:
        """Return the bill as it stood until that correction was saved."""
        earlier = [
            old
            for old in self.documents
            if old.bill_number == correction.bill_number and old.number < correction.number
        ]
        gone_by_then = self._withdrawn_before(correction)
        return [old for old in earlier if old.number not in gone_by_then][-1]

    def _withdrawn_before(self, document: SavedDocument) -> set[int | None]:
        """The documents that were already withdrawn when that one was saved. The entries are in the order of saving."""
        saved_before = takewhile(lambda entry: entry.document != document.number, self.entries)
        return {entry.document for entry in saved_before if entry.kind == "withdrawal"}

    def saved_together(self, document: SavedDocument) -> list[SavedDocument]:
        """List a document with the corrections that were saved in the same step as it."""
        return [other for other in self.documents if other.saved_with == document.saved_with]

    # Days

    @cached_property
    def standing(self) -> list[SavedDocument]:
        """Each bill that still has days, as it was last corrected, in date order. These are the bills that cover days.

        A cancelled bill is not among them, though its fee may still be owed. Money is in the journal.
        """
        latest = {document.bill_number: document for document in self.not_withdrawn}
        return sorted([bill for bill in latest.values() if not bill.is_cancelled], key=attrgetter("start"))

    def bill_covering(self, days: Days) -> SavedDocument | None:
        """Return the first standing bill that has any of those days, if one does."""
        return next((bill for bill in self.standing if bill.start < days.end and days.start < bill.end), None)

    @cached_property
    def opening(self) -> date | None:
        """The first day that is to be billed here, or None if nothing says yet."""
        return first_day_to_bill(self.point)

    @cached_property
    def unbilled(self) -> list[Days]:
        """The customers' days that no bill covers. The last stretch of a running contract ends at `date.max`."""
        if self.opening is None:
            return []
        stretches = []
        for tenancy in self.point.tenancies:
            reached = max(tenancy.start, self.opening)
            if self.loaded_from and tenancy.number == self.present_tenant:
                reached = self.loaded_from
            for bill in self.standing:
                if reached < bill.start and reached < tenancy.end:
                    stretches.append(Days(reached, min(bill.start, tenancy.end)))
                if reached < bill.end:
                    reached = bill.end
            if reached < tenancy.end:
                stretches.append(Days(reached, tenancy.end))
        return stretches

    @property
    def gaps(self) -> list[Days]:
        """The unbilled days that lie before a saved bill."""
        return [days for days in self.unbilled if self.standing and days.start < self.standing[-1].start]

    @property
    def billed_until(self) -> date | None:
        """The day after the last saved bill's last, or None if there is no bill."""
        return self.standing[-1].end if self.standing else None

    # Money

    @cached_property
    def _journals(self) -> list[list[Entry]]:
        entries = self.entries
        if self.withdrawn:
            entries = [entry._replace(amount=ZERO) if entry.document in self.withdrawn else entry for entry in entries]
        journals = []
        for tenancy in self.point.tenancies:
            own_entries = [entry for entry in entries if entry.tenant == tenancy.number]
            journals.append(sorted(self._opening_entries(tenancy) + own_entries, key=attrgetter("day")))
        return journals

    def _opening_entries(self, tenancy: Tenancy) -> list[Entry]:
        """An opening balance is stored with its customer, since it is typed and mended with her details.

        Its days to pay are the usual number and not the firm's, so that changing that setting moves no old debt.
        """
        amount, billed_to = tenancy.who.opening_balance, self.point.details.billed_to
        if not amount:
            return []
        if tenancy.number == 0 and billed_to:
            pay_by = working_day_from(billed_to + timedelta(DAYS_TO_PAY))
            return [Entry(0, billed_to, "opening_balance", amount, pay_by=pay_by)]
        return [Entry(tenancy.number, tenancy.start, "opening_balance", amount)]

    def journal(self, tenant: int) -> list[Entry]:
        """Return one customer's journal, in date order. The entries of a withdrawn document count for nothing."""
        return self._journals[tenant]

    @property
    def present_tenant(self) -> int:
        """The number of the point's present customer, or of its last."""
        return len(self.point.handovers)

    def balance(self, tenant: int, on: date) -> Decimal:
        """Return one customer's balance at the end of that day. Above zero she owes it."""
        return journal.balance(self.journal(tenant), on)

    def last_bill_number(self, tenant: int, on: date) -> int:
        """Return the number of the last bill that the customer had got by that day, or zero. A correction is none."""
        for document in reversed(self.not_withdrawn):
            if document.tenant == tenant and not document.corrects and document.issued <= on:
                return document.number
        return 0

    def instalments(self, tenant: int, on: date) -> list[Instalment]:
        """List the customer's instalments that were in force on that day. None falls due after her contract's end."""
        if not self.planned:
            return []
        plan = tenant, self.last_bill_number(tenant, on)
        end = self.point.tenancies[tenant].end
        return [each for each in self.planned if (each.tenant, each.follows) == plan and each.pay_by < end]

    def position(self, tenant: int, on: date) -> Position:
        """Say where one customer stood at the end of that day. Few households record payments, so none is in debt."""
        own_journal, instalments = self.journal(tenant), self.instalments(tenant, on)
        debts = [] if self.point.is_home else journal.debts(own_journal, on, instalments)
        return Position(on, journal.balance(own_journal, on), debts, instalments)

    @property
    def payments(self) -> list[Entry]:
        """All the customers' payments and refunds, in date order, but for transfers that were taken out again."""
        taken_out = {entry.reverses for entry in self.entries}
        payments = [entry for entry in self.entries if entry.kind in PAYMENT_KINDS and entry.id not in taken_out]
        return sorted(payments, key=attrgetter("own_day"))

    def entries_of(self, number: int) -> list[Entry]:
        """List the entries that one document made, with the amounts that it was saved with."""
        return [entry for entry in self.entries if entry.document == number and entry.kind != "withdrawal"]

    def charge_of(self, number: int) -> Decimal:
        """Return what one document added to its customer's balance."""
        return sum((entry.amount for entry in self.entries_of(number)), ZERO)

    def written_off_by(self, number: int) -> Decimal:
        """Return what one correction wrote off. Below zero, it took an earlier write-off back."""
        return ZERO - sum(entry.amount for entry in self.entries_of(number) if entry.kind == "write_off")

    def written_off(self, bill: SavedDocument) -> Decimal:
        """Return what all the corrections of a bill have written off.

        It is below zero if one of them has taken back another bill's write-off, since the limit is the customer's.
        """
        own_entries = [entry for entry in self.journal(bill.tenant) if entry.bill_number == bill.bill_number]
        return ZERO - sum(entry.amount for entry in own_entries if entry.kind == "write_off")
