"""Which of a point's meters each imported state is of."""

from collections.abc import Collection, Iterator
from itertools import groupby

from gasdesk.base import rounding
from gasdesk.base.words import Joined, Msg, Text, squash
from gasdesk.points import swaps
from gasdesk.points.point import Point
from gasdesk.services.imports.states import State

_NEW_METER = Msg("It starts the new meter “{meter}”.")
_RECORD_SWAP = Msg("To bill the days before it, record the swap in the point, with both meters' readings of that day.")


def _spelt_alike(states: list[State], point: Point) -> list[State]:
    """A meter's number is one whatever its case, spaces and leading zeros."""
    spellings: dict[str, str] = {}
    for name in (*point.meters.series, point.details.meter, *dict.fromkeys(state.meter for state in states)):
        spellings.setdefault(squash(name).lstrip("0") or name, name)
    known = point.meters.series
    return [
        s if s.meter in known else s._replace(meter=spellings[squash(s.meter).lstrip("0") or s.meter]) for s in states
    ]


def _numbered_at_last(states: list[State], point: Point) -> tuple[str, str] | None:
    """A number that is new to the point, and the stored meter without one that it is."""
    meters = point.meters
    if (first := min((s for s in states if s.meter and s.meter not in meters.series), default=None)) is None:
        return None
    in_place = meters.latest_on(first.day)
    nameless = in_place if swaps.is_stand_in(in_place) else ""
    if nameless not in meters.series:
        return None
    last, number = meters.series[nameless][-1], "" if nameless else point.details.meter
    goes_on = first.day <= last.date or (in_place == nameless and first.m3 >= rounding.whole(last.m3))
    return (first.meter, nameless) if (number == first.meter if number else goes_on) else None


def _on_stored_meters(states: list[State], point: Point) -> list[State]:
    """So that one meter is not counted twice, as two side by side, because only one side gives its number."""
    meters, states = point.meters, _spelt_alike(states, point)
    same, named_too = dict(filter(None, [_numbered_at_last(states, point)])), any(state.meter for state in states)

    def meter_of(state: State) -> str:
        """A list may give one number for a meter and the next, and both their readings on the day of the swap."""
        meter = same.get(state.meter, state.meter) if named_too else meters.latest_on(state.day)
        if len(meters.series) < 2 or meter not in meters.series or meters.side_by_side(state.day):
            return meter
        that_day = {reading.m3: reading.meter for reading in meters.during(state.day, state.day)}
        last, in_place = meters.series[meter][-1], meters.latest_on(state.day)
        replaced = state.m3 < last.m3 or meters.is_taken_out(meter) or swaps.is_stand_in(in_place)
        return that_day.get(state.m3, in_place if last.date < state.day and replaced else meter)

    return [state._replace(meter=meter_of(state)) for state in states]


def placed(states: list[State], point: Point, replaced: Collection[int]) -> Iterator[tuple[State, Text]]:
    """Each on its meter, with any remark. A new meter starts at a row that is `replaced`, or whose kind says so."""
    states, known = _on_stored_meters(states, point), {(r.date, r.meter, r.m3) for r in point.readings}
    taken = {*point.meters.series, *(state.meter for state in states)}
    ordered = sorted(states, key=lambda state: (state.meter, state.day, state.fitting, state))
    for meter, rows in groupby(ordered, lambda state: state.meter):
        before: State | None = None
        name, stored = meter, point.meters.series.get(meter, [])
        for state in rows:
            last = before or next((r for r in reversed(stored) if r.date < state.day), None)
            swapped = before is not None and before.day == state.day and before.m3 != state.m3
            told = state.row in replaced or (state.fitting and last and (swapped or state.m3 < last.m3))
            remark: Text = ""
            if told and last and (state.day, meter, state.m3) not in known:
                name = swaps.stand_in_name(meter or point.details.meter, taken)
                taken.add(name)
                remark = Joined(_NEW_METER(meter=name), "" if swapped else _RECORD_SWAP)
            before = state
            yield state._replace(meter=name), remark
