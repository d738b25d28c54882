"""A point's meters through time: which follows which, which are in place, and on which days all of those were read."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from functools import cached_property
from operator import attrgetter
from typing import NamedTuple

from gasdesk.base import rounding
from gasdesk.base.days import DAY
from gasdesk.base.problems import refusal
from gasdesk.base.words import Msg, Text
from gasdesk.billing.metering import Usage, fitted
from gasdesk.billing.request import Reading
from gasdesk.points.use import measured, paired

NOT_READ = Msg("There is no reading of every meter on {day}. Add it, or estimate it.")
READINGS_REVERSED = Msg("The closing reading must come after the opening one.")
_BY_DATE = attrgetter("date")


class MeterRecord(NamedTuple):
    """What a person has said of one meter, beyond its readings."""

    meter: str
    follows: str | None = None
    """The meter that it replaced. This holds while that one has no reading after this one's first."""
    removed_on: date | None = None
    """It was taken out, and nothing replaced it. This holds while its last reading is of that date."""


class Pause(NamedTuple):
    """Days on which the point had no meter at all."""

    removed_on: date
    next_reading: Reading
    """The first reading of the next meter."""


class Meters:
    """All the dates here are those of readings."""

    def __init__(self, readings: Sequence[Reading], digits: int | None, records: Sequence[MeterRecord] = ()) -> None:
        self._digits = digits
        self.series: dict[str, list[Reading]] = {}
        """Each meter's readings as they are stored, in date order. The meters come in the order of their fitting."""
        for reading in sorted(readings, key=_BY_DATE):
            self.series.setdefault(reading.meter, []).append(reading)
        self._records = [record for record in records if record.meter in self.series]
        self.removed = {record.meter for record in self._records if record.removed_on == self.last_read(record.meter)}

    def first_read(self, meter: str) -> date:
        """Return the date of the meter's first reading."""
        return self.series[meter][0].date

    def last_read(self, meter: str) -> date:
        """Return the date of the meter's last reading."""
        return self.series[meter][-1].date

    # Which meter follows which

    @cached_property
    def followers(self) -> dict[str, str]:
        """The meter that took each one's place: as it was recorded, or else as their readings show."""
        followers = {}
        for meter, follows, _ in self._records:
            if follows is not None and follows in self.series and self.last_read(follows) <= self.first_read(meter):
                followers[follows] = meter
        for meter in list(self.series)[1:]:
            if meter not in followers.values():
                old_meter = self._presumed_predecessor(meter, followers)
                if old_meter is not None:
                    followers[old_meter] = meter
        return followers

    def _presumed_predecessor(self, meter: str, followers: dict[str, str]) -> str | None:
        """Find the meter that this one replaced, where readings came in with no word of a swap, as from a table."""
        fitted_on = self.first_read(meter)
        earlier = [old for old in self.series if old not in followers and self.first_read(old) < fitted_on]
        new_meters = [new for new in self.series if self.first_read(new) == fitted_on and new not in followers.values()]
        swapped = self._swapped_on(fitted_on, earlier, len(new_meters))
        return swapped if swapped is not None else self._left_before(fitted_on, earlier)

    def _swapped_on(self, day: date, earlier: list[str], new_meters: int) -> str | None:
        """A meter that was last read on the day that a new one came was swapped, unless more ended then than came."""
        ended = [old for old in earlier if self.last_read(old) == day]
        if len(ended) > new_meters:
            ended = [old for old in ended if old in self.removed]
        return ended[0] if ended else None

    def _left_before(self, day: date, earlier: list[str]) -> str | None:
        """One of two meters side by side never leaves merely by not being read. A lone meter does."""
        ended = [old for old in earlier if self.last_read(old) < day and self._stood_alone(old)]
        return max(ended, key=self.last_read, default=None)

    def _stood_alone(self, meter: str) -> bool:
        first, last = self.first_read(meter), self.last_read(meter)
        for other in self.series:
            fitted_together = self.first_read(other) == first
            overlaps = self.first_read(other) < last and self.last_read(other) > first
            if other != meter and (fitted_together or overlaps):
                return False
        return True

    def is_taken_out(self, meter: str) -> bool:
        """Tell whether the meter left the point at its last reading."""
        return meter in self.removed or meter in self.followers

    def _unrecorded_swaps(self) -> list[str]:
        """The new meters that appear some days after the old one's last reading, so that gas is hidden on both."""
        return [
            new
            for old, new in self.followers.items()
            if self.last_read(old) < self.first_read(new) and old not in self.removed
        ]

    def unrecorded(self) -> str | None:
        """Return the new meter of a swap that is yet to be recorded, if there is one."""
        return next(iter(self._unrecorded_swaps()), None)

    def check_replacements(self, start: date, end: date) -> None:
        """Refuse a period that holds a swap which is yet to be recorded."""
        for meter in self._unrecorded_swaps():
            if start < self.first_read(meter) <= end:
                text = Msg("Meter {meter} appears on {day}, but the one before has no last reading. Record the swap.")
                raise refusal("meter", text(meter=meter or "–", day=self.first_read(meter)))

    # Which meters are in place

    def at(self, day: date) -> list[str]:
        """List the meters that are to be read on that day. On the day of a swap, both are."""
        fitted_by_then = [meter for meter in self.series if self.first_read(meter) <= day]
        return [meter for meter in fitted_by_then if day <= self.last_read(meter) or not self.is_taken_out(meter)]

    def before(self, day: date) -> list[str]:
        """List the meters that measured the day before that one."""
        return [meter for meter in self.at(day) if self.first_read(meter) < day]

    def after(self, day: date) -> list[str]:
        """List the meters that go on measuring from that day."""
        return [meter for meter in self.at(day) if day < self.last_read(meter) or not self.is_taken_out(meter)]

    def latest_on(self, day: date) -> str:
        """Return the meter last put in by that day, or the point's first if none was."""
        fitted_by_then = [meter for meter in self.series if self.first_read(meter) <= day]
        candidates = self.after(day) or self.at(day) or fitted_by_then or list(self.series)[:1]
        return max(candidates, key=lambda meter: (self.first_read(meter), self.last_read(meter)), default="")

    def only_meter_called(self, name: str, day: date) -> str:
        """Return the meter that a bill with one meter means. A name that the point lacks means the one in place."""
        return name if name in self.series or not self.series else self.latest_on(day)

    def side_by_side(self, day: date) -> list[str]:
        """List the meters that a reading of that day could be of, if there are several."""
        meters = self.after(day)
        return meters if len(meters) > 1 else []

    @cached_property
    def pauses(self) -> list[Pause]:
        """The times between the removal of the only meter and the first reading of the next."""
        pauses = []
        for removed_on in sorted({self.last_read(meter) for meter in self.removed}):
            later_meters = [meter for meter in self.series if self.first_read(meter) > removed_on]
            if later_meters and not self.at(removed_on + DAY):
                pauses.append(Pause(removed_on, self.series[later_meters[0]][0]))
        return pauses

    # Readings as they are billed

    @cached_property
    def readings(self) -> list[Reading]:
        """Estimates give way to real readings, and a meter put in after a pause has measured nothing during it."""
        readings = []
        for series in self.series.values():
            readings += fitted(series, self._digits, lift=True)
        for pause in self.pauses:
            readings.append(pause.next_reading.but(date=pause.removed_on))
        return sorted(readings, key=_BY_DATE)

    @cached_property
    def usage(self) -> Usage | None:
        """All the gas that has passed the point, whoever used it. One customer's is in her `History`."""
        return measured(self.readings, self._digits)

    def check_fit(self) -> None:
        """Refuse if the readings run backwards or do not fit the dial."""
        measured(self.readings, self._digits)

    def during(self, first: date, last: date) -> list[Reading]:
        """List the readings of those days, both included."""
        start = bisect_left(self.readings, first, key=_BY_DATE)
        stop = bisect_right(self.readings, last, key=_BY_DATE)
        return self.readings[start:stop]

    def unread(self, day: date) -> list[str]:
        """List the meters in place that have no reading of that day."""
        read = {reading.meter for reading in self.during(day, day)}
        return [meter for meter in self.at(day) if meter not in read]

    def is_read(self, day: date) -> bool:
        """Tell whether every meter in place was read on that day."""
        if not self.during(day, day):
            return False
        return len(self.series) == 1 or not self.unread(day)

    @cached_property
    def read_days(self) -> list[date]:
        """The days on which every meter in place was read."""
        days = dict.fromkeys(reading.date for reading in self.readings)
        return [day for day in days if len(self.series) == 1 or self.is_read(day)]

    def not_read(self, day: date) -> Text:
        """Say what is lacking on a day that is not read."""
        if self.during(day, day) and self.unread(day):
            text = Msg("Meter {meter} was not read on {day}. Add its reading, estimate it, or mark it as removed.")
            return text(meter=[meter or "–" for meter in self.unread(day)], day=day)
        return Msg("There is no reading of {day}. Add it, or estimate it.", day=day)

    def between(self, start: date, end: date) -> tuple[Reading, ...]:
        """Return a period's readings. A meter taken out on its first day, or put in on its last, has no part in it."""
        if not self.is_read(start):
            raise refusal("from", self.not_read(start))
        if not self.is_read(end):
            raise refusal("to", self.not_read(end))
        if end <= start:
            raise refusal("to", READINGS_REVERSED)
        readings = paired(self.during(start, end))
        if not readings or readings[0].date != start or readings[-1].date != end:
            self.check_replacements(start, end)
            raise refusal("to", NOT_READ(day=end))
        return tuple(readings)

    def above(self, old: Reading) -> Decimal:
        """Return the m³ by which the point now stands above an old reading, on that reading's date.

        If its meter has since turned out to be replaced by then, the count goes on with the one that followed.
        A reading that has nothing to be set against gives zero.
        """
        dials_now = {reading.meter: reading.m3 for reading in self.during(old.date, old.date)}
        meter, dial, m3 = old.meter, old.m3, Decimal(0)
        while meter not in dials_now:
            if meter not in self.followers or self.last_read(meter) > old.date:
                return Decimal(0)
            m3 += self._distance(dial, self.series[meter][-1].m3)
            meter = self.followers[meter]
            dial = self.series[meter][0].m3
        return m3 + self._distance(dial, dials_now[meter])

    def _distance(self, one_dial: Decimal, other_dial: Decimal) -> Decimal:
        """The m³ from one state of a dial to another, forwards or backwards, by the shorter way round."""
        m3 = rounding.whole(other_dial) - rounding.whole(one_dial)
        if self._digits and 2 * abs(m3) > 10**self._digits:
            return m3 - Decimal(10**self._digits).copy_sign(m3)
        return m3
