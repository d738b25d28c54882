"""One invoice split between two people, by the day on which the second moved in and the dial that morning."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from gasdesk.base import rounding
from gasdesk.base.days import DAY
from gasdesk.base.field_types import Day
from gasdesk.base.problems import refusal
from gasdesk.base.validation import Record
from gasdesk.base.words import Msg
from gasdesk.billing.request import Dial
from gasdesk.household.home import Home
from gasdesk.household.readings import as_the_homes
from gasdesk.points.difference import PastBill


class MovingIn(Record):
    """The second person's first day, and the dial that morning."""

    day: Day
    m3: Dial


class Share(NamedTuple):
    """One person's part. `end` is the day after her last."""

    start: date
    end: date
    m3: Decimal
    for_gas: Decimal
    """Her part of the lines that go by the kWh, gross."""
    gross: Decimal

    @property
    def days(self) -> int:
        """How many are hers."""
        return (self.end - self.start).days

    @property
    def for_days(self) -> Decimal:
        """Her part of the other lines, gross."""
        return self.gross - self.for_gas


class Split(NamedTuple):
    """The two shares add up to the invoice."""

    bill: PastBill
    dial: Decimal
    first: Share
    second: Share


def split(home: Home, moving_in: MovingIn) -> Split:
    """Split the invoice that holds the day. Lines by the kWh go by each person's m³, and the rest by her days."""
    day, dial = moving_in.day, rounding.whole(moving_in.m3)
    bill = _bill_holding(home, day)
    first_m3 = _used_before(home, bill, dial)
    share_of_days = Decimal((day - bill.start).days) / (bill.end - bill.start).days
    share_of_gas = first_m3 / bill.m3 if bill.m3 else share_of_days

    for_gas = bill.for_gas * share_of_gas
    gross = rounding.grosz(for_gas + (bill.gross - bill.for_gas) * share_of_days)
    first = Share(bill.start, day, first_m3, rounding.grosz(for_gas), gross)
    rest_for_gas = rounding.grosz(bill.for_gas) - first.for_gas
    return Split(bill, dial, first, Share(day, bill.end, bill.m3 - first_m3, rest_for_gas, bill.gross - gross))


def _bill_holding(home: Home, day: date) -> PastBill:
    bills = home.bills_between(day, day + DAY)
    if not bills:
        raise refusal("day", Msg("No invoice of {home} holds {day}. Add it first.", home=home.name, day=day))
    bill = bills[0]
    if day == bill.start:
        raise refusal("day", Msg("The invoice begins on this day, so all of it is the second person's."))
    if not bill.lines:
        raise refusal("day", Msg("This invoice has only its total, and no rates to divide it by. Choose its seller."))
    return bill


def _used_before(home: Home, bill: PastBill, dial: Decimal) -> Decimal:
    """The m³ from the bill's opening reading to that dial."""
    point = home.point
    invoice = next((kept.printed for kept in home.kept if kept.start == bill.start), None)
    if invoice:
        readings = as_the_homes(point, invoice, known=())
    else:
        readings = list(point.meters.between(point.read_on(bill.start), point.read_on(bill.end)))
    if len({reading.meter for reading in readings}) != 1:
        raise refusal("m3", Msg("Only an invoice with the readings of one meter can be split by a reading."))
    opening, closing = rounding.whole(readings[0].m3), rounding.whole(readings[-1].m3)
    used, metered = dial - opening, closing - opening
    if metered < 0:  # The dial has passed zero.
        whole_dial = 10 ** len(str(opening))
        used, metered = used + whole_dial if dial <= closing else used, metered + whole_dial
    if not 0 <= used <= min(metered, bill.m3):
        text = Msg("The invoice runs from {first} to {last} m³, so the reading must lie between them.")
        raise refusal("m3", text(first=opening, last=closing))
    return used
