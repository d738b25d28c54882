"""Today's reading: what has been used since the last invoice, and whether the typed figure is a slip."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date
from decimal import Decimal

from gasdesk.base.days import add_months
from gasdesk.base.problems import Refused, refusal
from gasdesk.base.words import Msg
from gasdesk.billing.request import Reading
from gasdesk.household.home import Home
from gasdesk.household.months import cost_of_read_days
from gasdesk.points.difference import PastBill
from gasdesk.points.forecast import expected_use
from gasdesk.points.point import Point
from gasdesk.points.readings import check_readings
from gasdesk.points.season import for_planning
from gasdesk.points.slips import Slip, slip_in
from gasdesk.points.usual_use import SLACK_M3, TIMES_MORE


def todays_reading(home: Home, m3: Decimal) -> Reading:
    """Return the reading of the meter that is in place."""
    return Reading(date=home.today, m3=m3, meter=home.point.meters.latest_on(home.today), source="customer")


def slip_in_reading(home: Home, reading: Reading) -> Slip | None:
    """Say if a reading is far above what the home would have used. Refuse one that does not fit the others at all."""
    before = home.point.reading_before(reading)
    if before and before.source != "estimate" and reading.m3 < before.m3 and not home.point.details.dial_digits:
        text = Msg("The meter stood higher on {day}, at {m3} m³. Check the reading.", day=before.date, m3=before.m3)
        raise refusal("m3", text)
    slip = slip_in(reading.m3, reading.date, before)
    if slip is None and before:
        slip = slip_in(reading.m3, reading.date, before, _most_to_expect(home, before.date, reading.date))
    if slip is None:
        check_readings(home.point, home.point.with_readings([reading]), "m3")
    return slip


def check_possible(point: Point, reading: Reading) -> None:
    """Refuse a home's reading that no connection could have reached, as one with the red digits is."""
    slip = slip_in(reading.m3, reading.date, point.reading_before(reading))
    if slip:
        raise refusal("m3", slip.text, detail=slip)


def check_not_invoiced(home: Home, to_delete: Sequence[Reading], to_store: Sequence[Reading]) -> None:
    """Refuse to delete or overwrite an invoice's reading, which is mended on the invoice."""
    invoiced = home.invoiced_readings
    for reading in (*to_delete, *to_store):
        known = invoiced.get((reading.date, reading.meter))
        is_only_a_copy = reading in home.stored.point.readings
        if known and not is_only_a_copy and (reading in to_delete or reading.m3 != known.m3):
            text = Msg("The reading of {day} is on an invoice. Mend or remove that invoice instead.", day=reading.date)
            raise refusal("date", text)


def _most_to_expect(home: Home, start: date, end: date) -> Decimal | None:
    """Three times the forecast, as for a supplier's bills. None if nothing tells what to expect."""
    if end <= add_months(start, 12):
        with suppress(Refused):
            context = for_planning(home.context, end)
            expected = expected_use(context, context.point.history(end), start, end).m3
            return max(expected * TIMES_MORE, expected + SLACK_M3)
    return None


def used_lately(home: Home, typed: Reading | None = None) -> PastBill | None:
    """Work out the days from the last invoice to the last reading, or to one that is being typed.

    A home without invoices counts from the reading before the last.
    """
    context = home.context
    if typed:
        context = replace(context, point=context.point.with_readings([typed]))
    read_days = context.point.meters.read_days
    if len(read_days) < 2:
        return None
    start = home.recent_bills[-1].end if home.recent_bills else context.point.day_opened(read_days[-2])
    end = context.point.day_opened(read_days[-1])
    return cost_of_read_days(home, for_planning(context, home.today), start, end) if start < end else None
