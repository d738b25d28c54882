"""Replacing a meter: the readings that a swap stores, and those that pass to the new meter."""

import re
from collections.abc import Container, Sequence
from datetime import date
from decimal import Decimal
from itertools import count
from typing import NamedTuple

from gasdesk.base.field_types import Day, Name
from gasdesk.base.problems import refusal
from gasdesk.base.validation import Record
from gasdesk.base.words import Msg
from gasdesk.billing.request import Dial, Reading
from gasdesk.points.meters import Meters


class Replacement(Record):
    """A swap as a person gives it."""

    date: Day
    last_m3: Dial
    meter: Name
    first_m3: Dial
    old_meter: Name | None = None


class Swap(NamedTuple):
    """What recording a replacement changes in the point."""

    old_meter: str
    to_store: list[Reading]
    to_delete: list[Reading]


def stand_in_name(old_meter: str, taken: Container[str]) -> str:
    """Make a name, such as `G41 (2)`, for a new meter whose number is not known yet."""
    names = (f"{old_meter} ({number})".strip() for number in count(2))
    return next(name for name in names if name not in taken)


def is_stand_in(meter: str) -> bool:
    """Tell whether the name is one that `stand_in_name` makes."""
    return bool(re.search(r"\(\d+\)$", meter))


def swap_for(meters: Meters, replacement: Replacement) -> Swap:
    """Work out what the replacement changes. The new meter may have later readings already."""
    _check_new_meter(meters, replacement)
    stand_ins = _stand_in_readings(meters, replacement)
    old_meter = _old_meter(meters, replacement, not_these={reading.meter for reading in stand_ins})
    _check_not_new_that_day(meters, old_meter, replacement.date)
    old_estimates = _later_estimates(meters, old_meter, replacement)

    renamed = [reading.but(meter=replacement.meter) for reading in stand_ins]
    new_readings = {reading.date: reading for reading in (*renamed, *meters.series.get(replacement.meter, ()))}
    passed_on = [
        _on_new_meter(estimate, replacement, list(new_readings.values()))
        for estimate in old_estimates
        if estimate.date not in new_readings
    ]
    to_store = [
        Reading(date=replacement.date, m3=replacement.last_m3, meter=old_meter),
        Reading(date=replacement.date, m3=replacement.first_m3, meter=replacement.meter),
        *(reading for reading in new_readings.values() if reading.date > replacement.date),
        *passed_on,
    ]
    return Swap(old_meter, to_store, to_delete=[*old_estimates, *stand_ins])


def _check_new_meter(meters: Meters, replacement: Replacement) -> None:
    in_use_before = replacement.meter in meters.series and meters.first_read(replacement.meter) < replacement.date
    if not replacement.meter or in_use_before:
        raise refusal("meter", Msg("Give the new meter's number, which must differ from the old ones."))


def _stand_in_readings(meters: Meters, replacement: Replacement) -> list[Reading]:
    """The new meter's readings that were imported under a stand-in name, before its number was known."""
    later_meters = [
        meter for meter in meters.series if meter != replacement.meter and meters.first_read(meter) >= replacement.date
    ]
    if not later_meters or not is_stand_in(later_meters[0]):
        return []
    stand_in = later_meters[0]
    if replacement.meter in meters.series and meters.first_read(replacement.meter) < meters.first_read(stand_in):
        return []  # The stand-in is of a still later meter.
    return meters.series[stand_in]


def _old_meter(meters: Meters, replacement: Replacement, not_these: Container[str]) -> str:
    """The meter that is replaced: the one that a person named, or else the only one that it can be."""
    known = [
        meter
        for meter in meters.series
        if meter != replacement.meter and meter not in not_these and meters.first_read(meter) <= replacement.date
    ]
    if replacement.old_meter is not None and replacement.old_meter in known:
        return replacement.old_meter
    candidates = _replaceable(meters, replacement, known)
    if replacement.old_meter is not None or len(candidates) > 1:
        raise refusal("old_meter", Msg("Say which meter was replaced: {known}.", known=candidates or known))
    return max(candidates or known, key=meters.last_read, default="")


def _replaceable(meters: Meters, replacement: Replacement, known: Sequence[str]) -> list[str]:
    """The meter that the new one is already taken to follow, or else those in place on the day."""
    followed = [meter for meter in known if meters.followers.get(meter) == replacement.meter]
    return followed or [meter for meter in meters.after(replacement.date) if meter in known]


def _check_not_new_that_day(meters: Meters, old_meter: str, day: date) -> None:
    """A meter has one reading a day, so it cannot be put in and taken out on the same one."""
    if old_meter in meters.followers.values() and meters.first_read(old_meter) == day:
        text = Msg("Meter {meter} was put in on that very day. Check the date, or mend that meter's readings.")
        raise refusal("date", text(meter=old_meter))


def _later_estimates(meters: Meters, old_meter: str, replacement: Replacement) -> list[Reading]:
    """The old meter's estimates after the swap. A real reading after it shows that a date is wrong."""
    later = [reading for reading in meters.series.get(old_meter, ()) if reading.date > replacement.date]
    real = [reading for reading in later if reading.source != "estimate"]
    if real:
        raise refusal("date", Msg("The old meter has a later reading, of {day}. Check the dates.", day=real[0].date))
    return later


def _on_new_meter(estimate: Reading, replacement: Replacement, new_readings: Sequence[Reading]) -> Reading:
    """The same estimated use on the new meter's dial, kept between that meter's own readings."""
    dial = replacement.first_m3 + estimate.m3 - replacement.last_m3
    earlier = [reading.m3 for reading in new_readings if reading.date < estimate.date]
    later = [reading.m3 for reading in new_readings if reading.date > estimate.date]
    floor = max(earlier, default=replacement.first_m3)
    ceiling = min(later, default=Decimal("Infinity"))
    return estimate.but(meter=replacement.meter, m3=min(max(dial, floor), ceiling))
