"""Recognising a column of figures that counts use, where a meter's dial was expected. The limits are assumed."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from gasdesk.points.dial_steps import SLACK_M3

_LONGEST_RUN_DAYS = 31


class _State(NamedTuple):
    day: date
    m3: Decimal


def starts_anew(states: Sequence[tuple[date, Decimal]]) -> bool:
    """Are these days and m³ those of a counter that is reset each day or month, as in 0, 4, 9, 0, 5, 8?

    Its first and last runs may be cut short, so half of the others are enough.
    """
    runs = _runs([_State(day, m3) for day, m3 in states])
    whole_runs = [run for run, next_run in pairwise(runs) if _counts_use(run) and _starts_near_zero(next_run)]
    return len(whole_runs) >= 1 and 2 * len(whole_runs) >= len(runs) - 2


def looks_like_use(states: Sequence[Decimal]) -> bool:
    """Do these figures fall too often for a dial, as each month's use does in 310, 250, 180?"""
    falls = sum(later < earlier for earlier, later in pairwise(states))
    always_falls = falls >= 2 and falls == len(states) - 1
    often_falls = falls >= 3 and falls * 3 >= len(states)
    return always_falls or often_falls


def _runs(states: Sequence[_State]) -> list[list[_State]]:
    """Cut the states wherever they fall to under a quarter."""
    runs = [list(states[:1])]
    for earlier, later in pairwise(states):
        if later.m3 * 4 < earlier.m3:
            runs.append([])
        runs[-1].append(later)
    return runs


def _starts_near_zero(run: Sequence[_State]) -> bool:
    return run[0].m3 * 2 < SLACK_M3


def _counts_use(run: Sequence[_State]) -> bool:
    """Does the run climb from nothing for a day or a month? A dial that dipped leaps back instead."""
    days = (run[-1].day - run[0].day).days
    top = max(state.m3 for state in run)
    if days > _LONGEST_RUN_DAYS or not _starts_near_zero(run) or run[0].m3 * 4 >= top:
        return False
    climbs_by_degrees = run[1].m3 * 10 < top * 9
    is_one_days_use = days == 0 and top < SLACK_M3
    return climbs_by_degrees or is_one_days_use
