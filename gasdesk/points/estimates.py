"""Estimated readings, for a day on which a meter was not read or was faulty."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from gasdesk.base import rounding
from gasdesk.base.days import DAY
from gasdesk.base.jsontext import JsonObject
from gasdesk.base.problems import refusal
from gasdesk.base.words import Joined, Msg, Text, number
from gasdesk.billing.metering import moved
from gasdesk.billing.request import Reading
from gasdesk.billing.seasons import weight
from gasdesk.points.context import PointContext
from gasdesk.points.estimate_methods import EstimatedUse, estimated_use
from gasdesk.points.forecast import history_from
from gasdesk.points.meters import NOT_READ, READINGS_REVERSED, Meters
from gasdesk.points.worked_answer import Answer


class _MeterEstimate(NamedTuple):
    """One meter's estimated use, and the closing reading that it gives."""

    use: EstimatedUse
    closing: Reading


def estimate(context: PointContext, start: date, end: date, faulty: bool) -> Answer:
    """Estimate each meter's reading on `end`, when it is missing or the meter was faulty since that on `start`.

    Where every meter was really read and none was faulty, the estimate is shown but may not be stored.
    """
    meters = context.point.meters
    _check_period(meters, start, end)
    in_place = meters.before(end)
    to_estimate = in_place if faulty else _not_really_read(meters, end)

    estimates = []
    for meter in to_estimate or in_place:
        opening = _opening_reading(meters, meter, start, end)
        use = estimated_use(context, opening, end, faulty=faulty)
        estimates.append(_MeterEstimate(use, _reading_after(context, opening, use.m3, end)))

    answer = _answer(estimates, name_meters=len(in_place) > 1)
    if not to_estimate:
        text = Msg("The meter was read on {day}. An estimate replaces that only if the meter was faulty.", day=end)
        answer.obstacle = text
        answer.warnings.append(text)
    return answer


def _check_period(meters: Meters, start: date, end: date) -> None:
    if not meters.during(start, start):
        raise refusal("from", NOT_READ(day=start))
    if end <= start:
        raise refusal("to", READINGS_REVERSED)
    meters.check_replacements(start, end)
    if not meters.before(end):
        raise refusal("to", Msg("No meter is in place on {day}.", day=end))


def _not_really_read(meters: Meters, day: date) -> list[str]:
    """The meters in place that have no reading of that day, or only an estimate."""
    really_read = {reading.meter for reading in meters.during(day, day) if reading.source != "estimate"}
    return [meter for meter in meters.before(day) if meter not in really_read]


def _opening_reading(meters: Meters, meter: str, start: date, end: date) -> Reading:
    """The meter's reading on `start`, or its very first if it was put in during the period."""
    in_period = [reading for reading in meters.during(start, end - DAY) if reading.meter == meter]
    put_in_on = meters.first_read(meter)
    if not in_period or in_period[0].date not in (start, put_in_on):
        raise refusal("from", meters.not_read(start))
    return in_period[0]


def _answer(estimates: list[_MeterEstimate], *, name_meters: bool) -> Answer:
    total_m3 = Decimal(0)
    working: list[Text] = []
    readings = []
    for use, closing in estimates:
        total_m3 += use.m3
        readings.append(closing)
        result = Msg("The reading on {day} is then {dial} m³.", day=closing.date, dial=closing.m3)
        working.extend(use.working)
        working.append(Joined(f"{closing.meter}:", result) if name_meters else result)
    figures: JsonObject = {"m3": int(total_m3), "reading": int(readings[0].m3), "method": estimates[-1].use.method}
    if name_meters:
        figures["readings"] = {reading.meter: int(reading.m3) for reading in readings}
    return Answer(Msg("Estimated use"), f"{number(total_m3)} m³", figures, working, proposal=readings)


def missing_readings(context: PointContext, day: date) -> list[Reading]:
    """Estimate each meter that was not read on that day: between two of the customer's readings, or by the tariff."""
    meters = context.point.meters
    meters.check_replacements(date.min, day)
    estimates = []
    for meter in meters.before(day):
        so_far = [reading for reading in meters.during(date.min, day) if reading.meter == meter]
        opening = so_far[-1]
        if opening.date == day:
            continue
        m3 = _share_up_to_next_reading(context, opening, day)
        if m3 is None:
            m3 = estimated_use(context, opening, day, faulty=False).m3
        estimates.append(_reading_after(context, opening, m3, day))
    if not estimates:
        raise refusal("date", Msg("There is no earlier reading to estimate from. Add the reading of {day}.", day=day))
    return estimates


def _share_up_to_next_reading(context: PointContext, opening: Reading, day: date) -> Decimal | None:
    """The m³ used by that day, as its share of those up to the customer's next real reading, if she has one."""
    really_read = history_from(context, opening.date).of_meter(opening.meter).without_estimates()
    later = [reading for reading in really_read.readings if reading.date > day]
    if not later:
        return None
    closing = later[0]
    used = moved(rounding.whole(opening.m3), rounding.whole(closing.m3), context.point.details.dial_digits)
    days_so_far = weight(opening.date, day, context.profile)
    all_days = weight(opening.date, closing.date, context.profile)
    return rounding.share(used or Decimal(0), days_so_far, all_days)


def _reading_after(context: PointContext, opening: Reading, m3: Decimal, day: date) -> Reading:
    """The estimated reading once that much more gas has passed. A dial of known digits goes round."""
    dial = rounding.whole(opening.m3) + m3
    digits = context.point.details.dial_digits
    if digits:
        dial %= 10**digits
    return Reading(date=day, m3=dial, meter=opening.meter, source="estimate")
