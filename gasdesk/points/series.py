"""New readings of one meter, judged together and with those stored. The limits are assumed."""

from collections.abc import Collection, Sequence
from datetime import date
from decimal import Decimal
from itertools import pairwise
from statistics import median
from typing import NamedTuple

from gasdesk.base import rounding
from gasdesk.base.words import Joined, Msg, Text
from gasdesk.billing.metering import moved
from gasdesk.billing.request import Reading

TIMES_FASTER, SLACK_M3 = 5, 50
LONGEST_BAD_RUN = 60
"""Readings in a row that can be found wrong between two right ones."""
_LEAP = Decimal("0.8")
"""Of a fall, made good in one step."""
_ROW, _IMPOSSIBLE = 1000, 2500
"""The worth of keeping a reading, and the cost of a step that no connection could deliver."""

_BELOW = Msg("It is below the {m3} m³ of {day}.")
_ABOVE = Msg("It is above the {m3} m³ of {day}, which is later.")
_STORED = Msg("That one is stored: if it is the wrong one, mend it first.")


class Verdict(NamedTuple):
    kind: str
    """`doubt` is stored with a remark, and the rest are not: a `misfit`; a lasting `drop`, as after a swap; a drop that
    could be `either` that or a rollover; and a reading `after` one of those."""
    text: Text


class _Mark(NamedTuple):
    day: date
    m3: Decimal
    new: bool


def _days(a: _Mark, b: _Mark) -> int:
    return max((b.day - a.day).days, 1)


def _counts_use(run: Sequence[tuple[date, Decimal]]) -> bool:
    """It climbs from nothing for a day or a month. A dial that dipped leaps back instead."""
    days, start, top = (run[-1][0] - run[0][0]).days, run[0][1], max(m3 for _, m3 in run)
    climbs = start * 4 < top and (run[1][1] * 10 < top * 9 or (not days and top < SLACK_M3))
    return days <= 31 and start * 2 < SLACK_M3 and climbs


def starts_anew(states: Sequence[tuple[date, Decimal]]) -> bool:
    """Is it a counter of a day's or a month's use? Its first and last runs may be cut short."""
    runs = [list(states[:1])]
    for before, state in pairwise(states):
        if state[1] * 4 < before[1]:
            runs.append([])
        runs[-1].append(state)
    whole = sum(_counts_use(run) and following[0][1] * 2 < SLACK_M3 for run, following in pairwise(runs))
    return whole >= max((len(runs) - 2) / 2, 1)


def looks_like_use(states: Sequence[Decimal]) -> bool:
    falls = sum(after < before for before, after in pairwise(states))
    return falls >= 2 and (falls == len(states) - 1 or (falls >= 3 and falls * 3 >= len(states)))


class Series:
    def __init__(
        self,
        stored: Sequence[Reading],
        new: Sequence[Reading],
        digits: int | None,
        most_a_day: Decimal,
        rolled_over: Collection[date] = (),
    ) -> None:
        """Of real readings, one a day. `rolled_over` has the days by which the user says that the dial went round."""
        marks = {r.date: _Mark(r.date, rounding.whole(r.m3), rows is new) for rows in (stored, new) for r in rows}
        self._digits, self._rolled_over = digits, rolled_over
        self.verdicts: dict[date, Verdict] = {}
        for mark in (mark for mark in marks.values() if mark.new and digits and mark.m3 >= 10**digits):
            text = Msg("{m3} m³ does not fit a dial of {digits} digits. Check both.", m3=mark.m3, digits=digits)
            self.verdicts[mark.day] = Verdict("misfit", text)
        line = sorted(mark for mark in marks.values() if mark.day not in self.verdicts)
        self._paces = sorted((b.m3 - a.m3) / _days(a, b) for a, b in pairwise(line) if b.m3 >= a.m3)
        self._usual = median(self._paces) * TIMES_FASTER + 1 if len(self._paces) > 2 else None
        self._most = max(most_a_day, self._usual or 0)
        kept = line
        if not all(b.m3 >= a.m3 or not (a.new or b.new) for a, b in pairwise(line)):
            line = self._before_a_drop(line)
            self._blame(line, kept := self._best(line))
        self._doubt(kept)

    def _could_roll(self, a: _Mark, b: _Mark) -> Decimal | None:
        step = moved(a.m3, b.m3, self._digits)
        return step if step is not None and step <= self._most * _days(a, b) else None

    def _step(self, a: _Mark, b: _Mark) -> Decimal | None:
        """m³ from one to the other, if the second can follow the first."""
        if b.m3 >= a.m3 or not (a.new or b.new):
            return moved(a.m3, b.m3, self._digits) or Decimal(0)
        if b.day in self._rolled_over:
            return moved(a.m3, b.m3, self._digits)
        step = self._could_roll(a, b)
        pace = min(self._paces[-1] * 3 / 2, self._most) if self._paces else self._most / 10
        usual = b.m3 > 0 and (step or 0) <= pace * _days(a, b) + SLACK_M3  # a new meter starts at 0
        return step if usual or not b.new else None

    def _is_lasting(self, line: list[_Mark], at: int) -> bool:
        """Unlike a spike, which the dial reached in one leap, and a dip, which it leaves in one."""
        top, low = line[at - 1], line[at]
        fall, following = top.m3 - low.m3, line[at + 1 : at + 2]
        back = next((pair for pair in pairwise(line[at:]) if pair[1].m3 >= top.m3), None)
        if back and back[1].m3 - back[0].m3 >= fall * _LEAP:
            return False
        if leap := next((pair for pair in reversed(list(pairwise(line[:at]))) if pair[0].m3 <= low.m3), None):
            rise, after = leap[1].m3 - leap[0].m3, [(b.m3 - low.m3) / _days(low, b) for b in following]
            if rise >= fall * _LEAP and leap[1].new and rise / _days(*leap) > TIMES_FASTER * max(after, default=0):
                return False
        fresh = low.m3 * 2 < top.m3 and low.m3 <= self._most * _days(top, low)
        return fresh or (at > 1 and bool(following) and following[0].m3 < line[at - 2].m3)

    def _before_a_drop(self, line: list[_Mark]) -> list[_Mark]:
        for at, (top, low) in enumerate(pairwise(line), 1):
            if (
                all(mark.new for mark in line[at : at + 2])
                and self._step(top, low) is None
                and self._is_lasting(line, at)
            ):
                either = self._could_roll(top, low) is not None
                question = (
                    Msg("Was the meter replaced, or did its dial pass zero?")
                    if either
                    else Msg("Was the meter replaced?")
                )
                digits = Msg("If its dial passed zero, give the point's number of digits.")
                near_the_top = not self._digits and str(top.m3)[0] == "9"
                text = Joined(_BELOW(m3=top.m3, day=top.day), question, digits if near_the_top else "")
                self.verdicts[low.day] = Verdict("either" if either else "drop", text)
                waiting = Verdict("after", Msg("It follows the fall of {day}. Settle that first.", day=low.day))
                self.verdicts |= {mark.day: waiting for mark in line[at + 1 :] if mark.new}
                return line[:at] + [mark for mark in line[at:] if not mark.new]
        return line

    def _cost(self, a: _Mark, b: _Mark, step: Decimal) -> Decimal:
        pace = step / _days(a, b)
        if pace > self._most and (a.new or b.new):
            return Decimal(_IMPOSSIBLE)
        odd = max(step / (a.m3 + SLACK_M3) - 1, Decimal(0)) + max(pace / (self._usual or self._most) - 1, Decimal(0))
        return min(odd * 10, Decimal(_ROW // 4))

    def _best(self, line: list[_Mark]) -> list[_Mark]:
        """The most readings that fit each other and all the stored ones; then the most even; then the earliest."""
        worth, links, floor = list[Decimal | None](), list[int | None](), -1
        for at, mark in enumerate(line):
            ways: list[tuple[Decimal, int]] = [(Decimal(-at) / 10**6, 1)] if floor < 0 else []
            for before in {*range(max(at - LONGEST_BAD_RUN, floor, 0), at), floor} - {-1}:
                if (gained := worth[before]) is not None and (step := self._step(line[before], mark)) is not None:
                    ways.append((gained - self._cost(line[before], mark, step), -before))
            found = max(ways, default=None)
            worth.append(found and found[0] + _ROW)
            links.append(-found[1] if found and found[1] <= 0 else None)
            floor = floor if mark.new else at
        ends = ((gained, -at) for at, gained in enumerate(worth) if at >= floor and gained is not None)
        last: int | None = -max(ends)[1]
        kept = []
        while last is not None:
            kept.append(line[last])
            last = links[last]
        return kept[::-1]

    def _blame(self, line: list[_Mark], kept: list[_Mark]) -> None:
        for mark in set(line) - set(kept):
            before = next((other for other in reversed(kept) if other.day < mark.day), None)
            after = next((other for other in kept if other.day > mark.day), None)
            text: Text
            if before and self._step(before, mark) is None:
                text = Joined(_BELOW(m3=before.m3, day=before.day), Msg("Check both.") if before.new else _STORED)
                earlier = next((other for other in reversed(kept) if other.day < before.day), None)
                if before.new and (not earlier or earlier.m3 <= mark.m3) and before == line[line.index(mark) - 1]:
                    doubt = _ABOVE(m3=mark.m3, day=mark.day)
                    self.verdicts[before.day] = Verdict("doubt", Joined(doubt, Msg("Check both.")))
            elif after and self._step(mark, after) is None:
                text = Joined(_ABOVE(m3=after.m3, day=after.day), Msg("Check both.") if after.new else _STORED)
            else:
                text = Msg("It is far from the readings around it. Check it.")
            self.verdicts[mark.day] = Verdict("misfit", text)

    def _doubt(self, kept: list[_Mark]) -> None:
        for a, b in (pair for pair in pairwise(kept) if pair[1].new):
            figures = {"m3": (step := self._step(a, b) or Decimal(0)), "day": a.day}
            if b.m3 < a.m3:
                text = Msg("The dial is taken to have passed zero, which makes {m3} m³ since {day}.")
                self.verdicts.setdefault(b.day, Verdict("doubt", text(**figures)))
            elif step > self._most * _days(a, b):
                text = Msg("That makes {m3} m³ since {day}, more than the connection can deliver. Check it.")
                self.verdicts.setdefault(b.day, Verdict("doubt", text(**figures)))
