"""Telling a dial that fell for good, as after a swap of the meter, from one wrong reading."""

from collections.abc import Sequence
from decimal import Decimal
from itertools import pairwise

from gasdesk.points.dial_steps import TIMES_FASTER, Dial, Mark, pace_between

_LEAP = Decimal("0.8")
"""A single step that covers this share of a fall is a leap."""


def first_lasting_drop(marks: Sequence[Mark], dial: Dial) -> int | None:
    """The index of the first new mark from which the dial stays lower, or None if there is none."""
    for index in range(1, len(marks)):
        this_and_next_are_new = all(mark.is_new for mark in marks[index : index + 2])
        if not this_and_next_are_new or dial.can_follow(marks[index - 1], marks[index]):
            continue
        before = marks[:index]
        after = marks[index:]
        if _is_dip(before, after) or _is_spike(before, after):
            continue
        if _starts_like_a_new_meter(before[-1], after[0], dial) or _stays_low(before, after):
            return index
    return None


def _is_dip(before: Sequence[Mark], after: Sequence[Mark]) -> bool:
    """Does the dial get back in one leap, as in 1200, 121, 1220?"""
    top = before[-1]
    fall = top.m3 - after[0].m3
    for earlier, later in pairwise(after):
        if later.m3 >= top.m3:
            return later.m3 - earlier.m3 >= fall * _LEAP
    return False


def _is_spike(before: Sequence[Mark], after: Sequence[Mark]) -> bool:
    """Did a new reading reach the top in one leap, far faster than the dial goes on, as in 1200, 12100, 1220?"""
    low = after[0]
    fall = before[-1].m3 - low.m3
    pace_afterwards = pace_between(low, after[1]) if len(after) > 1 else Decimal(0)
    for earlier, later in reversed(list(pairwise(before))):
        if earlier.m3 <= low.m3:
            is_leap = later.m3 - earlier.m3 >= fall * _LEAP
            return is_leap and later.is_new and pace_between(earlier, later) > TIMES_FASTER * pace_afterwards
    return False


def _starts_like_a_new_meter(top: Mark, low: Mark, dial: Dial) -> bool:
    """Did the dial fall by over half, to what a meter put in at zero could show by now?"""
    return low.m3 * 2 < top.m3 and dial.can_deliver(low.m3, top, low)


def _stays_low(before: Sequence[Mark], after: Sequence[Mark]) -> bool:
    """Are two marks after the fall below two before it, so that no single wrong reading explains it?"""
    return len(before) > 1 and len(after) > 1 and after[1].m3 < before[-2].m3
