"""Whether a reading may be stored: which meter it is of, and whether it fits that meter's others."""

from collections import Counter
from collections.abc import Sequence
from datetime import date

from gasdesk.base.days import DAY
from gasdesk.base.problems import Refused, refusal
from gasdesk.base.words import Msg, Text
from gasdesk.billing.metering import measure
from gasdesk.billing.request import Reading
from gasdesk.points.point import Point


def on_its_meter(point: Point, reading: Reading) -> Reading:
    """Return the reading under the name that its meter has in the point.

    A reading that names no meter is of the one in place. The point's own meter number stands for readings with none.
    """
    meters = point.meters
    if reading.meter:
        is_unnamed_meter = reading.meter == point.details.meter and reading.meter not in meters.series
        return reading.but(meter="") if is_unnamed_meter and "" in meters.series else reading
    side_by_side = meters.side_by_side(reading.date)
    if not side_by_side:
        return reading.but(meter=meters.latest_on(reading.date))
    if "" not in side_by_side:
        raise refusal("meter", Msg("Say which meter was read: {known}.", known=side_by_side), missing=True)
    return reading


def check_not_taken(point: Point, reading: Reading, replacing: Reading | None) -> None:
    """Refuse a reading that would overwrite another in silence. A real reading may take an estimate's place."""
    for stored in point.meters.series.get(reading.meter, ()):
        gives_way = stored.source == "estimate" and reading.source != "estimate"
        if stored.date == reading.date and stored not in (replacing, reading) and not gives_way:
            text = Msg("This meter already has {m3} m³ on {day}. Change that reading instead.")
            raise refusal("date", text(m3=stored.m3, day=stored.date))


def _faults_in(readings: Sequence[Reading], digits: int | None) -> list[Text]:
    """Say which readings run backwards or do not fit the dial."""
    if not readings:
        return []
    # Measuring needs two readings of each meter, so a lone one is repeated on the next day.
    counts = Counter(reading.meter for reading in readings)
    repeated = [reading.but(date=reading.date + DAY) for reading in readings if counts[reading.meter] == 1]
    try:
        measure([*readings, *repeated], digits)
    except Refused as refused:
        return [problem.text for problem in refused.problems]
    return []


def _faults(point: Point) -> list[Text]:
    """Real readings are judged first and alone, so that an estimate is never the reason to refuse one."""
    readings, digits = point.meters.readings, point.details.dial_digits
    real = [reading for reading in readings if reading.source != "estimate"]
    faults = _faults_in(real, digits)
    if not faults and len(real) < len(readings):
        return _faults_in(readings, digits)
    return faults


def check_readings(before: Point, after: Point, field: str) -> None:
    """Refuse a change after which the readings do not fit together. An old fault does not stop another's mending."""
    if before.readings == after.readings and before.details.dial_digits == after.details.dial_digits:
        return
    faults = _faults(after)
    if faults:
        old_faults = {str(fault) for fault in _faults(before)}
        new_faults = [fault for fault in faults if str(fault) not in old_faults]
        if new_faults:
            raise refusal(field, new_faults[0])
    _check_new_estimates(before, after, field)


def _check_new_estimates(before: Point, after: Point, field: str) -> None:
    """A stored estimate gives way to a real reading. A new one that would have to is a slip."""
    as_billed = {(reading.date, reading.meter): reading.m3 for reading in after.meters.readings}
    for reading in after.readings:
        gives_way = as_billed[reading.date, reading.meter] != reading.m3
        if reading.source == "estimate" and gives_way and reading not in before.readings:
            text = Msg("An estimate of {m3} m³ on {day} does not lie between the meter's other readings. Check it.")
            raise refusal(field, text(m3=reading.m3, day=reading.date))


def first_estimate_before(point: Point, day: date) -> date:
    """Return the date from which estimates lead up to that day, or the day itself if a real reading comes just before.

    A reading of that day can change all those estimates, since they give way to it.
    """
    earliest = day
    for series in point.meters.series.values():
        for reading in reversed(series):
            if reading.date >= day:
                continue
            if reading.source != "estimate":
                break
            earliest = min(earliest, reading.date)
    return earliest
