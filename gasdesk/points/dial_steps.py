"""Which steps from one state of a dial to the next can be believed. The limits are assumed."""

from collections.abc import Collection, Sequence
from datetime import date
from decimal import Decimal
from itertools import pairwise
from statistics import median
from typing import NamedTuple

from gasdesk.billing.metering import moved

TIMES_FASTER = 5
"""A pace that is this many times another is out of the ordinary."""
SLACK_M3 = 50
"""So little gas proves nothing either way."""
_FEWEST_PACES = 3
"""With fewer rising steps than this, a meter has no usual pace."""


class Mark(NamedTuple):
    """A dial's state on one day, in whole m³."""

    day: date
    m3: Decimal
    is_new: bool
    """It is being judged, and is not stored yet."""


def days_between(earlier: Mark, later: Mark) -> int:
    """The days from one mark to the next, counted as at least one."""
    return max((later.day - earlier.day).days, 1)


def pace_between(earlier: Mark, later: Mark) -> Decimal:
    """The m³ a day from one mark to the next. It is below zero if the dial fell."""
    return (later.m3 - earlier.m3) / days_between(earlier, later)


def is_new_fall(earlier: Mark, later: Mark) -> bool:
    """Does the dial fall with a new reading? A fall between two stored ones was accepted before."""
    return later.m3 < earlier.m3 and (earlier.is_new or later.is_new)


class Dial:
    """What one meter's dial can do, going by its digits, its connection and the pace of its own marks."""

    def __init__(
        self, marks: Sequence[Mark], digits: int | None, connection_a_day: Decimal, rolled_over: Collection[date]
    ) -> None:
        """`marks` are in date order. `rolled_over` has the days by which the user says that the dial went round."""
        self.digits = digits
        self._rolled_over = rolled_over
        paces = [pace_between(earlier, later) for earlier, later in pairwise(marks) if later.m3 >= earlier.m3]

        # Above `ordinary_a_day` a step is odd, and above `most_a_day` it is impossible.
        if len(paces) >= _FEWEST_PACES:
            self.ordinary_a_day = median(paces) * TIMES_FASTER + 1
        else:
            self.ordinary_a_day = connection_a_day
        self.most_a_day = max(connection_a_day, self.ordinary_a_day)

        # A fall is taken for a rollover unasked only at about a pace that the meter has been seen to reach.
        if paces:
            self._rollover_a_day = min(max(paces) * 3 / 2, self.most_a_day)
        else:
            self._rollover_a_day = self.most_a_day / 10

    def can_deliver(self, m3: Decimal, earlier: Mark, later: Mark) -> bool:
        """Could that much gas have passed in the days between the two marks?"""
        return m3 <= self.most_a_day * days_between(earlier, later)

    def rollover(self, earlier: Mark, later: Mark) -> Decimal | None:
        """The m³ used if the dial passed zero between the two marks, or None if it cannot have."""
        m3 = moved(earlier.m3, later.m3, self.digits)
        if m3 is None or not self.can_deliver(m3, earlier, later):
            return None
        return m3

    def step(self, earlier: Mark, later: Mark) -> Decimal | None:
        """The m³ used from one mark to the other, or None if the later cannot follow the earlier."""
        if not is_new_fall(earlier, later):
            return moved(earlier.m3, later.m3, self.digits) or Decimal(0)
        if later.day in self._rolled_over:
            return moved(earlier.m3, later.m3, self.digits)
        m3 = self.rollover(earlier, later)
        if m3 is None or not later.is_new:
            return m3
        if later.m3 == 0:
            return None  # This is more likely a new meter's first reading.
        if m3 > self._rollover_a_day * days_between(earlier, later) + SLACK_M3:
            return None
        return m3

    def can_follow(self, earlier: Mark, later: Mark) -> bool:
        """Can both marks be right?"""
        return self.step(earlier, later) is not None
