"""Meter readings: plain tables, Home Assistant's history and the myORLEN eBOK list."""

import re
from collections.abc import Iterator, Sequence
from datetime import date

from gasdesk.accounts.meters import series_faults
from gasdesk.accounts.point import Details, Point
from gasdesk.base import rounding
from gasdesk.base.problems import NEEDED, NOT_AMONG, Problem, Refused, excerpt, refusal
from gasdesk.base.validation import validated
from gasdesk.base.words import Msg, Text, fold
from gasdesk.billing.request import Reading
from gasdesk.readers.tables.columns import READINGS
from gasdesk.readers.tables.reader import Record
from gasdesk.services.imports.plan import Plan, Step
from gasdesk.services.ledger import Ledger

_SOURCES = (
    ("estimate", re.compile("szac|estim|prognoz|forecast")),
    ("customer", re.compile("odbiorc|klient|wlasn|receiver|customer|self|own")),
    ("operator", re.compile("rzeczywist|real|actual|operator|osd|inkasen|zdaln|remote")),
)
_CANCELLED = re.compile("anul|cancel")

PointReading = tuple[str, Reading]
"""With the name of its point."""
Numbered = list[tuple[int, Reading]]


def _source(text: str) -> str:
    for source, pattern in _SOURCES:
        if pattern.search(fold(text)):
            return source
    raise refusal("source", NOT_AMONG(text=excerpt(text), known=[source for source, _ in _SOURCES]))


def _owner(by_meter: dict[str, set[str]], meter: str) -> str:
    if len(names := by_meter.get(meter, set())) != 1:
        raise refusal(
            "meter", Msg("No one point has meter “{meter}”. Add a column with the point.", meter=excerpt(meter))
        )
    return next(iter(names))


def _on_stored_meters(rows: Numbered, point: Point) -> Numbered:
    """So that one meter is not counted twice, as two side by side, because only one side gives its number."""
    unnamed = [reading for reading in point.readings if not reading.meter]
    known = {reading.meter for reading in point.readings}
    first = min((r for _, r in rows if r.meter and r.meter not in known), key=lambda r: r.date, default=None)
    same = None
    if first and unnamed:
        last = unnamed[-1]
        still_in_place = point.meters.latest_on(first.date) == "" and first.m3 >= rounding.whole(last.m3)
        by_number = point.details.meter in ("", first.meter)
        same = first.meter if by_number and (point.details.meter or first.date < last.date or still_in_place) else None
    named_too = any(reading.meter for _, reading in rows)

    def placed(reading: Reading) -> Reading:
        meter = "" if reading.meter == same else reading.meter if named_too else point.meters.latest_on(reading.date)
        return reading if meter == reading.meter else reading.but(meter=meter)

    return [(row, placed(reading)) for row, reading in rows]


class ReadingsPlan(Plan[PointReading]):
    kind, stored_text = READINGS, Msg("Readings imported: {count}.")

    sensors: Sequence[str] = ()
    """Those of a Home Assistant file."""

    def _sensor_records(self) -> Iterator[Record]:
        """A sensor's reading for a day is its lowest, and so its first, state of that day in Warsaw."""
        self.sensors = sensors = sorted({r.values["sensor"] for r in self.table.records() if "sensor" in r.values})
        if not sensors:
            return
        likely = sensors if len(sensors) == 1 else [name for name in sensors if re.search("ga[sz]", fold(name))]
        chosen = self.sensor or (likely[0] if len(likely) == 1 else "")
        if chosen not in sensors:
            text = Msg("Say which sensor is the gas meter: {known}.", known=sensors)
            raise refusal("sensor", text, missing=True, detail=sensors)
        self.remarks.append(Msg("Each day's first state of {sensor} is taken, in whole m³.", sensor=chosen))
        days: dict[date, Record] = {}
        for record in self.table.records():
            values = record.values
            if values.get("sensor") != chosen or not values.get("m3"):
                continue  # another sensor, or `unavailable`, `unknown` or 0 while this one restarts
            if record.problems or "date" not in values:
                yield record
            elif values["date"] not in days or values["m3"] < days[values["date"]].values["m3"]:
                days[values["date"]] = record
        for record in days.values():
            yield record._replace(
                values=record.values | {"m3": rounding.whole(record.values["m3"]), "source": "customer"}
            )

    def _plan(self) -> Iterator[Step[PointReading]]:
        self.table.check()
        keys = self.table.layout.keys
        ledger, created = Ledger(self.workspace, in_bulk=True), 0
        by_meter = ledger.points.names_by_meter() if "meter" in keys and "point" not in keys and not self.target else {}
        if "point" not in keys and not self.target and not by_meter:
            raise refusal(
                "point", Msg("No column gives the delivery point. Say which point these readings are of."), missing=True
            )
        by_point: dict[str, Numbered] = {}
        cancelled = 0
        for row, values, problems in self._sensor_records() if "sensor" in keys else self.table.records():
            if _CANCELLED.match(fold(values.get("status", ""))):
                cancelled += 1
                continue
            try:
                name = values.get("point", self.target)
                if by_meter and not problems:
                    name = _owner(by_meter, values.get("meter", ""))
                if problems or not name:
                    raise Refused(*problems or [Problem("point", NEEDED)])
                data = {key: values[key] for key in ("date", "m3", "meter") if key in values}
                reading = validated(Reading, data | {"source": _source(values.get("source", "operator"))})
                by_point.setdefault(name, []).append((row, reading))
            except Refused as refused:
                yield self._refused(row, refused.problems)
        if cancelled:
            self.remarks.append(Msg("Cancelled readings left out: {count}.", count=cancelled))
        for name, rows in by_point.items():
            key = ledger.points.id_of(name)
            created += key is None
            point = ledger.points.get(key) if key else Point(0, validated(Details, {"name": name}))
            unclear = {row for row, r in rows if not r.meter and all(point.meters.side_by_side(r.date) or [""])}
            for row, reading in (pair for pair in rows if pair[0] in unclear):
                text = Msg("Say which meter was read: {known}.", known=point.meters.side_by_side(reading.date))
                yield self._refused(row, [Problem("meter", text)], name)
            yield from self._point_steps(point, _on_stored_meters([p for p in rows if p[0] not in unclear], point))
        if created:
            self.remarks.append(Msg("New delivery points, still without a contract: {count}.", count=created))

    def _point_steps(self, point: Point, rows: Numbered) -> list[Step[PointReading]]:
        stored = {(reading.date, reading.meter): reading for reading in point.readings}
        seen: dict[tuple[date, str], Step[PointReading]] = {}
        steps, name = {}, point.details.name
        for row, reading in rows:
            place = reading.date, reading.meter
            what = Msg(
                "{point}, {day}: {m3} m³.", point=f"{name} {reading.meter}".strip(), day=reading.date, m3=reading.m3
            )
            old = stored.get(place)
            if old and old.source == "estimate" and reading.source != "estimate":
                old = None  # it gives way
            steps[row] = self._judged(row, what, (name, reading), reading.m3, old and old.m3, seen.get(place))
            seen.setdefault(place, steps[row])
        fresh = {place: step for place, step in seen.items() if step.status in ("new", "conflict")}
        merged = stored | {place: step.value[1] for place, step in fresh.items() if step.value}
        for place, text in _backwards(merged, set(fresh), point.details.dial_digits):
            steps[fresh[place].row] = fresh[place]._replace(status="refused", remark=text)
        return list(steps.values())

    def _store(self, values: list[PointReading]) -> None:
        ledger = Ledger(self.workspace, in_bulk=True)
        by_point: dict[str, list[Reading]] = {}
        for name, reading in values:
            by_point.setdefault(name, []).append(reading)
        for name, readings in by_point.items():
            ledger.put_readings(ledger.points.id_of(name) or ledger.add_point({"name": name}), readings)


def _backwards(
    merged: dict[tuple[date, str], Reading], fresh: set[tuple[date, str]], digits: int | None
) -> Iterator[tuple[tuple[date, str], Text]]:
    """The new readings that break the series, or that a stored one after them falls below."""
    places = sorted(merged)
    for problem in series_faults([merged[place] for place in places], digits):
        index = problem.position
        earlier = (place for place in reversed(places[: index + 1]) if place[1] == places[index][1])
        if blamed := next((place for place in earlier if place in fresh), None):
            yield blamed, problem.text
