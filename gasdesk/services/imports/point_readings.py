"""One point's new readings: which of them fit, and what each would do."""

from bisect import bisect_left
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from functools import cached_property
from itertools import pairwise
from operator import attrgetter

from gasdesk.accounts import changes
from gasdesk.accounts.account import Account
from gasdesk.base.problems import Refused
from gasdesk.base.words import Joined, Msg, Text
from gasdesk.billing.request import Reading
from gasdesk.points.dial_steps import SLACK_M3
from gasdesk.points.series import Series, Verdict
from gasdesk.readers.tables.passed import PassedOver
from gasdesk.services.imports.placing import placed
from gasdesk.services.imports.plan import Answers, Step, judged
from gasdesk.services.imports.states import LATER, SPARE_STATES, State, loose_ends

PointReading = tuple[str, Reading]
"""With the name of its point."""
Place = tuple[date, str]
KWH_PER_M3 = 10
"""Low for any E gas, so that what a connection can deliver is not understated."""
RECENT_READINGS = 24
_BY_DATE = attrgetter("date")
_QUESTIONS = {"drop": "replaced", "misfit": "misfit", "either": "either"}


class PointReadings:
    def __init__(self, account: Account, states: list[State], answers: Answers, passed: PassedOver) -> None:
        self._account, self._point, self._answers, self._passed = account, account.point, answers, passed
        self._stored = {(reading.date, reading.meter): reading for reading in self._point.readings}
        self._remarks: dict[int, Text] = {}
        self.unsure: set[int] = set()
        self._days: dict[Place, list[State]] = {}
        for state, remark in placed(states, self._point, answers.replaced):
            self._remarks[state.row] = remark
            self._days.setdefault((state.day, state.meter), []).append(state)

    @cached_property
    def _most_a_day(self) -> Decimal:
        capacities = [c.terms.capacity_kwh_h for c in self._point.terms_rows if c.terms.capacity_kwh_h]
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

    def _obstacle(self, readings: list[Reading]) -> Text | None:
        """What storing them would be refused for."""
        try:
            changes.check(self._account, self._account.with_point(self._point.with_readings(readings)), "m3")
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
        meters = self._point.with_readings(list(fresh.values())).meters if firsts else self._point.meters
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
        billed = {(r.date, r.meter): r.m3 for r in self._point.with_readings(list(fresh.values())).meters.readings}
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
