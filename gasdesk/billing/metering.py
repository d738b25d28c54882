"""From readings to a period and a volume: replaced, parallel and rolled-over meters."""

from collections.abc import Container, Sequence
from datetime import date, timedelta
from decimal import Decimal
from operator import attrgetter
from typing import NamedTuple

from gasdesk.base import rounding
from gasdesk.base.days import DAY
from gasdesk.base.problems import Problem, Refused, refusal
from gasdesk.base.words import Msg
from gasdesk.billing.request import SOURCES, Reading

_NOTHING = Decimal(0)
_BY_DATE = attrgetter("date")
_SHIFTS = {"readings": (timedelta(), timedelta()), "period": (timedelta(), DAY), "day_ends": (DAY, DAY)}

_BACKWARDS = Msg(
    "The reading of {day} ({m3} m³) is below that of {earlier} ({before} m³). Check both. "
    "If the meter was replaced or its dial passed zero, give its number or its digits."
)
_NO_ROLLOVER = Msg(
    "The reading of {day} ({m3} m³) is below that of {earlier} ({before} m³), and the dial cannot have gone round "
    "that far. Check both. If the meter was replaced, give its number."
)

Fault = tuple[Reading, str, Msg]


class Meter(NamedTuple):
    name: str
    readings: list[Reading]
    """As they were given, but for estimates that gave way."""
    days: list[date]
    """The day that each reading opens."""
    used: dict[date, Decimal]
    """m³ since its first reading, by each of those days."""
    rollovers: int
    lowered: Decimal = _NOTHING
    """m³ by which its opening estimate gave way to a real reading."""

    @property
    def m3(self) -> Decimal:
        return self.used[self.days[-1]]


class Usage(NamedTuple):
    start: date
    end: date
    m3: Decimal
    meters: list[Meter]

    @property
    def days(self) -> int:
        return (self.end - self.start).days

    @property
    def estimated(self) -> bool:
        return "estimate" in [meter.readings[end].source for meter in self.meters for end in (0, -1)]

    def read_on(self, day: date) -> date:
        """The date given for the reading that opens that day."""
        return next(meter.readings[meter.days.index(day)].date for meter in self.meters if day in meter.used)

    def used_by(self, day: date) -> Decimal | None:
        """m³ since the start, if every meter then in place was read as that day began."""
        total = _NOTHING
        for meter in self.meters:
            if day >= meter.days[-1]:
                total += meter.m3
            elif day in meter.used:
                total += meter.used[day]
            elif day > meter.days[0]:
                return None
        return total

    def known(self, sources: Container[str] = SOURCES) -> dict[date, Decimal]:
        """`used_by` for every day that has it, in date order."""
        read = (pair for meter in self.meters for pair in zip(meter.readings, meter.days, strict=True))
        days = {day for reading, day in read if reading.source in sources}
        return {day: used for day in sorted(days) if (used := self.used_by(day)) is not None}

    def unmetered(self) -> list[tuple[date, date]]:
        """Spans between the removal of one meter and the first reading of the next."""
        gaps, reached = [], self.start
        for meter in self.meters:
            if meter.days[0] > reached:
                gaps.append((reached, meter.days[0]))
            reached = max(reached, meter.days[-1])
        return gaps


def shifts(dates_are: str) -> tuple[timedelta, timedelta]:
    """From the date of the opening reading, and of any later one, to the day that it opens."""
    return _SHIFTS[dates_are]


def measure(readings: Sequence[Reading], dial_digits: int | None = None, dates_are: str = "readings") -> Usage:
    if len(readings) < 2:
        raise refusal("readings", Msg("Give two meter readings, each with its date."), missing=True)
    by_meter: dict[str, list[Reading]] = {}
    in_order = sorted(readings, key=_BY_DATE)
    for reading in in_order:
        by_meter.setdefault(reading.meter, []).append(reading)
    faults: list[Fault] = []
    meters = [
        _meter(name, rows, _days_opened(rows, in_order[0].date, dates_are), dial_digits, faults)
        for name, rows in by_meter.items()
    ]
    if faults:
        index = {id(reading): place for place, reading in enumerate(readings)}
        raise Refused(*(Problem(f"readings[{index[id(reading)]}].{key}", text) for reading, key, text in faults))
    end, m3 = date.min, _NOTHING
    for meter in meters:
        end, m3 = max(end, meter.days[-1]), m3 + meter.m3
    return Usage(meters[0].days[0], end, m3, meters)


def _days_opened(rows: list[Reading], first: date, dates_are: str) -> list[date]:
    if dates_are == "readings":
        return list(map(_BY_DATE, rows))
    opening, later = _SHIFTS[dates_are]
    days = [row.date + (opening if row.date == first else later) for row in rows]
    if dates_are == "period" and len(rows) > 1 and rows[-1].date == first:
        days[-1] += DAY  # a period of one day
    return days


def moved(before: Decimal, after: Decimal, digits: int | None) -> Decimal | None:
    """m³ from one state of a dial to the next. None if it ran backwards, or would have passed half its range."""
    if after >= before:
        return after - before
    if digits and 2 * (step := after + 10**digits - before) < 10**digits:
        return Decimal(step)
    return None


def _given_way(dial: Decimal, floor: Decimal | None, real: Decimal, digits: int | None) -> Decimal:
    """An estimate, between the reading before it and the next real one."""
    if floor is None:
        return real if moved(dial, real, digits) is None else dial
    step, room = moved(floor, dial, digits), moved(floor, real, digits)
    if room is None:  # the real one is wrong itself, and is to be blamed
        return floor if moved(dial, real, digits) is None else dial
    return real if step is not None and step > room else dial


def fitted(rows: Sequence[Reading], digits: int | None, *, lift: bool = False) -> list[Reading]:
    """One meter's readings, each estimate giving way to a later real one. With `lift`, to an earlier one too."""
    found = list(rows)
    for at, row in enumerate(rows):
        if row.source != "estimate":
            continue
        dial, floor = rounding.whole(row.m3), rounding.whole(found[at - 1].m3) if at else None
        if lift and floor is not None and moved(floor, dial, digits) is None:
            dial = floor
        if real := next((later for later in rows[at:] if later.source != "estimate"), None):
            dial = _given_way(dial, floor, rounding.whole(real.m3), digits)
        if dial != rounding.whole(row.m3):
            found[at] = row.but(m3=dial)
    return found


def _meter(name: str, rows: list[Reading], days: list[date], digits: int | None, faults: list[Fault]) -> Meter:
    if len(rows) == 1:
        text = Msg("Meter “{meter}” has one reading only. Give its first and its last.", meter=name)
        faults.append((rows[0], "meter", text))
    used: dict[date, Decimal] = {}
    fit = fitted(rows, digits)
    total, rollovers, before, earlier = _NOTHING, 0, rounding.whole(fit[0].m3), rows[0].date
    for row, taken, day in zip(rows, fit, days, strict=True):
        dial = rounding.whole(taken.m3)
        if digits and row.m3 >= 10**digits:
            text = Msg("{m3} m³ does not fit a dial of {digits} digits. Check both.", m3=row.m3, digits=digits)
            faults.append((row, "m3", text))
        elif day in used:
            if dial != before or (len(used) == 1 and row is rows[-1]):
                text = Msg("Two readings of one meter are dated {day}. Give each its own day.", day=row.date)
                faults.append((row, "date", text))
        elif dial < before and digits and moved(before, dial, digits):
            total, rollovers = total + 10**digits, rollovers + 1
        elif dial < before:
            text = _NO_ROLLOVER if digits else _BACKWARDS
            faults.append((row, "m3", text(day=row.date, m3=dial, earlier=earlier, before=before)))
        total += dial - before
        used[day], before, earlier = total, dial, row.date
    if fit[0] is rows[0]:
        return Meter(name, fit, days, used, rollovers)
    return Meter(name, fit, days, used, rollovers, rounding.whole(rows[0].m3) - fit[0].m3)
