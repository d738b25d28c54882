"""A delivery point: its contract through time, its readings and its payments."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import Annotated

from pydantic import Field

from gasdesk.accounts.history import measured, paired
from gasdesk.base import rounding
from gasdesk.base.days import DAY
from gasdesk.base.field_types import Day, Flag, Money, Name, OneOf
from gasdesk.base.problems import refusal
from gasdesk.base.validation import Record
from gasdesk.base.words import Msg
from gasdesk.billing.metering import Usage, measure
from gasdesk.billing.request import Dial, DialDigits, Reading, Request
from gasdesk.billing.terms import Terms

NOT_READ = Msg("There is no reading of every meter on {day}. Add it, or estimate it.")
READINGS_REVERSED = Msg("The closing reading must come after the opening one.")
PAYMENT_KINDS = ("payment", "instalment", "refund")


class Details(Record):
    name: Name
    customer: Name = ""
    address: Name = ""
    dial_digits: DialDigits | None = None
    seasonal_profile: Name | None = None
    ended: Day | None = None
    """The day of the contract's closing reading."""


class Contract(Record):
    """The terms from a day on. Without a day, they held before the first reading."""

    start: Day | None = Field(validation_alias="from", default=None)
    terms: Terms
    chosen: Flag = False
    """The customer chose this billing system, which they may do once a contract year."""


class Replacement(Record):
    date: Day
    last_m3: Dial
    meter: Name
    first_m3: Dial


class Payment(Record):
    date: Day
    amount: Money
    kind: Annotated[str, OneOf(*PAYMENT_KINDS)] = "payment"
    note: Name = ""

    @property
    def signed(self) -> Decimal:
        return -self.amount if self.kind == "refund" else self.amount


def total_paid(payments: Iterable[Payment]) -> Decimal:
    return sum((payment.signed for payment in payments), rounding.ZERO)


@dataclass
class Point:
    id: int
    details: Details
    contracts: Sequence[Contract]
    readings: Sequence[Reading]
    payments: dict[int, Payment]
    """All three in date order."""

    @cached_property
    def usage(self) -> Usage | None:
        return measured(self.readings, self.details.dial_digits)

    def contract_on(self, day: date) -> Contract:
        begun = [contract for contract in self.contracts if contract.start is None or contract.start <= day]
        if not begun:
            raise refusal("contract", Msg("The point has no contract on {day}. Add its terms.", day=day), missing=True)
        return begun[-1]

    def day_opened(self, read_on: date) -> date:
        """The day that a reading opens: its own, or the next where the contract has meters read as a day ends."""
        for day in (read_on, read_on + DAY):
            terms = [c.terms for c in self.contracts if c.start is None or c.start <= day]
            if terms and terms[-1].dates_are == "day_ends":
                return read_on + DAY
        return read_on

    def read_on(self, day: date) -> date:
        """The reverse of `day_opened`."""
        return day - DAY if self.day_opened(day - DAY) == day else day

    def terms_on(self, day: date) -> Request:
        details = self.details
        return Request.model_construct(
            **dict(self.contract_on(day).terms),
            point=", ".join(filter(None, [details.name, details.address])),
            customer=details.customer,
            dial_digits=details.dial_digits,
            seasonal_profile=details.seasonal_profile,
        )

    @cached_property
    def _meters(self) -> dict[str, tuple[date, date]]:
        """Each one's first and last reading day."""
        spans: dict[str, tuple[date, date]] = {}
        for reading in self.readings:
            spans[reading.meter] = spans.get(reading.meter, (reading.date,))[0], reading.date
        return spans

    def meter_on(self, day: date) -> str:
        """The meter last put in by that day."""
        in_place = [meter for meter, (first, _) in self._meters.items() if first <= day] or list(self._meters)[:1]
        return max(in_place, key=self._meters.__getitem__, default="")

    def readings_between(self, start: date, end: date) -> tuple[Reading, ...]:
        """A meter taken out on the first day, or put in on the last, has no part in the period."""
        days = self.usage.known() if self.usage else {}
        for day, field in ((start, "from"), (end, "to")):
            if day not in days:
                raise refusal(field, NOT_READ(day=day))
        if end <= start:
            raise refusal("to", READINGS_REVERSED)
        return tuple(paired([reading for reading in self.readings if start <= reading.date <= end]))

    def with_readings(self, request: Request, start: date, end: date) -> Request:
        """From the reading dated `start` to that dated `end`. Where their dates mean two things, they are moved."""
        readings = self.readings_between(start, end)
        moved = tuple(reading.but(date=self.day_opened(reading.date)) for reading in readings)
        if all(old != new for old, new in zip(readings, moved, strict=True)):
            return request.but(readings=readings, dates_are="day_ends")
        return request.but(readings=moved, dates_are="readings")

    def seller_changes(self) -> list[date]:
        """The days on which a contract with another seller begins."""
        sellers = [None, *(contract.terms.seller or contract.terms.tariff or "" for contract in self.contracts)]
        pairs = zip(self.contracts, sellers, sellers[1:], strict=False)
        return [contract.start for contract, before, after in pairs if contract.start and before != after]


def check_series(readings: Sequence[Reading], dial_digits: int | None) -> None:
    """Refuse readings that run backwards. The problems' places count in `readings`."""
    counts = Counter(reading.meter for reading in readings)
    lone = [reading.but(date=reading.date + DAY) for reading in readings if counts[reading.meter] == 1]
    if readings:
        measure([*readings, *lone], dial_digits)
