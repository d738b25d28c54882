"""Delivery points with their customers, contracts, readings and payments."""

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
from gasdesk.points.point import Customer, Details, Handover, Paid, Payment, Point, TermsRow
from gasdesk.store.database import Database, Removed

_DETAILS = ("name", "customer", "address", "dial_digits", "seasonal_profile", "ended")
"""Those with a column each. The rest are JSON in `more`."""


def _day(day: date | None) -> str:
    return day.isoformat() if day else ""


def _reading(day: str, meter: str, m3: str, source: str) -> Reading:
    return Reading(date=date.fromisoformat(day), m3=Decimal(m3), meter=meter, source=source)


@lru_cache(maxsize=1024)
def _terms(text: str) -> Terms:
    return validated(Terms, jsontext.loads(text, "contract"))


class PointStore:
    def __init__(self, database: Database) -> None:
        self._database = database

    def count(self) -> int:
        return sum(count for (count,) in self._database.each("SELECT count(*) FROM points"))

    def listed(self) -> list[tuple[int, str, str]]:
        """Id, name and customer of each, in Polish order."""
        return self._database.rows("SELECT id, name, customer FROM points ORDER BY sort_key")

    def to_visit(self) -> list[tuple[str, str, str]]:
        """Name, customer and address of those whose contract goes on."""
        return self._database.rows("SELECT name, customer, address FROM points WHERE ended IS NULL ORDER BY sort_key")

    def names(self) -> list[str]:
        return [name for (name,) in self._database.each("SELECT name FROM points")]

    def keys(self) -> list[int]:
        return [key for (key,) in self._database.each("SELECT id FROM points ORDER BY sort_key")]

    def has(self, key: int) -> bool:
        return bool(self._database.rows("SELECT 1 FROM points WHERE id = ?", [key]))

    def id_of(self, name: str) -> int | None:
        return next((key for (key,) in self._database.rows("SELECT id FROM points WHERE name = ?", [name])), None)

    def with_meter(self, meter: str) -> int | None:
        return next(
            (key for (key,) in self._database.rows("SELECT point FROM readings WHERE meter = ? LIMIT 1", [meter])), None
        )

    def names_by_meter(self) -> dict[str, set[str]]:
        query = """SELECT DISTINCT meter, name FROM points JOIN readings ON point = id
            UNION SELECT json_extract(more, '$.meter'), name FROM points"""
        found: dict[str, set[str]] = {}
        for meter, name in self._database.each(query):
            if meter:
                found.setdefault(meter, set()).add(name)
        return found

    def get(self, key: int) -> Point:
        rows, day = self._database.rows, date.fromisoformat
        found = rows(f"SELECT more, {', '.join(_DETAILS)} FROM points WHERE id = ?", [key])
        if not found:
            raise refusal("point", Msg("This delivery point has been deleted."))
        more, *columns = found[0]
        details = validated(Details, json.loads(more) | dict(zip(_DETAILS, columns, strict=True)))
        contracts = [
            TermsRow(start=day(start) if start else None, terms=_terms(terms), chosen=bool(one), qualified=bool(two))
            for start, terms, one, two in rows(
                "SELECT start, terms, chosen, qualified FROM contracts WHERE point = ? ORDER BY start", [key]
            )
        ]
        readings = rows("SELECT day, meter, m3, source FROM readings WHERE point = ? ORDER BY day, meter", [key])
        payments = [
            Paid(number, tenant, Payment(date=day(on), amount=Decimal(amount), kind=kind, note=note), transfer)
            for number, tenant, transfer, on, amount, kind, note in rows(
                "SELECT id, tenant, transfer, day, amount, kind, note FROM payments WHERE point = ? ORDER BY day, id",
                [key],
            )
        ]
        handovers = [
            Handover(validated(Customer, json.loads(leaving)), day(ended), day(since))
            for leaving, ended, since in rows(
                "SELECT leaving, ended, since FROM handovers WHERE point = ? ORDER BY tenant", [key]
            )
        ]
        return Point(key, details, contracts, [_reading(*reading) for reading in readings], payments, handovers)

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

    def put_contract(self, key: int, contract: TermsRow) -> None:
        values = {"point": key, "start": _day(contract.start), "terms": jsontext.dumps(given(contract.terms), None)}
        flags = {"chosen": contract.chosen, "qualified": contract.qualified}
        self._database.insert("contracts", values | flags, replace=True)

    def give_area(self, area: str) -> None:
        """To the contracts that have no way to a conversion factor."""
        ways = " AND ".join(
            f"json_extract(terms, '$.{key}') IS NULL" for key in ("factor", "calorific_area", "estimated_factor")
        )
        if self._database.rows(f"SELECT 1 FROM contracts WHERE {ways} LIMIT 1"):
            self._database.change(
                f"UPDATE contracts SET terms = json_set(terms, '$.calorific_area', ?) WHERE {ways}", [area]
            )

    def put_readings(self, key: int, readings: Iterable[Reading]) -> None:
        with self._database.transaction() as connection:
            rows = ((key, r.date.isoformat(), r.meter, f"{r.m3:f}", r.source) for r in readings)
            connection.executemany("INSERT OR REPLACE INTO readings VALUES (?, ?, ?, ?, ?)", rows)

    def put_payment(self, key: int, paid: Paid) -> None:
        """One with the id 0 is added."""
        payment = paid.payment
        values = {"id": paid.id or None, "point": key, "tenant": paid.tenant, "transfer": paid.transfer}
        figures = {"day": _day(payment.date), "amount": str(payment.amount), "kind": payment.kind, "note": payment.note}
        self._database.insert("payments", values | figures, replace=bool(paid.id))

    def put_handover(self, key: int, tenant: int, handover: Handover) -> None:
        values = {"point": key, "tenant": tenant, "leaving": jsontext.dumps(given(handover.leaving), None)}
        self._database.insert("handovers", values | {"ended": _day(handover.ended), "since": _day(handover.since)})

    def all_readings(self, key: int | None = None) -> Iterator[tuple[str, Reading]]:
        query = f"""SELECT name, day, meter, m3, source FROM points JOIN readings ON point = id
            WHERE {"?1 IS NULL" if key is None else "id = ?1"} ORDER BY id, day, meter"""
        return ((name, _reading(*reading)) for name, *reading in self._database.each(query, [key]))

    def delete(self, key: int) -> Removed:
        tables = ("invoices", "payments", "readings", "contracts", "handovers")
        return self._database.remove([*((table, "point = ?", [key]) for table in tables), ("points", "id = ?", [key])])

    def delete_contract(self, key: int, contract: TermsRow) -> Removed:
        return self._database.remove([("contracts", "point = ? AND start = ?", (key, _day(contract.start)))])

    def delete_reading(self, key: int, reading: Reading) -> Removed:
        condition = "point = ? AND day = ? AND meter = ?"
        return self._database.remove([("readings", condition, (key, _day(reading.date), reading.meter))])

    def delete_payment(self, number: int) -> Removed:
        return self._database.remove([("payments", "id = ?", [number])])

    def delete_handover(self, key: int, tenant: int) -> Removed:
        return self._database.remove([("handovers", "point = ? AND tenant = ?", (key, tenant))])
