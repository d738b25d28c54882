"""A delivery point: its customers and its contract through time, its readings and its payments."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cache, cached_property
from typing import Annotated, NamedTuple

from pydantic import Field

from gasdesk.base import jsontext, rounding
from gasdesk.base.days import DAY
from gasdesk.base.field_types import Day, Flag, Money, Name, OneOf, SignedMoney
from gasdesk.base.identifiers import BankAccount, TaxId
from gasdesk.base.problems import refusal
from gasdesk.base.validation import Record, given
from gasdesk.base.words import Msg
from gasdesk.billing.metering import Usage
from gasdesk.billing.request import Dial, DialDigits, Reading, Request
from gasdesk.billing.terms import Terms
from gasdesk.points.history import History
from gasdesk.points.meters import Meters
from gasdesk.points.use import measured

PAYMENT_KINDS = ("payment", "instalment", "refund")


class Customer(Record):
    customer: Name = ""
    postal_address: Name = ""
    """If it is not the point's."""
    tax_id: TaxId = ""
    account: BankAccount = ""
    """The seller's account that this customer alone pays into."""
    opening_balance: SignedMoney = rounding.ZERO


class Removal(Record):
    """It holds for as long as the meter's last reading is of that day."""

    meter: Name = ""
    date: Day


class Details(Customer):
    """Of the point, and of its present customer."""

    name: Name
    address: Name = ""
    dial_digits: DialDigits | None = None
    seasonal_profile: Name | None = None
    ended: Day | None = None
    """The day of the contract's closing reading."""
    billed_to: Day | None = None
    """The day of the reading up to which the point was billed elsewhere."""
    meter: Name = ""
    """The number of a meter whose readings give none."""
    removed_meters: tuple[Removal, ...] = ()


class Handover(NamedTuple):
    """With the dates of the leaving customer's last reading and of the next one's first."""

    leaving: Customer
    ended: date
    since: date


class Tenancy(NamedTuple):
    """One customer's days at the point. Bills and payments name their customer by `number`."""

    number: int
    who: Customer
    start: date
    end: date


class TermsRow(Record):
    """The terms from a day on. Without a day, they held before the first reading."""

    start: Day | None = Field(validation_alias="from", default=None)
    terms: Terms
    chosen: Flag = False
    """The customer chose this billing system, which they may do once a contract year."""
    qualified: Flag = False
    """A contract year begins here, in the group that the use gave."""


class Replacement(Record):
    date: Day
    last_m3: Dial
    meter: Name
    first_m3: Dial
    old_meter: Name | None = None


class Payment(Record):
    date: Day
    amount: Money
    kind: Annotated[str, OneOf(*PAYMENT_KINDS)] = "payment"
    note: Name = ""

    @property
    def signed(self) -> Decimal:
        return -self.amount if self.kind == "refund" else self.amount


class Paid(NamedTuple):
    """A stored payment."""

    id: int
    tenant: int
    payment: Payment
    transfer: int | None = None
    """The row of a bank statement that it came from."""


def total_paid(payments: Iterable[Paid]) -> Decimal:
    return sum((paid.payment.signed for paid in payments), rounding.ZERO)


@cache
def _no_request() -> Request:
    """Copying one is far quicker than making one."""
    return Request()


@dataclass
class Point:
    id: int
    details: Details
    terms_rows: Sequence[TermsRow] = ()
    readings: Sequence[Reading] = ()
    payments: Sequence[Paid] = ()
    handovers: Sequence[Handover] = ()
    """All four in date order."""

    @cached_property
    def meters(self) -> Meters:
        return Meters(self.readings, self.details.dial_digits, [(r.meter, r.date) for r in self.details.removed_meters])

    @cached_property
    def usage(self) -> Usage | None:
        return measured(self.meters.readings, self.details.dial_digits)

    @cached_property
    def terms_texts(self) -> list[str]:
        """Each contract's, as they are stored."""
        return [jsontext.dumps(given(contract.terms), None) for contract in self.terms_rows]

    @cached_property
    def tenancies(self) -> list[Tenancy]:
        ended = self.details.ended
        starts = [date.min, *(self.day_opened(handover.since) for handover in self.handovers)]
        ends = [self.day_opened(handover.ended) for handover in self.handovers]
        ends.append(self.day_opened(ended) if ended else date.max)
        people = [*(handover.leaving for handover in self.handovers), self.details]
        return [Tenancy(number, *days) for number, days in enumerate(zip(people, starts, ends, strict=True))]

    def tenancy_on(self, day: date) -> Tenancy:
        """The last to have begun by that day."""
        return [tenancy for tenancy in self.tenancies if tenancy.start <= day][-1]

    def history(self, day: date) -> History:
        """The own readings of the customer who had the point on that day."""
        tenancy = self.tenancy_on(day)
        first = self.read_on(tenancy.start) if tenancy.number else date.min
        last = self.read_on(tenancy.end) if tenancy.end != date.max else date.max
        return History(self.meters.during(first, last), self.details.dial_digits, took_over=tenancy.number > 0)

    def row_on(self, day: date) -> TermsRow:
        begun = [contract for contract in self.terms_rows if contract.start is None or contract.start <= day]
        if not begun:
            raise refusal("contract", Msg("The point has no contract on {day}. Add its terms.", day=day), missing=True)
        return begun[-1]

    def day_opened(self, read_on: date) -> date:
        """The day that a reading opens: its own, or the next where the contract has meters read as a day ends."""
        for day in (read_on, read_on + DAY) if self._read_in_evenings else ():
            terms = [c.terms for c in self.terms_rows if c.start is None or c.start <= day]
            if terms and terms[-1].dates_are == "day_ends":
                return read_on + DAY
        return read_on

    @cached_property
    def _read_in_evenings(self) -> bool:
        return any(contract.terms.dates_are == "day_ends" for contract in self.terms_rows)

    def read_on(self, day: date) -> date:
        """The reverse of `day_opened`."""
        return day - DAY if self.day_opened(day - DAY) == day else day

    def request_on(self, day: date, terms: Terms) -> Request:
        details = self.details
        return _no_request().but(
            **dict(terms),
            point=", ".join(filter(None, [details.name, details.address])),
            customer=self.tenancy_on(day).who.customer,
            dial_digits=details.dial_digits,
            seasonal_profile=details.seasonal_profile,
        )

    def terms_on(self, day: date) -> Request:
        return self.request_on(day, self.row_on(day).terms)

    def with_readings(self, request: Request, start: date, end: date) -> Request:
        """From the reading dated `start` to that dated `end`. Where their dates mean two things, they are moved."""
        readings = self.meters.between(start, end)
        opened = [self.day_opened(reading.date) for reading in readings]
        shifted = [day != reading.date for day, reading in zip(opened, readings, strict=True)]
        if any(shifted) and not all(shifted):
            readings = tuple(reading.but(date=day) for day, reading in zip(opened, readings, strict=True))
        return request.but(readings=readings, dates_are="day_ends" if all(shifted) else "readings")
