"""The check of a reading that the customer gave, against a later one taken to test it."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from gasdesk.base import rounding
from gasdesk.base.days import gas_hours
from gasdesk.base.problems import refusal
from gasdesk.base.words import Msg, Text, number
from gasdesk.billing.metering import moved
from gasdesk.billing.request import Reading
from gasdesk.points.context import PointContext
from gasdesk.points.point import Point
from gasdesk.points.worked_answer import Answer


class _Ruling(NamedTuple):
    """The dial that counts for the customer's day, and why."""

    dial: Decimal
    reason: Text


def check_reading(
    context: PointContext, day: date, checked_on: date, checked_m3: Decimal, most_m3_h: Decimal
) -> Answer:
    """Set the customer's reading on `day` against a later one, given the most that the appliances can draw."""
    given = _customers_reading(context.point, day)
    if checked_on < day:
        raise refusal("checked_on", Msg("The check reading cannot come before the customer's."))
    hours = gas_hours(day, checked_on)
    possible_m3 = rounding.whole(most_m3_h * hours)
    given_dial = rounding.whole(given.m3)
    ruling = _ruling(given_dial, rounding.whole(checked_m3), possible_m3, context.point.details.dial_digits)

    limit = Msg("At most {hours} h × {most} m³/h = {possible} m³ could be used in between.")
    working = [
        limit(hours=hours, most=most_m3_h, possible=possible_m3),
        context.cite(ruling.reason, "check_reading", day),
    ]
    corrected = ruling.dial != given_dial
    figures = {"reading": int(ruling.dial), "corrected": corrected}
    answer = Answer(Msg("Reading on {day}", day=day), f"{number(ruling.dial)} m³", figures, working)
    if corrected:
        answer.proposal = [given.but(m3=ruling.dial)]
    return answer


def _customers_reading(point: Point, day: date) -> Reading:
    for reading in point.readings:
        if reading.date == day and reading.source == "customer":
            return reading
    raise refusal("day", Msg("There is no customer's reading on {day}.", day=day))


def _ruling(given_dial: Decimal, checked_dial: Decimal, possible_m3: Decimal, digits: int | None) -> _Ruling:
    """The customer's reading stands only if the check is above it by no more than could be used in between."""
    used = moved(given_dial, checked_dial, digits)
    if used is None:
        dial = checked_dial
        text = Msg("The check, {check} m³, is below the customer's {theirs} m³, so it takes its place.")
    elif used > possible_m3:
        dial = checked_dial - possible_m3
        if dial < 0 and digits:
            dial += 10**digits  # Counting back passes the dial's zero.
        text = Msg("The check, {check} m³, is above {theirs} + {possible} m³, so the reading is {check} − {possible}.")
    else:
        dial = given_dial
        text = Msg("The check, {check} m³, is within {theirs} + {possible} m³, so the reading stands.")
    return _Ruling(dial, text(check=checked_dial, theirs=given_dial, possible=possible_m3))
