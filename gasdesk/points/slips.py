"""Readings that a person has typed with the meter's red digits, which are litres and not m³."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from gasdesk.base.words import Joined, Msg, Text
from gasdesk.billing.request import Reading

MOST_M3_A_DAY = 300
"""A connection of 110 kWh/h gives no more, even of the leanest gas."""
MOST_ON_A_DIAL = 999_999
"""A home's meter has five black digits, and a large one six."""
RED_DIGITS = (3, 2, 1)


class Slip(NamedTuple):
    """A reading that is too high to be believed."""

    text: Text
    meant: Decimal | None
    """The same without its red digits, if that would fit."""
    impossible: bool
    """No meter could show it. Otherwise it is only far more than was expected."""


def slip_in(m3: Decimal, day: date, before: Reading | None, most_m3: Decimal | None = None) -> Slip | None:
    """Judge a reading by the one before it. More than `most_m3` since then is a slip.

    By default that is all that the connection could give.
    """
    if before is None:
        lowest, highest = Decimal(0), Decimal(MOST_ON_A_DIAL)
        text = Msg("A home's meter does not show as much as {m3} m³.", m3=m3)
    else:
        possible_m3 = Decimal(MOST_M3_A_DAY * max((day - before.date).days, 1))
        lowest, highest = before.m3 - 1, before.m3 + (possible_m3 if most_m3 is None else most_m3)
        text = Msg("That would be {used} m³ since {day}, which is far too much.", used=m3 - before.m3, day=before.date)
    if m3 <= highest:
        return None
    for digits in RED_DIGITS:
        meant = m3 // 10**digits
        if lowest < meant <= highest:
            return Slip(
                Joined(text, Msg("The red digits do not count. Is it {meant}?", meant=meant)), meant, most_m3 is None
            )
    return Slip(Joined(text, Msg("Check the reading, and type only the black digits.")), None, most_m3 is None)
