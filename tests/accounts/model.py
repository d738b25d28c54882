"""What a point's customers owe: a model of its documents and payments, written from the rules of accounts alone.

It imports nothing from gasdesk, and is never told an answer of the product.
"""

from collections import Counter
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from tests.accounts.model_supply import DAY, ZERO, Figures, Forbidden, Supply, month_of, rounded

DAYS_TO_PAY, MOST_KWH_A_DAY = 14, 110 * 24
FIXED_HOLIDAYS = {(1, 1), (1, 6), (5, 1), (5, 3), (8, 15), (11, 1), (11, 11), (12, 24), (12, 25), (12, 26)}
EASTERS = (date(2026, 4, 5), date(2027, 3, 28), date(2028, 4, 16), date(2029, 4, 1), date(2030, 4, 21))
EASTER_MONDAYS_AND_CORPUS_CHRISTI = {easter + later * DAY for easter in EASTERS for later in (1, 60)}


def day_to_pay(issued):
    day = issued + DAYS_TO_PAY * DAY
    while day.weekday() > 4 or (day.month, day.day) in FIXED_HOLIDAYS or day in EASTER_MONDAYS_AND_CORPUS_CHRISTI:
        day += DAY
    return day


@dataclass(frozen=True)
class Document:
    """A bill, or a correction that stands in its place. A cancelled bill ends where it starts."""

    bill: int
    customer: int
    start: date
    end: date
    fees: tuple[Decimal, ...]
    figures: Figures
    dials: dict[tuple[str, date], int]
    """The dials at its two ends."""
    written_off: Decimal = ZERO
    """All that is written off of its bill."""
    mixes_gas: bool = False
    """The limit has had to tell moved gas from missed gas on this correction."""
    number: int = 0
    issued: date = date.min
    difference: Decimal = ZERO
    charge: Decimal = ZERO
    saved_with: int = 0
    """The first number of the documents that were saved as one."""

    @property
    def has_days(self):
        return self.start < self.end

    @property
    def charged(self):
        return self.figures.gross - self.written_off


class Payment(NamedTuple):
    """A refund is below zero."""

    customer: int
    day: date
    amount: Decimal
    bill: int | None = None


@dataclass
class Books:
    supply: Supply
    today: date
    opening_balance: Decimal = ZERO
    documents: list[Document] = field(default_factory=list)
    withdrawn: set[int] = field(default_factory=set)
    payments: list[Payment] = field(default_factory=list)

    # Saved documents

    @property
    def in_force(self):
        return [document for document in self.documents if document.number not in self.withdrawn]

    @property
    def latest(self):
        """Each bill as it was last corrected, by its number."""
        return {document.bill: document for document in self.in_force}

    @property
    def standing(self):
        return sorted((bill for bill in self.latest.values() if bill.has_days), key=lambda bill: bill.start)

    @property
    def billed_to(self):
        return max((bill.end for bill in self.standing), default=self.supply.first_day)

    def worked_out(self, number, customer, start, end, fees):
        dials = self.supply.dials()
        at_ends = {
            (meter, day): dials[meter, day]
            for day, inside in ((start, start), (end, end - DAY))
            for meter in self.supply.meters_on(inside)
            if start < end
        }
        return Document(number, customer, start, end, fees, self.supply.figures(start, end, fees, dials), at_ends)

    def save(self, documents):
        """Number the documents, and charge what each adds to its bill."""
        first = len(self.documents) + 1
        for number, document in enumerate(documents, first):
            before = self.latest.get(document.bill)
            self.documents.append(
                replace(
                    document,
                    bill=document.bill or number,
                    number=number,
                    issued=self.today,
                    difference=document.figures.gross - (before.figures.gross if before else 0),
                    charge=document.charged - (before.charged if before else 0),
                    saved_with=first,
                )
            )
        return self.documents[first - 1 :]

    def withdraw(self, number):
        last = self.in_force[-1]
        together = [document.number for document in self.in_force if document.saved_with == last.saved_with]
        if number not in together:
            raise Forbidden("Only the last document can be withdrawn.")
        self.withdrawn.update(together)
        return together

    # New bills

    def cuts_inside(self, start, end):
        """List the days that no new bill may run across: any change of the customer or of the terms."""
        moves = [day for day in (*self.supply.handovers, self.supply.ended) if day and start < day < end]
        rows = [day for day in self.supply.terms if start < day < end]
        return sorted({*moves, *(day for day in rows if self.supply.terms_on(day) != self.supply.terms_on(day - DAY))})

    def new_bill(self, start, end, fees=()):
        customer = self.supply.customer_on(start)
        if customer is None or self.cuts_inside(start, end):
            raise Forbidden("A bill lies within one contract, and has one set of terms.")
        if not {start, end} <= set(self.supply.read_days):
            raise Forbidden("A bill opens and closes on readings.")
        return self.worked_out(0, customer, start, end, fees)

    def save_bill(self, start, end, fees=()):
        if self.stale():
            raise Forbidden("Stale bills are corrected before the next is saved.")
        if start != self.billed_to:
            raise Forbidden("A bill opens where the last one closed.")
        return self.save([self.new_bill(start, end, fees)])[0]

    def closing_day(self, month):
        """Find the reading nearest the month's end, from 10 days before its last day to 5 days after.

        A real reading goes before an estimate. A month is done once a bill closes there with no change to follow.
        """
        end, ended = month_of(month, 1), self.supply.ended
        near = [day for day in self.supply.read_days if end - 11 * DAY <= day <= end + 4 * DAY]
        if (
            self.standing
            and self.billed_to in near
            and not self.cuts_inside(self.billed_to - DAY, self.billed_to + DAY)
        ):
            near = [self.billed_to]
        closing = min(near, key=lambda day: (self.supply.is_estimated(day), abs(day - end), day), default=None)
        return ended if ended and ended <= (closing or end) else closing

    def periods_of_run(self, month):
        start, closing = self.billed_to, self.closing_day(month)
        end = closing or month_of(month, 1) + DAY
        bounds = [start, *self.cuts_inside(start, end), *([closing] if closing else [])]
        return list(pairwise(bounds)) if start < end else []

    def run(self, month, accept):
        """Save the month's bills in turn, up to the first that cannot be saved or that waits for a person."""
        saved = []
        for start, end in self.periods_of_run(month):
            if not accept and self.is_surely_doubtful(start, end):
                break
            try:
                saved.append(self.save_bill(start, end))
            except Forbidden:
                break
        return saved

    def is_surely_doubtful(self, start, end):
        """No gas has under 10 kWh in a cubic metre."""
        m3 = self.supply.used(start, end, self.supply.dials())
        return m3 * 10 > MOST_KWH_A_DAY * (end - start).days or end > self.today

    def is_surely_plain(self, start, end):
        """A use is far from the usual only by over 50 m³, so it is plain while neither can be as much as that."""
        dials, days = self.supply.dials(), self.supply.read_days
        peak = max(self.supply.used(*period, dials) / (period[1] - period[0]).days for period in pairwise(days))
        return max(peak, 1) * (end - start).days <= 45

    # Corrections

    def due_now(self, bill, fees=None):
        """A bill keeps its days, but for those that are no longer its customer's."""
        end = bill.start
        if self.supply.customer_on(bill.start) == bill.customer:
            moves = [day for day in (*self.supply.handovers, self.supply.ended) if day and day > bill.start]
            end = min([bill.end, *moves])
        return self.worked_out(bill.bill, bill.customer, bill.start, end, bill.fees if fees is None else fees)

    def is_stale(self, bill):
        try:
            due = self.due_now(bill)
        except Forbidden:
            return True
        dial_was_mended = any(due.dials.get(place) != dial for place, dial in bill.dials.items())
        return dial_was_mended or (due.end, due.figures) != (bill.end, bill.figures)

    def stale(self):
        return [bill.bill for bill in self.standing if self.is_stale(bill)]

    def due_without_moved_gas(self, bill):
        """Work out what would be due on the dials that the bill shared with its neighbours when it was saved."""
        due = self.due_now(bill)
        shared = {
            (meter, day): dial
            for (meter, day), dial in bill.dials.items()
            if day != self.supply.first_day
            and meter in self.supply.meters_on(day - DAY)
            and meter in self.supply.meters_on(day)
        }
        return self.supply.figures(due.start, due.end, due.fees, self.supply.dials() | shared)

    def worth_of_moved_gas(self, bills):
        """Missed gas that the bills together have not gained, or not lost, has only moved too."""
        worth = sum(self.due_now(bill).figures.gross - self.due_without_moved_gas(bill).gross for bill in bills)
        gained = sum(self.due_now(bill).figures.m3 - bill.figures.m3 for bill in bills)
        missed = [(self.due_without_moved_gas(bill).m3 - bill.figures.m3, bill) for bill in bills]
        all_missed = sum(m3 for m3, _ in missed)
        seeming = all_missed - sorted([0, all_missed, gained])[1]
        if not seeming:
            return worth
        alike = [(m3, bill) for m3, bill in missed if m3 * seeming > 0]
        their_worth = sum(self.worth_of_missed_gas(bill) for _, bill in alike)
        return worth + rounded(their_worth * seeming / sum(m3 for m3, _ in alike), 2)

    def worth_of_missed_gas(self, bill):
        due = self.due_now(bill)
        as_billed = self.supply.figures(due.start, due.end, due.fees, self.supply.dials() | bill.dials)
        return self.due_without_moved_gas(bill).gross - as_billed.gross

    def mixes_gas(self, bill):
        return self.due_now(bill).figures.m3 != self.due_without_moved_gas(bill).m3 != bill.figures.m3

    def difference_for_days(self, bill, due):
        """A fee is for a service, so the limit sees only what would be due with the bill's fees as they were."""
        return self.due_now(bill).figures.gross - bill.figures.gross if bill.bill in due else 0

    def write_offs(self, customer, due):
        """Work out what the limit bars for the customer, and return all that is written off of each bill in `due`.

        The rules fix only her total. A change to it is laid on the corrections that go its way, oldest first.
        """
        hers = [bill for bill in self.standing if self.supply.customer_on(bill.start) == bill.customer == customer]
        earlier = [bill for bill in hers[:-1] if bill.bill in due]
        if not earlier:
            return {}
        short = sum(self.difference_for_days(bill, due) + bill.written_off for bill in hers[:-1])
        moved = self.worth_of_moved_gas(earlier)
        left = max(short - moved, 0) - sum(bill.written_off for bill in hers[:-1])
        write_offs = {}
        for bill in earlier:
            difference = self.difference_for_days(bill, due)
            share = left if bill is earlier[-1] else sorted([0, difference, left])[1]
            write_offs[bill.bill] = bill.written_off + share
            left -= share
        return write_offs

    def save_corrections(self, due):
        write_offs = {}
        for customer in self.customers:
            write_offs |= self.write_offs(customer, due)
        for number, written_off in write_offs.items():
            due[number] = replace(due[number], written_off=written_off, mixes_gas=self.mixes_gas(self.latest[number]))
        return self.save(due.values())

    def correct(self):
        """Correct all the stale bills together."""
        return self.save_corrections({number: self.due_now(self.latest[number]) for number in self.stale()})

    def correct_fees(self, number, fees):
        return self.save_corrections({number: self.due_now(self.latest[number], fees)})

    # Customers and their money

    @property
    def customers(self):
        return range(len(self.supply.handovers) + 1)

    def written_off(self, customer):
        return sum(bill.written_off for bill in self.latest.values() if bill.customer == customer)

    def leeway(self, customer):
        """Say by how much her write-offs, and so her sums, may differ from the model's.

        Where one bill has both moved gas and missed gas, the rules do not say which takes the rounding of kWh and
        grosze. That is allowed 0.40 zł, the price of a kWh. Every other figure is exact.
        """
        is_open = any(document.mixes_gas for document in self.in_force if document.customer == customer)
        return Decimal("0.40") if is_open else ZERO

    def entries(self, customer, day):
        """Return the customer's documents and payments that count by the end of that day."""
        documents = [found for found in self.in_force if found.customer == customer and found.issued <= day]
        return documents, [found for found in self.payments if found.customer == customer and found.day <= day]

    def opening(self, customer, day):
        return self.opening_balance if customer == 0 and day >= self.supply.first_day else ZERO

    def balance(self, customer, day):
        documents, payments = self.entries(customer, day)
        charged = sum(document.charge for document in documents)
        return self.opening(customer, day) + charged - sum(payment.amount for payment in payments)

    def overdue(self, customer, day):
        """Credits and named payments go to their own bill, and all other money to the oldest debt."""
        documents, payments = self.entries(customer, day)
        money = Counter()
        for payment in payments:
            money[payment.bill] += payment.amount

        debts = {}
        for document in documents:
            debts[document.number], credit = max(document.charge, 0), max(-document.charge, 0)
            for earlier in reversed(documents):
                if earlier.bill == document.bill and earlier.number < document.number:
                    credit -= (taken := min(credit, debts[earlier.number]))
                    debts[earlier.number] -= taken
            money[None] += credit

        opening = self.opening(customer, day)
        past_their_day = opening if opening < 0 or day_to_pay(self.supply.first_day) < day else 0
        for document in documents:
            paid = min(debts[document.number], money[document.bill])
            money[document.bill] -= paid
            if day_to_pay(document.issued) < day:
                past_their_day += debts[document.number] - paid
        return max(past_their_day - sum(money.values()), ZERO)
