"""A meter's states in a table, of which a day may have many."""

from bisect import insort
from collections.abc import Iterator
from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import NamedTuple

from gasdesk.base.words import Msg, Text
from gasdesk.billing.request import Reading
from gasdesk.points.use_counters import looks_like_use, starts_anew
from gasdesk.readers.tables.passed import PassedOver

SPARE_STATES = 3
"""A day's earliest, kept in case its first is a glitch."""
LATER = Msg("An earlier state of that day is taken.")


class State(NamedTuple):
    moment: datetime
    row: int
    m3: Decimal
    meter: str
    source: str
    fitting: bool = False
    """Taken as the meter was put in."""

    @property
    def day(self) -> date:
        return self.moment.date()

    @property
    def reading(self) -> Reading:
        return Reading(date=self.day, m3=self.m3, meter=self.meter, source=self.source)


def loose_ends(
    days: list[list[State]], known: list[tuple[date, Decimal]], most_a_day: Decimal
) -> Iterator[list[State]]:
    """The first day if it opens far too low, and the last if far too high: no neighbour would contradict those."""
    marks = sorted([*known, *((states[0].day, states[0].m3) for states in days)])
    for states in (days[0], days[-1]):
        first, later = states[0], states[min(1, len(states) - 1)]
        hours = max((later.moment - first.moment) // timedelta(hours=1), 2)
        if later.moment == first.moment or abs(later.m3 - first.m3) <= most_a_day * hours / 24:
            continue
        before, after = [m3 for day, m3 in marks if day < first.day], [m3 for day, m3 in marks if day > first.day]
        agreed = len(states) > 2 and 0 <= states[2].m3 - later.m3 <= most_a_day
        if first.m3 < later.m3 and not before and (later.m3 <= after[0] if after else agreed):
            yield states
        if first.m3 > later.m3 and not after and (before[-1] <= later.m3 if before else agreed):
            yield states


class States:
    """Of one point."""

    def __init__(self, passed: PassedOver) -> None:
        self._passed = passed
        self._days: dict[tuple[str, date], list[State]] = {}
        self._lasts: dict[tuple[str, date], State] = {}

    def add(self, state: State) -> None:
        """States of one moment all stay, so that those which disagree are seen."""
        place = state.meter, state.day
        insort(states := self._days.setdefault(place, []), state)
        self._lasts[place] = max(state, self._lasts.get(place, state))
        if len(states) > SPARE_STATES and states[-1].moment > states[0].moment and not states[-1].fitting:
            self._passed.add(states.pop().row, LATER)

    def __iter__(self) -> Iterator[State]:
        return (state for states in self._days.values() for state in states)

    def no_dial(self) -> Text | None:
        """Why these cannot be a meter's readings, if they cannot."""
        for meter in {meter for meter, _ in self._days}:
            places = sorted(place for place in self._days if place[0] == meter)
            ends = [
                (state.day, state.m3) for place in places for state in sorted({*self._days[place], self._lasts[place]})
            ]
            if starts_anew(ends):
                return Msg(
                    "These figures start anew from zero, each day or month, so they count use and are not the "
                    "meter's state. Give the sensor or column that only ever rises."
                )
            if looks_like_use(
                [self._days[place][0].m3 for place in places if self._days[place][0].source != "estimate"]
            ):
                return Msg("These figures go down as well as up, like use. Give the meter's readings, which only rise.")
        return None
