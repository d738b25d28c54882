"""A point's meters through time: which are in place, and on which days all of those were read."""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from datetime import date
from functools import cached_property
from operator import attrgetter

from gasdesk.base.days import DAY
from gasdesk.base.problems import Problem, Refused, refusal
from gasdesk.base.words import Msg, Text
from gasdesk.billing.metering import fitted, measure
from gasdesk.billing.request import Reading
from gasdesk.points.use import paired

NOT_READ = Msg("There is no reading of every meter on {day}. Add it, or estimate it.")
READINGS_REVERSED = Msg("The closing reading must come after the opening one.")
_BY_DATE = attrgetter("date")


class Meters:
    def __init__(
        self, readings: Sequence[Reading], digits: int | None, removed: Collection[tuple[str, date]] = ()
    ) -> None:
        """`removed` names meters that were taken out, with the day of their last reading."""
        self._digits = digits
        self.series: dict[str, list[Reading]] = {}
        for reading in sorted(readings, key=_BY_DATE):
            self.series.setdefault(reading.meter, []).append(reading)
        self._spans = {meter: (rows[0].date, rows[-1].date) for meter, rows in self.series.items()}
        self.removed = {meter for meter, (_, last) in self._spans.items() if (meter, last) in removed}

    @cached_property
    def _staying(self) -> set[str]:
        """Those still in place after their last reading. One of two side by side never leaves by not being read."""
        spans = self._spans

        def stays(meter: str) -> bool:
            first, last = spans[meter]
            others = [span for other, span in spans.items() if other != meter]
            put_in = sum(first < start == last for start, _ in others)
            if put_in >= 1 + sum(start < stop == last for start, stop in others):
                return False
            beside = any(start == first or (start < last and stop > first) for start, stop in others)
            return beside or not any(start > last for start, _ in others)

        return {meter for meter in spans if meter not in self.removed and stays(meter)}

    def at(self, day: date) -> list[str]:
        """Those to be read on that day."""
        spans = self._spans.items()
        return [meter for meter, (first, last) in spans if first <= day and (day <= last or meter in self._staying)]

    def before(self, day: date) -> list[str]:
        """Those that measured the day before it."""
        return [meter for meter in self.at(day) if self._spans[meter][0] < day]

    def latest_on(self, day: date) -> str:
        """The meter last put in by that day."""
        in_place = self.at(day) or [meter for meter, (first, _) in self._spans.items() if first <= day]
        return max(in_place or list(self._spans)[:1], key=self._spans.__getitem__, default="")

    def side_by_side(self, day: date) -> list[str]:
        """The meters that a reading of that day could be of, where there are several."""
        found = [meter for meter in self.at(day) if day < self._spans[meter][1] or meter in self._staying]
        return found if len(found) > 1 else []

    @cached_property
    def pauses(self) -> list[tuple[date, Reading]]:
        """The days on which the only meter was removed, each with the next meter's later first reading."""
        firsts = [rows[0] for rows in self.series.values()]
        bare = {last for meter in self.removed if not self.at((last := self._spans[meter][1]) + DAY)}
        return [(last, new) for last in bare if (new := next((r for r in firsts if r.date > last), None))]

    @cached_property
    def readings(self) -> list[Reading]:
        """As they are billed: estimates give way to real ones, and a meter put in after a pause measured none of it."""
        found = [row for rows in self.series.values() for row in fitted(rows, self._digits, lift=True)]
        found += [new.but(date=last) for last, new in self.pauses]
        return sorted(found, key=_BY_DATE)

    @cached_property
    def read_days(self) -> list[date]:
        """Those on which every meter in place was read."""
        read: dict[date, set[str]] = {}
        for reading in self.readings:
            read.setdefault(reading.date, set()).add(reading.meter)
        return [day for day, meters in read.items() if len(self.series) == 1 or meters.issuperset(self.at(day))]

    def is_read(self, day: date) -> bool:
        return bisect_left(self.read_days, day) < bisect_right(self.read_days, day)

    def during(self, start: date, end: date) -> list[Reading]:
        rows = self.readings
        return rows[bisect_left(rows, start, key=_BY_DATE) : bisect_right(rows, end, key=_BY_DATE)]

    def not_read(self, day: date) -> Text:
        read = {reading.meter for reading in self.during(day, day)}
        if read and (unread := [meter or "–" for meter in self.at(day) if meter not in read]):
            text = Msg("Meter {meter} was not read on {day}. Add its reading, estimate it, or mark it as removed.")
            return text(meter=unread, day=day)
        return Msg("There is no reading of {day}. Add it, or estimate it.", day=day)

    def _unrecorded(self) -> Iterator[tuple[str, date]]:
        """Meters that appear after another's last reading, each with its first day."""
        for meter, (first, _) in self._spans.items():
            earlier = [(last, old) for old, (_, last) in self._spans.items() if last < first]
            if earlier and not self.before(first) and max(earlier)[1] not in self.removed:
                yield meter, first

    def unrecorded(self) -> str | None:
        """The new meter of a swap that is yet to be recorded."""
        return next((meter for meter, _ in self._unrecorded()), None)

    def check_replacements(self, start: date, end: date) -> None:
        """A meter that appears in those days, after another's last reading, hides gas on both."""
        for meter, first in self._unrecorded():
            if start < first <= end:
                text = Msg("Meter {meter} appears on {day}, but the one before has no last reading. Record the swap.")
                raise refusal("meter", text(meter=meter or "–", day=first))

    def between(self, start: date, end: date) -> tuple[Reading, ...]:
        """A meter taken out on the first day, or put in on the last, has no part in the period."""
        for day, field in ((start, "from"), (end, "to")):
            if not self.is_read(day):
                raise refusal(field, self.not_read(day))
        if end <= start:
            raise refusal("to", READINGS_REVERSED)
        found = paired(self.during(start, end))
        if not found or (found[0].date, found[-1].date) != (start, end):
            self.check_replacements(start, end)
            raise refusal("to", NOT_READ(day=end))
        return tuple(found)


def series_faults(readings: Sequence[Reading], digits: int | None) -> list[Problem]:
    """Readings that run backwards or do not fit the dial. The problems' places count in `readings`."""
    billed = {(row.date, row.meter): row for row in Meters(readings, digits).readings}
    rows = [billed[row.date, row.meter] for row in readings]
    real = [row for row in rows if row.source != "estimate"]
    for series in (real, rows) if len(real) < len(rows) else (rows,):
        counts = Counter(row.meter for row in series)
        lone = [row for row in series if counts[row.meter] == 1]
        try:
            if series:
                measure([*series, *(row.but(date=row.date + DAY) for row in lone)], digits)
        except Refused as refused:
            blamed = ((problem, [*series, *lone][problem.position]) for problem in refused.problems)
            return [problem._replace(field=f"readings[{rows.index(row)}].m3") for problem, row in blamed]
    return []
