"""From readings to a period and a volume: replaced, parallel and rolled-over meters."""

from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal
from operator import attrgetter
from typing import NamedTuple

from gasdesk.base import rounding
from gasdesk.base.problems import Problem, Refused, refusal
from gasdesk.base.words import Msg
from gasdesk.billing.request import Reading

_NOTHING = Decimal(0)
_BY_DATE = attrgetter("date")


class Meter(NamedTuple):
    name: str
    readings: list[Reading]
    used: dict[date, Decimal]
    """m³ since its first reading, on each day that it was read."""
    rollovers: int

    @property
    def m3(self) -> Decimal:
        return self.used[self.readings[-1].date]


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

    def used_by(self, day: date) -> Decimal | None:
        """m³ since the start, if every meter then in place was read on that day."""
        total = _NOTHING
        for meter in self.meters:
            if day >= meter.readings[-1].date:
                total += meter.m3
            elif day in meter.used:
                total += meter.used[day]
            elif day > meter.readings[0].date:
                return None
        return total

    def known(self, sources: Iterable[str] | None = None) -> dict[date, Decimal]:
        """`used_by` for every day that has it, in date order."""
        days = {r.date for meter in self.meters for r in meter.readings if sources is None or r.source in sources}
        return {day: used for day in sorted(days) if (used := self.used_by(day)) is not None}

    def unmetered(self) -> list[tuple[date, date]]:
        """Spans between the removal of one meter and the first reading of the next."""
        gaps, reached = [], self.start
        for meter in self.meters:
            if meter.readings[0].date > reached:
                gaps.append((reached, meter.readings[0].date))
            reached = max(reached, meter.readings[-1].date)
        return gaps


def measure(readings: Sequence[Reading], dial_digits: int | None = None) -> Usage:
    if len(readings) < 2:
        raise refusal("readings", Msg("Give two meter readings, each with its date."), missing=True)
    by_meter: dict[str, list[Reading]] = {}
    for reading in sorted(readings, key=_BY_DATE):
        by_meter.setdefault(reading.meter, []).append(reading)
    faults: list[tuple[Reading, str, Msg]] = []
    meters = [_meter(name, rows, dial_digits, faults) for name, rows in by_meter.items()]
    if faults:
        index = {id(reading): place for place, reading in enumerate(readings)}
        raise Refused(*(Problem(f"readings[{index[id(reading)]}].{key}", text) for reading, key, text in faults))
    end, m3 = date.min, _NOTHING
    for meter in meters:
        end, m3 = max(end, meter.readings[-1].date), m3 + meter.m3
    return Usage(meters[0].readings[0].date, end, m3, meters)


def _meter(name: str, rows: list[Reading], digits: int | None, faults: list[tuple[Reading, str, Msg]]) -> Meter:
    if len(rows) == 1:
        text = Msg("Meter “{meter}” has one reading only. Give its first and its last.", meter=name)
        faults.append((rows[0], "meter", text))
    used: dict[date, Decimal] = {}
    total, rollovers, before, earlier = _NOTHING, 0, rounding.whole(rows[0].m3), rows[0].date
    for row in rows:
        dial = rounding.whole(row.m3)
        if digits and row.m3 >= 10**digits:
            text = Msg("{m3} m³ does not fit a dial of {digits} digits. Check both.", m3=row.m3, digits=digits)
            faults.append((row, "m3", text))
        elif row.date in used:
            if dial != before or (len(used) == 1 and row is rows[-1]):
                text = Msg("Two readings of one meter are dated {day}. Give each its own day.", day=row.date)
                faults.append((row, "date", text))
        elif dial < before and digits:
            total, rollovers = total + 10**digits, rollovers + 1
        elif dial < before:
            text = Msg(
                "The reading of {day} ({m3} m³) is below that of {earlier} ({before} m³). Check both. "
                "If the meter was replaced or its dial passed zero, give its number or its digits."
            )
            faults.append((row, "m3", text(day=row.date, m3=dial, earlier=earlier, before=before)))
        total += dial - before
        used[row.date], before, earlier = total, dial, row.date
    return Meter(name, rows, used, rollovers)
