"""One customer's own readings. Every estimate, forecast and doubt goes by these, never by another customer's."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from operator import attrgetter

from gasdesk.billing.metering import Usage
from gasdesk.billing.request import Reading
from gasdesk.points.use import measured

_BY_DATE = attrgetter("date")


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
        start = bisect_left(self.readings, first, key=_BY_DATE)
        stop = bisect_right(self.readings, last, key=_BY_DATE)
        return measured(self.readings[start:stop], self.dial_digits)

    def usage_covering(self, first: date, last: date) -> Usage | None:
        """What was measured on those days, widened to the readings around them, so that their share is known."""
        for dates in self._dates_by_meter:
            if dates[0] <= first < dates[-1]:
                first = dates[bisect_right(dates, first) - 1]
            if dates[0] < last <= dates[-1]:
                last = dates[bisect_left(dates, last)]
        return self.usage_between(first, last)

    @cached_property
    def _dates_by_meter(self) -> list[list[date]]:
        dates: dict[str, list[date]] = {}
        for reading in self.readings:
            dates.setdefault(reading.meter, []).append(reading.date)
        return list(dates.values())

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
