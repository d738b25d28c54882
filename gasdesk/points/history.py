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

    def without_estimates(self) -> "History":
        """The readings that were really taken. An estimate is never the ground for another."""
        real = [reading for reading in self.readings if reading.source != "estimate"]
        return History(real, self.dial_digits, self.took_over)

    def of_meter(self, meter: str) -> "History":
        """The readings of one of several meters that stand side by side."""
        own = [reading for reading in self.readings if reading.meter == meter]
        return History(own, self.dial_digits, self.took_over)
