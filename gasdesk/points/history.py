"""One customer's own readings. Every estimate, forecast and doubt goes by these, never by another customer's."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property

from gasdesk.billing.metering import Usage
from gasdesk.billing.request import Reading
from gasdesk.points.use import measured


@dataclass
class History:
    readings: Sequence[Reading]
    """As they are billed, in date order, from the customer's first day to her last."""
    dial_digits: int | None
    took_over: bool
    """The customer moved in after another."""

    @cached_property
    def usage(self) -> Usage | None:
        """All that she has used, or None before a meter has been read twice."""
        return measured(self.readings, self.dial_digits)

    def usage_between(self, first: date, last: date) -> Usage | None:
        """What the readings dated on those days, both included, have measured."""
        return measured([reading for reading in self.readings if first <= reading.date <= last], self.dial_digits)

    def usage_covering(self, first: date, last: date) -> Usage | None:
        """What was measured on those days, widened to the readings around them, so that their share is known."""
        return self.usage_between(self._read_before(first), self._read_after(last))

    def _read_before(self, day: date) -> date:
        """How far back to go for a reading, on or before the day, of each meter that is read after it."""
        last_read = {reading.meter: reading.date for reading in self.readings if reading.date <= day}
        read_later = {reading.meter for reading in self.readings if reading.date > day}
        return min((last_read[meter] for meter in read_later if meter in last_read), default=day)

    def _read_after(self, day: date) -> date:
        """How far on to go for a reading, on or after the day, of each meter that was read before it."""
        next_read = {reading.meter: reading.date for reading in reversed(self.readings) if reading.date >= day}
        read_earlier = {reading.meter for reading in self.readings if reading.date < day}
        return max((next_read[meter] for meter in read_earlier if meter in next_read), default=day)

    def spans(self, read_on: date) -> bool:
        """Is that date between her first reading and her last, both included?"""
        return bool(self.readings) and self.readings[0].date <= read_on <= self.readings[-1].date

    def without_pauses(self, pauses: Sequence[tuple[date, Reading]]) -> "History":
        """Leave the days without a meter unmeasured. For billing, the next meter's first reading is copied back."""
        copies = {(removed_on, first_reading.meter) for removed_on, first_reading in pauses}
        taken = [reading for reading in self.readings if (reading.date, reading.meter) not in copies]
        return History(taken, self.dial_digits, self.took_over)

    def without_estimates(self) -> "History":
        """The readings that were really taken. An estimate is never the ground for another."""
        real = [reading for reading in self.readings if reading.source != "estimate"]
        return History(real, self.dial_digits, self.took_over)

    def of_meter(self, meter: str) -> "History":
        """The readings of one of several meters that stand side by side."""
        own = [reading for reading in self.readings if reading.meter == meter]
        return History(own, self.dial_digits, self.took_over)
