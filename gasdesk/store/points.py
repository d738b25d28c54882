"""Delivery points with their customers, terms, meters and readings."""

import json
from collections.abc import Iterable, Iterator
from datetime import date
from decimal import Decimal
from functools import lru_cache

from gasdesk.base import jsontext
from gasdesk.base.problems import NEEDED, excerpt, refusal
from gasdesk.base.validation import given, validated
from gasdesk.base.words import Msg, fold, polish_order
from gasdesk.billing.request import Reading
from gasdesk.billing.terms import Terms
from gasdesk.points.contracts import TermsRow
from gasdesk.points.customers import Customer, Handover
from gasdesk.points.meters import MeterRecord
from gasdesk.points.point import Details, Point
from gasdesk.store.database import Database, Removed

_DETAILS = ("name", "customer", "address", "dial_digits", "seasonal_profile", "ended")
"""Those with a column each. The rest are JSON in `more`."""
_SUPPLIERS = "points WHERE id NOT IN (SELECT point FROM homes)"


def _day(day: date | None) -> str:
    return day.isoformat() if day else ""


def _reading(day: str, meter: str, m3: str, source: str) -> Reading:
    return Reading.trusted({"date": date.fromisoformat(day), "m3": Decimal(m3), "meter": meter, "source": source})


def _parsed_day(text: str | None) -> date | None:
    return date.fromisoformat(text) if text else None


@lru_cache(maxsize=1024)
def _terms_row(
    start: str, terms: str, chosen: int, qualified: int, given_day: str | None, first_day: str | None
) -> TermsRow:
    """Many points have the very same row, so it is read once."""
    return TermsRow(
        start=_parsed_day(start),
        terms=validated(Terms, jsontext.loads(terms, "contract")),
        chosen=bool(chosen),
        qualified=bool(qualified),
        given_first_day=_parsed_day(given_day),
        first_day=_parsed_day(first_day),
    )


class PointStore:
    def __init__(self, database: Database) -> None:
        self._database = database

    def count(self) -> int:
        """Count a supplier's points. Homes are no part of its books."""
        return int(self._database.value(f"SELECT count(*) FROM {_SUPPLIERS}") or 0)

    def keys(self) -> list[int]:
        """List a supplier's points, in Polish order."""
        return [key for (key,) in self._database.each(f"SELECT id FROM {_SUPPLIERS} ORDER BY sort_key")]

    def to_visit(self) -> list[tuple[str, str, str]]:
        """Name, customer and address of a supplier's points whose contract goes on."""
        query = f"SELECT name, customer, address FROM {_SUPPLIERS} AND ended IS NULL ORDER BY sort_key"
        return self._database.rows(query)

    def listed(self, *, homes: bool = True) -> list[tuple[int, str, str]]:
        """Id, name and customer of each point, in Polish order."""
        points = "points" if homes else _SUPPLIERS
        return self._database.rows(f"SELECT id, name, customer FROM {points} ORDER BY sort_key")

    def names(self) -> list[str]:
        return [name for (name,) in self._database.each("SELECT name FROM points")]

    def has(self, key: int, *, homes: bool = False) -> bool:
        """Tell whether a supplier has that point or, with `homes`, whether anyone has."""
        condition = "points WHERE" if homes else f"{_SUPPLIERS} AND"
        return bool(self._database.rows(f"SELECT 1 FROM {condition} id = ?", [key]))

    def present_tenant(self, key: int) -> int:
        """Return the number of the point's present customer."""
        return int(self._database.value("SELECT count(*) FROM handovers WHERE point = ?", [key]))

    def id_of(self, name: str) -> int | None:
        return next((key for (key,) in self._database.rows("SELECT id FROM points WHERE name = ?", [name])), None)

    def names_by_meter(self) -> dict[str, set[str]]:
        query = """SELECT DISTINCT meter, name FROM points JOIN readings ON point = id
            UNION SELECT json_extract(more, '$.meter'), name FROM points"""
        found: dict[str, set[str]] = {}
        for meter, name in self._database.each(query):
            if meter:
                found.setdefault(meter, set()).add(name)
        return found

    def get(self, key: int) -> Point:
        """Load a point whole, or refuse if it has been deleted."""
        query = f"SELECT id IN (SELECT point FROM homes), more, {', '.join(_DETAILS)} FROM points WHERE id = ?"
        rows = self._database.rows(query, [key])
        if not rows:
            raise refusal("point", Msg("This delivery point has been deleted."))
        is_home, more, *columns = rows[0]
        return Point(
            id=key,
            details=validated(Details, json.loads(more) | dict(zip(_DETAILS, columns, strict=True))),
            terms_rows=self._terms_rows(key),
            readings=self._readings(key),
            handovers=self._handovers(key),
            meter_records=self._meters(key),
            is_home=bool(is_home),
        )

    def _terms_rows(self, key: int) -> list[TermsRow]:
        query = "SELECT start, terms, chosen, qualified, given_first_day, first_day FROM terms WHERE point = ?"
        return [_terms_row(*row) for row in self._database.rows(f"{query} ORDER BY start", [key])]

    def _readings(self, key: int) -> list[Reading]:
        query = "SELECT day, meter, m3, source FROM readings WHERE point = ? ORDER BY day, meter"
        return [_reading(*row) for row in self._database.rows(query, [key])]

    def _handovers(self, key: int) -> list[Handover]:
        query = """SELECT leaving, ended, since, recorded_end, forwarding_address FROM handovers
            WHERE point = ? ORDER BY tenant"""
        handovers = []
        for leaving, ended, since, recorded_end, forwarding_address in self._database.rows(query, [key]):
            handovers.append(
                Handover(
                    leaving=validated(Customer, json.loads(leaving)),
                    ended=date.fromisoformat(ended),
                    since=date.fromisoformat(since),
                    recorded_end=date.fromisoformat(recorded_end) if recorded_end else None,
                    forwarding_address=forwarding_address,
                )
            )
        return handovers

    def _meters(self, key: int) -> list[MeterRecord]:
        rows = self._database.rows("SELECT meter, follows, removed_on FROM meters WHERE point = ?", [key])
        return [MeterRecord(meter, follows, _parsed_day(removed_on)) for meter, follows, removed_on in rows]

    def put(self, details: Details, key: int | None = None) -> int:
        """Add a point, or with `key` change one."""
        if not details.name:
            raise refusal("name", NEEDED, missing=True)
        values = {name: getattr(details, name) for name in _DETAILS} | {
            "ended": _day(details.ended) or None,
            "more": jsontext.dumps(
                {name: value for name, value in given(details).items() if name not in _DETAILS}, None
            ),
            "sort_key": polish_order(details.name),
            "search": fold(f"{details.name} {details.customer} {details.address}"),
        }
        with self._database.transaction():
            if self.id_of(details.name) not in (None, key):
                text = Msg("There is a point named “{name}” already. Give another name, or hand that one over.")
                raise refusal("name", text(name=excerpt(details.name)))
            if key is None:
                return self._database.insert("points", values)
            self._database.change(
                f"UPDATE points SET {' = ?, '.join(values)} = ? WHERE id = ?", [*values.values(), key]
            )
            return key

    def put_terms_row(self, key: int, row: TermsRow) -> None:
        """It takes the place of any row of the same day."""
        values = {
            "point": key,
            "start": _day(row.start),
            "terms": jsontext.dumps(given(row.terms), None),
            "chosen": row.chosen,
            "qualified": row.qualified,
            "given_first_day": _day(row.given_first_day) or None,
            "first_day": _day(row.first_day) or None,
        }
        self._database.insert("terms", values, replace=True)

    def put_meter_record(self, key: int, record: MeterRecord) -> None:
        values = {"point": key, **record._asdict(), "removed_on": _day(record.removed_on) or None}
        self._database.insert("meters", values, replace=True)

    def companies_in_use(self) -> set[str]:
        """Give the sellers, tariffs and operators that the last terms of a supplier's running contracts name."""
        query = f"""SELECT DISTINCT json_extract(terms, '$.seller'), json_extract(terms, '$.tariff'),
            json_extract(terms, '$.distribution.operator') FROM (
            SELECT terms, max(start) FROM terms WHERE point IN (SELECT id FROM {_SUPPLIERS} AND ended IS NULL)
            GROUP BY point
        )"""
        return {name for row in self._database.rows(query) for name in row if name}

    def give_area(self, area: str) -> None:
        """To the contracts that have no way to a conversion factor."""
        ways = " AND ".join(
            f"json_extract(terms, '$.{key}') IS NULL" for key in ("factor", "calorific_area", "estimated_factor")
        )
        if self._database.rows(f"SELECT 1 FROM terms WHERE {ways} LIMIT 1"):
            self._database.change(
                f"UPDATE terms SET terms = json_set(terms, '$.calorific_area', ?) WHERE {ways}", [area]
            )

    def put_readings(self, key: int, readings: Iterable[Reading]) -> None:
        with self._database.transaction() as connection:
            rows = ((key, r.date.isoformat(), r.meter, f"{r.m3:f}", r.source) for r in readings)
            connection.executemany("INSERT OR REPLACE INTO readings VALUES (?, ?, ?, ?, ?)", rows)

    def put_handover(self, key: int, tenant: int, handover: Handover) -> None:
        values = {
            "point": key,
            "tenant": tenant,
            "leaving": jsontext.dumps(given(handover.leaving), None),
            "ended": _day(handover.ended),
            "since": _day(handover.since),
            "recorded_end": _day(handover.recorded_end),
            "forwarding_address": handover.forwarding_address,
        }
        self._database.insert("handovers", values)

    def suppliers_readings(self) -> Iterator[tuple[str, Reading]]:
        """Give the readings of all a supplier's points, each with its point's name."""
        query = f"SELECT name, day, meter, m3, source FROM readings JOIN {_SUPPLIERS} AND point = id"
        for name, *reading in self._database.each(f"{query} ORDER BY id, day, meter"):
            yield name, _reading(*reading)

    def delete(self, key: int) -> Removed:
        tables: tuple[str, ...] = ("homes", "invoice_files", "invoices", "journal", "instalments")
        tables += ("readings", "terms", "meters", "handovers")
        return self._database.remove([*((table, "point = ?", [key]) for table in tables), ("points", "id = ?", [key])])

    def delete_terms_row(self, key: int, row: TermsRow) -> Removed:
        return self._database.remove([("terms", "point = ? AND start = ?", (key, _day(row.start)))])

    def delete_reading(self, key: int, reading: Reading) -> Removed:
        condition = "point = ? AND day = ? AND meter = ?"
        return self._database.remove([("readings", condition, (key, _day(reading.date), reading.meter))])

    def delete_handover(self, key: int, tenant: int) -> Removed:
        return self._database.remove([("handovers", "point = ? AND tenant = ?", (key, tenant))])
