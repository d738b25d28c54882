"""A value that changes by date, with gaps where it is not known."""

from bisect import bisect_right
from collections.abc import Iterable
from datetime import date
from typing import Generic, TypeVar

from gasdesk.base.days import DAY, days_from

T = TypeVar("T")


class Timeline(Generic[T]):
    """Built from `(first day, value)` in date order, beginning at `date.min`. None is a gap."""

    __slots__ = ("starts", "values")

    def __init__(self, changes: Iterable[tuple[date, T | None]]) -> None:
        self.starts: list[date] = []
        self.values: list[T | None] = []
        for start, value in changes:
            if not self.values or value is not self.values[-1]:
                self.starts.append(start)
                self.values.append(value)

    def on(self, day: date) -> T | None:
        return self.values[bisect_right(self.starts, day) - 1]

    def over(self, start: date, end: date) -> list[tuple[date, date, T | None]]:
        """The span cut at each change."""
        starts, index, parts = self.starts, bisect_right(self.starts, start), []
        while index < len(starts) and starts[index] < end:
            parts.append((start, starts[index], self.values[index - 1]))
            start = starts[index]
            index += 1
        parts.append((start, end, self.values[index - 1]))
        return parts

    def nearest(self, start: date, end: date) -> tuple[date, T] | None:
        """The known day closest to the span, with its value. Of two as close, the earlier."""
        known = [
            (min(max(start, first), stop - DAY), value) for first, stop, value in self.over(date.min, date.max) if value
        ]
        return min(known, key=lambda pair: days_from(pair[0], start, end), default=None)
