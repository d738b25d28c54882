"""New readings of one meter, judged together and with those stored."""

from collections.abc import Collection, Sequence
from datetime import date
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from gasdesk.base import rounding
from gasdesk.base.words import Joined, Msg, Text
from gasdesk.billing.request import Reading
from gasdesk.points.best_fit import best_fit
from gasdesk.points.dial_steps import Dial, Mark, is_new_fall
from gasdesk.points.lasting_drop import first_lasting_drop

_BELOW = Msg("It is below the {m3} m³ of {day}.")
_ABOVE = Msg("It is above the {m3} m³ of {day}, which is later.")
_CHECK_BOTH = Msg("Check both.")
_STORED = Msg("That one is stored: if it is the wrong one, mend it first.")


class Verdict(NamedTuple):
    """What is wrong with a new reading. Of its kinds, only a `doubt` is stored, with its text as a remark.

    - `misfit`: it does not fit the dial, or the readings around it.
    - `drop`: the dial falls here for good, as after a swap.
    - `either`: it is such a drop, or else a rollover.
    - `after`: it follows a drop of either kind, which has to be settled first.
    """

    kind: str
    text: Text


class Series:
    """One meter's readings. `verdicts` has, by its day, each new reading that is wrong or doubtful."""

    def __init__(
        self,
        stored: Sequence[Reading],
        new: Sequence[Reading],
        digits: int | None,
        most_a_day: Decimal,
        rolled_over: Collection[date] = (),
    ) -> None:
        """Judge real readings, one a day. `rolled_over` has the days by which the user says the dial went round."""
        self.verdicts: dict[date, Verdict] = {}
        marks = self._refuse_too_many_digits(_marks(stored, new), digits)
        self._dial = Dial(marks, digits, most_a_day, rolled_over)
        if any(is_new_fall(earlier, later) for earlier, later in pairwise(marks)):
            marks = self._hold_back_a_drop(marks)
            marks = self._refuse_misfits(marks)
        self._doubt_odd_steps(marks)

    def _refuse_too_many_digits(self, marks: list[Mark], digits: int | None) -> list[Mark]:
        """Refuse the new marks that the dial cannot show, and give the others."""
        fitting = []
        for mark in marks:
            if mark.is_new and digits and mark.m3 >= 10**digits:
                text = Msg("{m3} m³ does not fit a dial of {digits} digits. Check both.", m3=mark.m3, digits=digits)
                self.verdicts[mark.day] = Verdict("misfit", text)
            else:
                fitting.append(mark)
        return fitting

    def _hold_back_a_drop(self, marks: list[Mark]) -> list[Mark]:
        """Hold back the new marks from a lasting drop on, and give the others."""
        index = first_lasting_drop(marks, self._dial)
        if index is None:
            return marks
        low = marks[index]
        self.verdicts[low.day] = self._verdict_on_drop(marks[index - 1], low)
        waiting = Verdict("after", Msg("It follows the fall of {day}. Settle that first.", day=low.day))
        remaining = marks[:index]
        for mark in marks[index + 1 :]:
            if mark.is_new:
                self.verdicts[mark.day] = waiting
            else:
                remaining.append(mark)
        return remaining

    def _verdict_on_drop(self, top: Mark, low: Mark) -> Verdict:
        below = _BELOW(m3=top.m3, day=top.day)
        if self._dial.rollover(top, low) is not None:
            return Verdict("either", Joined(below, Msg("Was the meter replaced, or did its dial pass zero?")))
        sentences = [below, Msg("Was the meter replaced?")]
        if not self._dial.digits and str(top.m3).startswith("9"):
            sentences.append(Msg("If its dial passed zero, give the point's number of digits."))
        return Verdict("drop", Joined(*sentences))

    def _refuse_misfits(self, marks: list[Mark]) -> list[Mark]:
        """Refuse the marks that the best fit leaves out, and give the others."""
        kept = best_fit(marks, self._dial)
        kept_days = {mark.day for mark in kept}
        kept_so_far = 0
        for index, mark in enumerate(marks):
            if mark.day in kept_days:
                kept_so_far += 1
                continue
            kept_before = kept[:kept_so_far]
            self.verdicts[mark.day] = Verdict("misfit", self._why_left_out(mark, kept_before, kept[kept_so_far:]))
            if kept_before and kept_before[-1] == marks[index - 1]:
                self._doubt_the_mark_before(mark, kept_before)
        return kept

    def _why_left_out(self, misfit: Mark, kept_before: list[Mark], kept_after: list[Mark]) -> Text:
        if kept_before and not self._dial.can_follow(kept_before[-1], misfit):
            return _clash(_BELOW, kept_before[-1])
        if kept_after and not self._dial.can_follow(misfit, kept_after[0]):
            return _clash(_ABOVE, kept_after[0])
        return Msg("It is far from the readings around it. Check it.")

    def _doubt_the_mark_before(self, misfit: Mark, kept_before: list[Mark]) -> None:
        """Where a misfit is below the new mark just before it and no other, either of the two may be the wrong one."""
        previous = kept_before[-1]
        if not previous.is_new or self._dial.can_follow(previous, misfit):
            return
        if len(kept_before) == 1 or kept_before[-2].m3 <= misfit.m3:
            self.verdicts[previous.day] = Verdict("doubt", Joined(_ABOVE(m3=misfit.m3, day=misfit.day), _CHECK_BOTH))

    def _doubt_odd_steps(self, kept: list[Mark]) -> None:
        """Remark on each new mark that makes a rollover, or more gas than the connection can deliver."""
        for earlier, later in pairwise(kept):
            if not later.is_new or later.day in self.verdicts:
                continue
            m3 = self._dial.step(earlier, later) or Decimal(0)
            if later.m3 < earlier.m3:
                text = Msg("The dial is taken to have passed zero, which makes {m3} m³ since {day}.")
            elif not self._dial.can_deliver(m3, earlier, later):
                text = Msg("That makes {m3} m³ since {day}, more than the connection can deliver. Check it.")
            else:
                continue
            self.verdicts[later.day] = Verdict("doubt", text(m3=m3, day=earlier.day))


def _marks(stored: Sequence[Reading], new: Sequence[Reading]) -> list[Mark]:
    """One mark a day, in date order. A new reading takes the place of a stored one of its day."""
    by_day = {reading.date: Mark(reading.date, rounding.whole(reading.m3), is_new=False) for reading in stored}
    for reading in new:
        by_day[reading.date] = Mark(reading.date, rounding.whole(reading.m3), is_new=True)
    return sorted(by_day.values())


def _clash(sentence: Msg, neighbour: Mark) -> Text:
    """Name the neighbour that a misfit clashes with, and say what to do."""
    advice = _CHECK_BOTH if neighbour.is_new else _STORED
    return Joined(sentence(m3=neighbour.m3, day=neighbour.day), advice)
