"""Of a meter's readings that cannot all be right, the ones to keep."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import NamedTuple

from gasdesk.points.dial_steps import SLACK_M3, Dial, Mark, days_between

LONGEST_BAD_RUN = 60
"""This many readings in a row can be found wrong between two right ones."""

# Each way of choosing readings is given a score.
_WORTH_OF_A_READING = Decimal(1000)
_COST_OF_AN_IMPOSSIBLE_STEP = Decimal(2500)
_HIGHEST_COST_OF_AN_ODD_STEP = Decimal(250)
_COST_OF_A_LATER_START = Decimal("0.000001")


class _Chain(NamedTuple):
    """The best choice of marks that ends on a given one."""

    score: Decimal
    previous: int | None
    """The index of the mark that is kept before that one, or None if it is the first."""


def best_fit(marks: Sequence[Mark], dial: Dial) -> list[Mark]:
    """Choose the most marks that fit each other and all the stored ones; then the most even; then the earliest.

    The best chain that ends on each mark is built from those that end before it. No chain may skip a stored mark.
    """
    chains: dict[int, _Chain] = {}
    last_stored: int | None = None
    for index, mark in enumerate(marks):
        ways = _ways_to(index, marks, dial, chains, last_stored)
        if ways:
            best = max(ways, key=lambda way: way.score)
            chains[index] = _Chain(best.score + _WORTH_OF_A_READING, best.previous)
        if not mark.is_new:
            last_stored = index

    endings = [index for index in chains if last_stored is None or index >= last_stored]
    best_ending = max(endings, key=lambda index: chains[index].score)
    return [marks[index] for index in _followed_back(chains, best_ending)]


def _ways_to(
    index: int, marks: Sequence[Mark], dial: Dial, chains: Mapping[int, _Chain], last_stored: int | None
) -> list[_Chain]:
    """The chains that the mark at `index` can start or continue. On equal scores, the first listed is preferred."""
    ways = []
    if last_stored is None:
        ways.append(_Chain(-index * _COST_OF_A_LATER_START, previous=None))
    for previous in _within_reach(index, last_stored):
        if previous not in chains:
            continue
        m3 = dial.step(marks[previous], marks[index])
        if m3 is not None:
            cost = _cost_of_step(m3, marks[previous], marks[index], dial)
            ways.append(_Chain(chains[previous].score - cost, previous))
    return ways


def _within_reach(index: int, last_stored: int | None) -> list[int]:
    """The indexes that may be kept just before this one: the last stored mark, and the recent new ones after it."""
    earliest = max(index - LONGEST_BAD_RUN, 0)
    if last_stored is None:
        return list(range(earliest, index))
    return [last_stored, *range(max(earliest, last_stored + 1), index)]


def _cost_of_step(m3: Decimal, earlier: Mark, later: Mark, dial: Dial) -> Decimal:
    """A step is odd if it more than doubles the dial, as an extra digit does, or is faster than the meter's wont."""
    pace = m3 / days_between(earlier, later)
    if pace > dial.most_a_day and (earlier.is_new or later.is_new):
        return _COST_OF_AN_IMPOSSIBLE_STEP
    too_large = max(m3 / (earlier.m3 + SLACK_M3) - 1, Decimal(0))
    too_fast = max(pace / dial.ordinary_a_day - 1, Decimal(0))
    return min((too_large + too_fast) * 10, _HIGHEST_COST_OF_AN_ODD_STEP)


def _followed_back(chains: Mapping[int, _Chain], ending: int) -> list[int]:
    """The indexes of the chain that ends there, from its first."""
    indexes = []
    index: int | None = ending
    while index is not None:
        indexes.append(index)
        index = chains[index].previous
    return indexes[::-1]
