"""A delivery point: its customers, contracts, meters and readings through time."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cache, cached_property
from typing import Annotated

from gasdesk.base.days import DAY
from gasdesk.base.field_types import Day, Name, count
from gasdesk.base.month_lists import Months
from gasdesk.base.problems import refusal
from gasdesk.base.words import Msg
from gasdesk.billing.request import DialDigits, Reading, Request
from gasdesk.billing.terms import Terms
from gasdesk.points.contracts import Contract, TermsRow
from gasdesk.points.customers import Customer, Handover, Tenancy
from gasdesk.points.history import History
from gasdesk.points.meters import MeterRecord, Meters


class Details(Customer):
    """What describes the point, together with its present customer."""

    name: Name
    address: Name = ""
    dial_digits: DialDigits | None = None
    seasonal_profile: Name | None = None
    ended: Day | None = None
    """The date of the reading that closed the present customer's contract."""
    billed_to: Day | None = None
    """The date of the reading up to which the point was billed elsewhere."""
    meter: Name = ""
    """The number of a meter whose readings give none."""
    billing_months: Months = ()
    """The months in which its periods end. With none, it is billed every month."""
    instalments: Annotated[int, count(0, 52)] = 0
    """How many each bill plans until the next."""


@cache
def _blank_request() -> Request:
    """Copying a request is far quicker than making one."""
    return Request()


@dataclass
class Point:
    """A point as it is stored. Its rows of terms, readings and hand-overs are each in date order.

    Two kinds of date meet here. A reading has a date, and it opens a day: `day_opened` and `read_on` go from one
    to the other. Periods, tenancies and contracts are always given in days.
    """

    id: int
    details: Details
    terms_rows: Sequence[TermsRow] = ()
    readings: Sequence[Reading] = ()
    handovers: Sequence[Handover] = ()
    meter_records: Sequence[MeterRecord] = ()
    is_home: bool = False
    """Its bills come from a seller, as invoices. Otherwise it is a supplier's, who bills it here."""
    _requests: dict[tuple[date, int], Request] = field(default_factory=dict, init=False, repr=False, compare=False)

    @cached_property
    def meters(self) -> Meters:
        """The meters through time, with their readings as they are billed."""
        return Meters(self.readings, self.details.dial_digits, self.meter_records)

    def with_readings(self, readings: Iterable[Reading]) -> "Point":
        """Return the point as it would be with these too. Each replaces any of the same meter and date."""
        by_place = {(reading.date, reading.meter): reading for reading in (*self.readings, *readings)}
        return replace(self, readings=[by_place[place] for place in sorted(by_place)])

    def reading_before(self, reading: Reading) -> Reading | None:
        """Return the same meter's last reading before that one's date, if it has any."""
        earlier = [known for known in self.meters.series.get(reading.meter, ()) if known.date < reading.date]
        return earlier[-1] if earlier else None

    # Customers

    @cached_property
    def tenancies(self) -> list[Tenancy]:
        """Every customer's days. The last is the present customer's."""
        tenancies = []
        start = date.min
        for number, handover in enumerate(self.handovers):
            tenancies.append(Tenancy(number, handover.former_customer, start, self.day_opened(handover.ended)))
            start = self.day_opened(handover.since)
        end = self.day_opened(self.details.ended) if self.details.ended else date.max
        return [*tenancies, Tenancy(len(self.handovers), self.details, start, end)]

    def tenancy_on(self, day: date) -> Tenancy:
        """Return the last tenancy to have begun by that day, even if it has ended since."""
        return next(tenancy for tenancy in reversed(self.tenancies) if tenancy.start <= day)

    def history(self, day: date) -> History:
        """Return the own readings of the customer who had the point on that day."""
        tenancy = self.tenancy_on(day)
        first = self.read_on(tenancy.start) if tenancy.number else date.min
        last = self.read_on(tenancy.end) if tenancy.end != date.max else date.max
        return History(self.meters.during(first, last), self.details.dial_digits, took_over=tenancy.number > 0)

    # Contracts

    def _row_or_none(self, day: date) -> TermsRow | None:
        return next((row for row in reversed(self.terms_rows) if row.since <= day), None)

    def has_terms_on(self, day: date) -> bool:
        """Tell whether any row of terms holds on that day."""
        return self._row_or_none(day) is not None

    def row_on(self, day: date) -> TermsRow:
        """Return the row of terms that holds on that day, or refuse if none does."""
        row = self._row_or_none(day)
        if row is None:
            raise refusal("contract", Msg("The point has no contract on {day}. Add its terms.", day=day), missing=True)
        return row

    @cached_property
    def first_days(self) -> list[date]:
        """The days on which a contract begins: with a seller, or with a new customer."""
        days = {row.first_day for row in self.terms_rows if row.first_day}
        days.update(tenancy.start for tenancy in self.tenancies[1:])
        return sorted(days)

    def contract_on(self, day: date) -> Contract:
        """Return the contract that holds that day."""
        first_day = max((first for first in self.first_days if first <= day), default=None)
        next_first_day = min((first for first in self.first_days if first > day), default=date.max)
        return Contract(first_day, min(next_first_day, self.tenancy_on(day).end))

    def request_on(self, day: date, terms: Terms) -> Request:
        """Return a request with those terms, for this point and its customer of that day."""
        details = self.details
        return _blank_request().but(
            **vars(terms),
            point=", ".join(filter(None, [details.name, details.address])),
            customer=self.tenancy_on(day).who.customer,
            dial_digits=details.dial_digits,
            seasonal_profile=details.seasonal_profile,
        )

    def terms_on(self, day: date) -> Request:
        """Return the terms of that day as a request, which has no readings yet."""
        row = self.row_on(day)
        key = row.since, self.tenancy_on(day).number
        if key not in self._requests:
            self._requests[key] = self.request_on(day, row.terms)
        return self._requests[key]

    # The dates of readings

    @cached_property
    def _ever_read_in_evenings(self) -> bool:
        return any(row.terms.dates_are == "day_ends" for row in self.terms_rows)

    def _read_in_evenings_on(self, day: date) -> bool:
        row = self._row_or_none(day)
        return row is not None and row.terms.dates_are == "day_ends"

    def day_opened(self, read_on: date) -> date:
        """Return the day that a reading opens: its own, or the next where meters are read as a day ends."""
        if not self._ever_read_in_evenings:
            return read_on
        if self._read_in_evenings_on(read_on) or self._read_in_evenings_on(read_on + DAY):
            return read_on + DAY
        return read_on

    def read_on(self, day: date) -> date:
        """Return the date of the reading that opens that day."""
        if self._ever_read_in_evenings and self.day_opened(day - DAY) == day:
            return day - DAY
        return day
