"""One point's new readings: on which meter each is, and which of them fit."""

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from decimal import Decimal
from functools import cached_property
from itertools import groupby, pairwise
from operator import attrgetter

from gasdesk.accounts import changes
from gasdesk.accounts.account import Account
from gasdesk.accounts.point import Point
from gasdesk.accounts.series import SLACK_M3, Series, Verdict
from gasdesk.base import rounding
from gasdesk.base.problems import Refused
from gasdesk.base.words import Joined, Msg, Text, squash
from gasdesk.billing.request import Reading
from gasdesk.readers.tables.passed import PassedOver
from gasdesk.services.imports.plan import Answers, Step, judged
from gasdesk.services.imports.states import LATER, SPARE_STATES, State, loose_ends

PointReading = tuple[str, Reading]
"""With the name of its point."""
Place = tuple[date, str]
KWH_PER_M3 = 10
"""Low for any E gas, so that what a connection can deliver is not understated."""
RECENT_READINGS = 24
_BY_DATE = attrgetter("date")
_NEW_METER = Msg("It starts the new meter “{meter}”.")
_RECORD_SWAP = Msg("To bill the days before it, record the swap in the point, with both meters' readings of that day.")
_QUESTIONS = {"drop": "replaced", "misfit": "misfit", "either": "either"}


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
    nameless = in_place if changes.is_stand_in(in_place) else ""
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
        replaced = state.m3 < last.m3 or meter in meters.removed or changes.is_stand_in(in_place)
        return that_day.get(state.m3, in_place if last.date < state.day and replaced else meter)

    return [state._replace(meter=meter_of(state)) for state in states]


class PointReadings:
    def __init__(self, account: Account, states: list[State], answers: Answers, passed: PassedOver) -> None:
        self._account, self._point, self._answers, self._passed = account, account.point, answers, passed
        self._stored = {(reading.date, reading.meter): reading for reading in self._point.readings}
        self._remarks: dict[int, Text] = {}
        self.unsure: set[int] = set()
        self._days: dict[Place, list[State]] = {}
        for state in self._with_new_meters(_on_stored_meters(states, self._point)):
            self._days.setdefault((state.day, state.meter), []).append(state)

    def _with_new_meters(self, states: list[State]) -> Iterator[State]:
        """From a row that the user, or its kind, marks as a new meter's first."""
        taken = {*self._point.meters.series, *(state.meter for state in states)}
        ordered = sorted(states, key=lambda state: (state.meter, state.day, state.fitting, state))
        for meter, rows in groupby(ordered, lambda state: state.meter):
            before: State | None = None
            name, stored = meter, self._point.meters.series.get(meter, [])
            for state in rows:
                last = before or next((r for r in reversed(stored) if r.date < state.day), None)
                swapped = before is not None and before.day == state.day and before.m3 != state.m3
                told = state.row in self._answers.replaced or (
                    state.fitting and last and (swapped or state.m3 < last.m3)
                )
                known = self._stored.get((state.day, meter))
                if told and last and not (known and known.m3 == state.m3):
                    name = changes.stand_in_name(meter or self._point.details.meter, taken)
                    taken.add(name)
                    self._remarks[state.row] = Joined(_NEW_METER(meter=name), "" if swapped else _RECORD_SWAP)
                before = state
                yield state._replace(meter=name)

    @cached_property
    def _most_a_day(self) -> Decimal:
        capacities = [c.terms.capacity_kwh_h for c in self._point.contracts if c.terms.capacity_kwh_h]
        return max([self._account.context.catalog.law.small_capacity, *capacities]) * 24 / KWH_PER_M3

    def _verdicts(self, meter: str, firsts: list[State]) -> dict[date, Verdict]:
        """Estimates give way to real readings, so only one that falls below them is judged here."""
        stored = [reading for reading in self._point.meters.series.get(meter, ()) if reading.source != "estimate"]
        known = {(reading.date, reading.m3) for reading in stored}
        new = [s.reading for s in firsts if s.source != "estimate" and (s.day, s.m3) not in known]
        rolled = {state.day for state in firsts if state.row in self._answers.rolled_over}
        limits = self._point.details.dial_digits, self._most_a_day, rolled
        found = Series(stored, new, *limits).verdicts if new else {}
        real = sorted(
            [*stored, *(r for r in new if r.date not in found or found[r.date].kind == "doubt")], key=_BY_DATE
        )
        for state in (state for state in firsts if state.source == "estimate"):
            before = real[: bisect_left(real, state.day, key=_BY_DATE)][-RECENT_READINGS:]
            if before and state.m3 < before[-1].m3:
                found |= Series(before, [state.reading], *limits).verdicts
        return found

    def _settled(self, meter: str) -> dict[Place, Verdict]:
        """A day's first state that does not fit gives way to its next."""
        days = [states for place, states in sorted(self._days.items()) if place[1] == meter]
        known = [(reading.date, reading.m3) for reading in self._point.meters.series.get(meter, ())]
        for _ in range(SPARE_STATES):
            verdicts = self._verdicts(meter, [states[0] for states in days])
            glitches = {states[0].day: states for states in loose_ends(days, known, self._most_a_day)}
            for states in (states for states in days if states[-1].moment > states[0].moment):
                kind = verdicts[day].kind if (day := states[0].day) in verdicts else ""
                if kind == "misfit" or (kind in _QUESTIONS and states[-1].m3 > states[0].m3 * 2 + SLACK_M3):
                    glitches[day] = states
            for states in glitches.values():
                self._passed.add(states.pop(0).row, Msg("It does not fit the others, so that day's next is taken."))
            if not glitches:
                break
        else:
            verdicts = self._verdicts(meter, [states[0] for states in days])
        for states, following in pairwise(days):
            if (
                states[-1].m3 * 20 < states[0].m3
                and following[0].m3 <= self._most_a_day * (following[0].day - states[0].day).days
            ):
                text = Msg("Later that day it fell to {m3} m³. If the meter was replaced, record that in the point.")
                verdicts.setdefault(states[0].day, Verdict("doubt", text(m3=states[-1].m3)))
        return {(day, meter): verdict for day, verdict in verdicts.items()}

    def _after(self, readings: list[Reading]) -> Point:
        merged = self._stored | {(reading.date, reading.meter): reading for reading in readings}
        return replace(self._point, readings=[merged[place] for place in sorted(merged)])

    def _obstacle(self, readings: list[Reading]) -> Text | None:
        """What storing them would be refused for."""
        try:
            changes.check(self._account, self._account.with_point(self._after(readings)), "m3")
        except Refused as refused:
            return refused.text
        return None

    def _storable(self, steps: list[Step[PointReading]], statuses: tuple[str, ...], else_status: str) -> None:
        """Where not all can be stored, they are tried by halves, the real ones first."""
        fresh = [(at, step.value[1]) for at, step in enumerate(steps) if step.status in statuses and step.value]
        waiting, kept = [sorted(fresh, key=lambda pair: (pair[1].source == "estimate", pair[1].date))], list[Reading]()
        while fresh and waiting:
            part = waiting.pop()
            readings = [reading for _, reading in part]
            if not (obstacle := self._obstacle([*kept, *readings])):
                kept += readings
            elif len(part) > 1:
                waiting += [part[len(part) // 2 :], part[: len(part) // 2]]
            else:
                steps[part[0][0]] = steps[part[0][0]]._replace(status=else_status, remark=obstacle)

    def _mark_second_meters(self, steps: list[Step[PointReading]]) -> None:
        """Two side by side are both billed, so a slip in a meter's number would double the gas."""
        fresh = {at: step.value[1] for at, step in enumerate(steps) if step.status == "new" and step.value}
        firsts = {r.meter: at for at, r in reversed(fresh.items()) if r.meter not in self._point.meters.series}
        meters = self._after(list(fresh.values())).meters if firsts else self._point.meters
        for meter, at in firsts.items():
            if meter in (beside := meters.side_by_side(fresh[at].date)):
                text = Msg("The point will have meters side by side, and all are billed: {known}.")
                steps[at] = steps[at]._replace(remark=Joined(steps[at].remark, text(known=[m or "–" for m in beside])))
                self.unsure.add(steps[at].row)

    def _without_high_estimates(self, steps: list[Step[PointReading]]) -> list[Step[PointReading]]:
        fresh = {step.row: step.value[1] for step in steps if step.status in ("new", "conflict") and step.value}
        estimates = {row: reading for row, reading in fresh.items() if reading.source == "estimate"}
        if not estimates:
            return steps
        billed = {(r.date, r.meter): r.m3 for r in self._after(list(fresh.values())).meters.readings}
        high = {row for row, reading in estimates.items() if billed[reading.date, reading.meter] < reading.m3}
        for row in sorted(high):
            self._passed.add(row, Msg("It is an estimate, and a later real reading is below it."))
        return [step for step in steps if step.row not in high]

    def _day_steps(self, place: Place, verdict: Verdict | None) -> Iterator[Step[PointReading]]:
        name, states, first = self._point.details.name, self._days[place], None
        for state in states:
            if state.moment > states[0].moment:
                self._passed.add(state.row, LATER)
                continue
            what = Msg("{point}, {day}: {m3} m³.", point=f"{name} {state.meter}".strip(), day=state.day, m3=state.m3)
            old = self._stored.get(place)
            gives_way = old and old.source == "estimate" and state.source != "estimate"
            step = judged(
                state.row, what, (name, state.reading), state.m3, None if gives_way else old and old.m3, first
            )
            if first is None:
                first, remark = step, self._remarks.get(state.row, "")
                if verdict and verdict.kind != "doubt":
                    question = _QUESTIONS.get(verdict.kind, "")
                    hint = (self._answers.hints or {}).get(question)
                    remark = Joined(verdict.text, hint(row=str(state.row)) if hint else "")
                    step = step._replace(status="refused", remark=remark, question=question)
                elif verdict or remark:
                    step = step._replace(remark=Joined(step.remark, remark, verdict.text if verdict else ""))
                    self.unsure.add(state.row)
            yield step

    def steps(self) -> list[Step[PointReading]]:
        verdicts: dict[Place, Verdict] = {}
        for meter in dict.fromkeys(meter for _, meter in self._days):
            verdicts |= self._settled(meter)
        steps = [step for place in sorted(self._days) for step in self._day_steps(place, verdicts.get(place))]
        steps = self._without_high_estimates(steps)
        self._storable(steps, ("new", "conflict"), "refused")
        if any(step.status == "conflict" for step in steps):
            self._storable(steps, ("new",), "conflict")  # these fit only if the stored ones are replaced
        self._mark_second_meters(steps)
        return steps
