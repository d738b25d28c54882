"""Meter readings: plain tables, loggers' and Home Assistant's histories, and the myORLEN eBOK list."""

import re
from collections.abc import Iterator, Sequence

from gasdesk.accounts.account import Account
from gasdesk.base import clock, rounding
from gasdesk.base.jsontext import JsonObject
from gasdesk.base.problems import NEEDED, NOT_AMONG, Problem, Refused, excerpt, refusal
from gasdesk.base.validation import validated
from gasdesk.base.words import Joined, Msg, fold
from gasdesk.billing.request import Reading
from gasdesk.points.context import PointContext
from gasdesk.points.point import Details, Point
from gasdesk.readers.tables.columns import READINGS
from gasdesk.readers.tables.reading_words import SOURCE_WORDS, is_fitting, source_in
from gasdesk.readers.tables.rows import Record
from gasdesk.services.accounts.ledger import Ledger
from gasdesk.services.imports.plan import Plan, Step, Undo, check_past, check_unchanged
from gasdesk.services.imports.point_readings import PointReading, PointReadings
from gasdesk.services.imports.sensors import gas_sensor
from gasdesk.services.imports.states import State, States
from gasdesk.services.imports.zeros import Zeros
from gasdesk.services.points.keeping import DeliveryPoints

_CANCELLED = re.compile(r"anul|cancel|uniewazn|storn|\bbledn|wycofan|odrzuc|\binvalid|reject")
_UNKNOWN_POINT = Msg("There is no point “{name}” yet, so it would be added. Check its name.")
_NO_READING = Msg("It has no reading.")


def _state(row: int, values: JsonObject, usual_source: str) -> State:
    kind, status = values.get("source", ""), values.get("status", "")
    kind = status if len(status) > 2 and source_in(status) == "estimate" else kind
    if (source := source_in(kind) if kind else usual_source) is None:
        raise refusal("source", NOT_AMONG(text=excerpt(kind), known=list(SOURCE_WORDS.values())))
    reading = validated(Reading, {key: values[key] for key in ("date", "m3", "meter") if key in values})
    check_past("date", reading.date)
    return State(values["moment"], row, reading.m3, reading.meter, source, is_fitting(kind))


def _owner(by_meter: dict[str, set[str]], meter: str) -> str:
    if len(names := by_meter.get(meter, set())) != 1:
        text = Msg("No one point has meter “{meter}”. Add a column with the point.", meter=excerpt(meter))
        raise refusal("meter", text)
    return next(iter(names))


class ReadingsPlan(Plan[PointReading]):
    kind, stored_text = READINGS, Msg("Readings imported: {count}.")

    sensors: Sequence[str] = ()
    """Those of a Home Assistant file."""

    def _records(self) -> Iterator[Record]:
        """Those that hold a reading of the gas meter."""
        sensor = ""
        if "sensor" in self.table.layout.keys:
            self.sensors = sorted({r.values["sensor"] for r in self.table.records() if "sensor" in r.values})
            sensor = gas_sensor(self.sensors, self.answers.sensor) if self.sensors else ""
            self.remarks.append(Msg("Each day's first state of {sensor} is taken, in whole m³.", sensor=sensor))
        for record in self.table.records():
            values, problems = record.values, {problem.field for problem in record.problems}
            if sensor and values.get("sensor") != sensor:
                self.table.passed.add(record.row, Msg("It is of another sensor."), values.get("sensor", ""))
            elif _CANCELLED.search(fold(f"{values.get('status', '')} {values.get('source', '')}")):
                self.table.passed.add(record.row, Msg("The reading is cancelled."))
            elif "m3" not in values and not problems & {"", "m3"}:
                self.table.passed.add(record.row, _NO_READING, values.get("point", ""))
            else:
                yield record

    def _account(self, ledger: Ledger, name: str) -> Account:
        if key := ledger.points.id_of(name):
            return ledger.account(key)
        self._created += 1
        point = Point(0, validated(Details, {"name": name}))
        return Account(PointContext(point, self.workspace.catalog, self.workspace.values), ())

    def _point_steps(self, account: Account, found: States, *, alone: bool) -> Iterator[Step[PointReading]]:
        name, meters, states = account.point.details.name, account.point.meters, []
        if (no_dial := found.no_dial()) and alone:
            raise refusal("sensor" if self.sensors else "file", no_dial, detail=list(self.sensors))
        for state in found:
            if no_dial:
                yield Step(state.row, "refused", "", no_dial)
            elif not state.meter and all(meters.side_by_side(state.day) or [""]):
                text = Msg("Say which meter was read: {known}.", known=meters.side_by_side(state.day))
                yield self._refused(state.row, [Problem("meter", text)], name)
            elif self.sensors and not state.m3:
                self.table.passed.add(state.row, Msg("The sensor shows 0 as it restarts."))
            else:
                states.append(state._replace(m3=rounding.whole(state.m3)) if self.sensors else state)
        judge = PointReadings(account, states, self.answers, self.table.passed)
        for step in judge.steps():
            doubts = [_UNKNOWN_POINT(name=name)] * (not account.point.id and self._among_others and name != self.target)
            doubts += [Msg("This day is yet to come.")] * bool(step.value and step.value[1].date > clock.today())
            if step.status == "new" and doubts:
                step = step._replace(remark=Joined(step.remark, *doubts))
                self.unsure.add(step.row)
            yield step
        self.unsure |= judge.unsure

    def _plan(self) -> Iterator[Step[PointReading]]:
        self.table.check()
        keys = self.table.layout.keys
        ledger, self._created = Ledger(self.workspace, in_bulk=True), 0
        self._among_others = ledger.points.count() > 0
        by_meter = ledger.points.names_by_meter() if "meter" in keys and "point" not in keys and not self.target else {}
        if "point" not in keys and not self.target and not by_meter:
            text = Msg("No column gives the delivery point. Say which point these readings are of.")
            raise refusal("point", text, missing=True)
        points, meters = Zeros(ledger.points.names, self.remarks), Zeros(by_meter.keys, self.remarks)
        by_point: dict[str, States] = {}
        for row, values, problems in self._records():
            try:
                name = points.restored(values["point"]) if "point" in values else self.target
                if by_meter and not problems:
                    name = _owner(by_meter, meters.restored(values.get("meter", "")))
                if problems or not name:
                    raise Refused(*problems or [Problem("point", NEEDED)])
                state = _state(row, values, "customer" if "sensor" in keys else self.answers.source or "operator")
                by_point.setdefault(name, States(self.table.passed)).add(state)
            except Refused as refused:
                yield self._refused(row, refused.problems)
        for name, states in by_point.items():
            yield from self._point_steps(self._account(ledger, name), states, alone=len(by_point) == 1)
        if self._created:
            self.remarks.append(Msg("New delivery points, still without a contract: {count}.", count=self._created))

    def _store(self, values: list[PointReading]) -> Undo:
        points = DeliveryPoints(self.workspace, in_bulk=True)
        by_point: dict[str, list[Reading]] = {}
        for name, reading in values:
            by_point.setdefault(name, []).append(reading)
        done = []
        for name, readings in by_point.items():
            known = points.store.id_of(name)
            places = {(reading.date, reading.meter) for reading in readings}
            old = [r for r in points.store.get(known).readings if (r.date, r.meter) in places] if known else []
            key = known or points.add_point({"name": name})
            points.put_readings(key, readings)
            done.append((key, readings, old, known is None))

        def undo() -> None:
            now = DeliveryPoints(self.workspace, in_bulk=True)
            for key, readings, old, created in done:
                if not now.store.has(key, homes=True):
                    continue
                check_unchanged(set(map(tuple, readings)) <= set(map(tuple, now.store.get(key).readings)))
                now.replace_readings(key, readings, old)
                account = now.ledger.account(key)
                if created and not (account.point.readings or account.point.terms_rows or account.entries):
                    now.delete_point(key)

        return undo
