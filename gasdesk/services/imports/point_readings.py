"""One point's new readings: on which meter each is, and which of them fit."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from itertools import groupby

from gasdesk.accounts import changes
from gasdesk.accounts.account import Account
from gasdesk.accounts.point import Point
from gasdesk.accounts.series import Series, Verdict
from gasdesk.base import rounding
from gasdesk.base.problems import Refused
from gasdesk.base.words import Joined, Msg, Text
from gasdesk.billing.request import Reading
from gasdesk.readers.tables.passed import PassedOver
from gasdesk.services.imports.plan import Answers, Step, judged
from gasdesk.services.imports.states import LATER, SPARE_STATES, State

PointReading = tuple[str, Reading]
"""With the name of its point."""
Place = tuple[date, str]
KWH_PER_M3 = 10
"""Low for any E gas, so that what a connection can deliver is not understated."""
_NEW_METER = Msg("It starts the new meter “{meter}”.")
_RECORD_SWAP = Msg("To bill the days before it, record the swap in the point, with both meters' readings of that day.")
_QUESTIONS = {"drop": "replaced", "misfit": "misfit", "either": "either"}


def _on_stored_meters(states: list[State], point: Point) -> list[State]:
    """So that one meter is not counted twice, as two side by side, because only one side gives its number."""
    meters = point.meters
    unnamed, known = (
        meters.series.get("", []),
        {name.lstrip("0"): name for name in (point.details.meter, *meters.series)},
    )
    states = [s._replace(meter=known.get(s.meter.lstrip("0")) or s.meter) if s.meter.isdigit() else s for s in states]
    first = min((state for state in states if state.meter and state.meter not in meters.series), default=None)
    same = None
    if first and unnamed:
        last = unnamed[-1]
        still_in_place = meters.latest_on(first.day) == "" and first.m3 >= rounding.whole(last.m3)
        by_number = point.details.meter in ("", first.meter)
        same = first.meter if by_number and (point.details.meter or first.day <= last.date or still_in_place) else None
    named_too = any(state.meter for state in states)

    def meter_of(state: State) -> str:
        meter = "" if state.meter == same else state.meter if named_too else meters.latest_on(state.day)
        # A list may give one number for a meter and the next, and both their readings on the day of the swap.
        that_day = {r.meter: r.m3 for r in meters.during(state.day, state.day)} if len(meters.series) > 1 else {}
        if (meter in that_day or not state.meter) and len(that_day) > 1 and not meters.side_by_side(state.day):
            return next((name for name, m3 in that_day.items() if m3 == state.m3), meter)
        gone = meter in meters.series and meters.series[meter][-1].date < state.day
        if gone and state.m3 < meters.series[meter][-1].m3 and not meters.side_by_side(state.day):
            return meters.latest_on(state.day)
        return meter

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
                if told and last:
                    name = next(n for count in range(2, 10**6) if (n := f"{meter} ({count})".strip()) not in taken)
                    taken.add(name)
                    self._remarks[state.row] = Joined(_NEW_METER(meter=name), "" if swapped else _RECORD_SWAP)
                before = state
                yield state._replace(meter=name)

    def _verdicts(self, firsts: dict[Place, State]) -> dict[Place, Verdict]:
        point, found = self._point, dict[Place, Verdict]()
        capacities = [c.terms.capacity_kwh_h for c in point.contracts if c.terms.capacity_kwh_h]
        most = max([self._account.context.catalog.law.small_capacity, *capacities]) * 24 / KWH_PER_M3
        for meter in {meter for _, meter in firsts}:
            stored = [reading for reading in point.meters.series.get(meter, ()) if reading.source != "estimate"]
            known = {(reading.date, reading.m3) for reading in stored}
            states = [s for s in firsts.values() if s.meter == meter and s.source != "estimate"]
            new = [state.reading for state in states if (state.day, state.m3) not in known]
            rolled = {state.day for state in states if state.row in self._answers.rolled_over}
            if new:
                series = Series(stored, new, point.details.dial_digits, most, rolled)
                found |= {(day, meter): verdict for day, verdict in series.verdicts.items()}
        return found

    def _settled(self) -> dict[Place, Verdict]:
        """A day's first state that does not fit gives way to its next."""
        for _ in range(SPARE_STATES):
            verdicts = self._verdicts({place: states[0] for place, states in self._days.items()})
            glitches = [
                states
                for place, verdict in verdicts.items()
                if verdict.kind in _QUESTIONS and (states := self._days[place])[-1].moment > states[0].moment
                if verdict.kind == "misfit" or states[-1].m3 > states[0].m3 * 2 + 100
            ]
            for states in glitches:
                self._passed.add(states.pop(0).row, Msg("It does not fit the others, so that day's next is taken."))
            if not glitches:
                break
        return verdicts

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
        """Where not all can be stored, they are tried one by one, the real ones first."""
        fresh = {at: step.value[1] for at, step in enumerate(steps) if step.status in statuses and step.value}
        if fresh and self._obstacle(list(fresh.values())):
            kept = [reading for reading in fresh.values() if reading.source != "estimate"]
            kept = [] if self._obstacle(kept) else kept
            for at, reading in sorted(fresh.items(), key=lambda pair: (pair[1].source == "estimate", pair[1].date)):
                if reading not in kept and (obstacle := self._obstacle([*kept, reading])):
                    steps[at] = steps[at]._replace(status=else_status, remark=obstacle)
                elif reading not in kept:
                    kept.append(reading)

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
        verdicts = self._settled()
        steps = [step for place in sorted(self._days) for step in self._day_steps(place, verdicts.get(place))]
        steps = self._without_high_estimates(steps)
        self._storable(steps, ("new", "conflict"), "refused")
        if any(step.status == "conflict" for step in steps):
            self._storable(steps, ("new",), "conflict")  # these fit only if the stored ones are replaced
        return steps
