"""One point's new readings: which of them fit, and what each would do."""

from bisect import bisect_left
from collections.abc import Collection, Iterator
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


def _has_later_state(states: list[State]) -> bool:
    return states[-1].moment > states[0].moment


def _starts_with_glitch(states: list[State], verdict: Verdict | None) -> bool:
    """A day's first state is a glitch if it is a misfit, or if it dropped and the day recovers: 0, then 1234."""
    if verdict is None or not _has_later_state(states):
        return False
    if verdict.kind == "misfit":
        return True
    return verdict.kind in _QUESTIONS and states[-1].m3 > states[0].m3 * 2 + SLACK_M3


def _new_real_readings(states: list[State], stored: list[Reading]) -> list[Reading]:
    known = {(reading.date, reading.m3) for reading in stored}
    return [state.reading for state in states if state.source != "estimate" and (state.day, state.m3) not in known]


def _readings_of(steps: list[Step[PointReading]], statuses: tuple[str, ...]) -> dict[int, Reading]:
    """Give the readings of the steps that have one of those statuses, by the step's index."""
    return {at: step.value[1] for at, step in enumerate(steps) if step.status in statuses and step.value}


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

    def _judge(self, known: list[Reading], new: list[Reading], rolled_over: Collection[date]) -> dict[date, Verdict]:
        return Series(known, new, self._point.details.dial_digits, self._most_a_day, rolled_over).verdicts

    def _verdicts(self, meter: str, days: list[list[State]]) -> dict[date, Verdict]:
        """Judge each day's first state: the real readings among themselves, and then the estimates against them."""
        firsts = [states[0] for states in days]
        rolled_over = {state.day for state in firsts if state.row in self._answers.rolled_over}
        stored = [reading for reading in self._point.meters.series.get(meter, ()) if reading.source != "estimate"]
        new = _new_real_readings(firsts, stored)
        verdicts = self._judge(stored, new, rolled_over) if new else {}
        accepted = [
            reading for reading in new if reading.date not in verdicts or verdicts[reading.date].kind == "doubt"
        ]
        real = sorted([*stored, *accepted], key=_BY_DATE)
        return verdicts | self._verdicts_on_estimates(firsts, real, rolled_over)

    def _verdicts_on_estimates(
        self, states: list[State], real: list[Reading], rolled_over: Collection[date]
    ) -> dict[date, Verdict]:
        """Estimates give way to real readings, so only one that falls below an earlier real reading is judged."""
        verdicts: dict[date, Verdict] = {}
        for state in states:
            if state.source == "estimate":
                earlier = real[: bisect_left(real, state.day, key=_BY_DATE)][-RECENT_READINGS:]
                if earlier and state.m3 < earlier[-1].m3:
                    verdicts |= self._judge(earlier, [state.reading], rolled_over)
        return verdicts

    def _settled(self, meter: str) -> dict[Place, Verdict]:
        """Give the verdicts on a meter's days, once their glitches have been passed over."""
        days = [states for (_, days_meter), states in sorted(self._days.items()) if days_meter == meter]
        verdicts = self._pass_over_glitches(meter, days)
        for states, next_states in pairwise(days):
            if self._looks_replaced(states, next_states[0]):
                text = Msg("Later that day it fell to {m3} m³. If the meter was replaced, record that in the point.")
                verdicts.setdefault(states[0].day, Verdict("doubt", text(m3=states[-1].m3)))
        return {(day, meter): verdict for day, verdict in verdicts.items()}

    def _pass_over_glitches(self, meter: str, days: list[list[State]]) -> dict[date, Verdict]:
        """Remove a day's first state while it does not fit and the day has another. Give the verdicts on the rest."""
        stored = [(reading.date, reading.m3) for reading in self._point.meters.series.get(meter, ())]
        for _ in range(SPARE_STATES):
            verdicts = self._verdicts(meter, days)
            glitched_days = {states[0].day: states for states in loose_ends(days, stored, self._most_a_day)}
            for states in days:
                if _starts_with_glitch(states, verdicts.get(states[0].day)):
                    glitched_days[states[0].day] = states
            if not glitched_days:
                return verdicts
            for states in glitched_days.values():
                glitch = states.pop(0)
                self._passed.add(glitch.row, Msg("It does not fit the others, so that day's next is taken."))
        return self._verdicts(meter, days)

    def _looks_replaced(self, states: list[State], next_state: State) -> bool:
        """The dial falls almost to zero within a day and goes on from there: 5230, then 1, and 4 the next day."""
        if states[-1].m3 * 20 >= states[0].m3:
            return False
        days_between = (next_state.day - states[0].day).days
        return next_state.m3 <= self._most_a_day * days_between

    def _obstacle(self, readings: list[Reading]) -> Text | None:
        """Say why storing those readings would be refused, or give None if they can be stored."""
        try:
            changes.check(self._account, self._account.with_point(self._point.with_readings(readings)), "m3")
        except Refused as refused:
            return refused.text
        return None

    def _mark_unstorable(self, steps: list[Step[PointReading]], statuses: tuple[str, ...], else_status: str) -> None:
        """Give `else_status` to the steps that cannot be stored. They are found by halves, the real readings first."""
        readings = _readings_of(steps, statuses)
        if not readings:
            return
        in_order = sorted(readings, key=lambda at: (readings[at].source == "estimate", readings[at].date))
        waiting = [in_order]
        storable: list[Reading] = []
        while waiting:
            part = waiting.pop()
            tried = [readings[at] for at in part]
            obstacle = self._obstacle([*storable, *tried])
            if not obstacle:
                storable += tried
            elif len(part) > 1:
                middle = len(part) // 2
                waiting += [part[middle:], part[:middle]]  # the earlier half is tried next
            else:
                steps[part[0]] = steps[part[0]]._replace(status=else_status, remark=obstacle)

    def _mark_second_meters(self, steps: list[Step[PointReading]]) -> None:
        """Two side by side are both billed, so a slip in a meter's number would double the gas."""
        fresh = _readings_of(steps, ("new",))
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
        """A day's reading is its earliest state. Another row of the same moment repeats or contradicts that one."""
        earliest, *others = self._days[place]
        first_step = self._step(earliest, place, earlier=None)
        yield self._with_verdict(first_step, verdict)
        for state in others:
            if state.moment > earliest.moment:
                self._passed.add(state.row, LATER)
            else:
                yield self._step(state, place, earlier=first_step)

    def _step(self, state: State, place: Place, earlier: Step[PointReading] | None) -> Step[PointReading]:
        """Set a state against the stored reading of its day. A stored estimate gives way to a real reading."""
        name = self._point.details.name
        what = Msg("{point}, {day}: {m3} m³.", point=f"{name} {state.meter}".strip(), day=state.day, m3=state.m3)
        stored = self._stored.get(place)
        if stored and stored.source == "estimate" and state.source != "estimate":
            stored = None
        return judged(state.row, what, (name, state.reading), state.m3, stored and stored.m3, earlier)

    def _with_verdict(self, step: Step[PointReading], verdict: Verdict | None) -> Step[PointReading]:
        """Refuse a step that does not fit, with the question that may settle it. A doubt only makes it unsure."""
        if verdict and verdict.kind != "doubt":
            question = _QUESTIONS.get(verdict.kind, "")
            hint = (self._answers.hints or {}).get(question)
            refusal = Joined(verdict.text, hint(row=str(step.row)) if hint else "")
            return step._replace(status="refused", remark=refusal, question=question)
        remark = self._remarks.get(step.row, "")
        if verdict or remark:
            self.unsure.add(step.row)
            return step._replace(remark=Joined(step.remark, remark, verdict.text if verdict else ""))
        return step

    def steps(self) -> list[Step[PointReading]]:
        """Say what importing each row would do. Nothing is stored yet."""
        verdicts: dict[Place, Verdict] = {}
        for meter in dict.fromkeys(meter for _, meter in self._days):
            verdicts |= self._settled(meter)
        steps = [step for place in sorted(self._days) for step in self._day_steps(place, verdicts.get(place))]
        steps = self._without_high_estimates(steps)
        self._mark_unstorable(steps, ("new", "conflict"), "refused")
        if any(step.status == "conflict" for step in steps):
            self._mark_unstorable(steps, ("new",), "conflict")  # these fit only if the stored ones are replaced
        self._mark_second_meters(steps)
        return steps
