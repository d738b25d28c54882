"""Delivery points with their contracts, readings and payments."""

from collections.abc import Iterable, Iterator
from datetime import date
from decimal import Decimal

from gasdesk.accounts.point import Contract, Details, Payment, Point
from gasdesk.base import jsontext
from gasdesk.base.problems import NEEDED, excerpt, refusal
from gasdesk.base.validation import given, validated
from gasdesk.base.words import Msg, fold, polish_order
from gasdesk.billing.request import Reading
from gasdesk.billing.terms import Terms
from gasdesk.store.database import Database, Removed

_DETAILS = ("name", "customer", "address", "dial_digits", "seasonal_profile", "ended")


def _day(day: date | None) -> str:
    return day.isoformat() if day else ""


def _reading(day: str, meter: str, m3: str, source: str) -> Reading:
    return Reading(date=date.fromisoformat(day), m3=Decimal(m3), meter=meter, source=source)


class PointStore:
    def __init__(self, database: Database) -> None:
        self._database = database

    def count(self) -> int:
        return sum(count for (count,) in self._database.each("SELECT count(*) FROM points"))

    def search(self, text: str = "", limit: int = -1) -> list[tuple[int, str, str]]:
        """Id, name and customer of the points that hold every word, in Polish order, whatever the accents."""
        words = fold(text).split()[:20]
        matching = " AND ".join(["instr(search, ?)"] * len(words)) or "1"
        query = (
            f"SELECT id, name, customer FROM points INDEXED BY points_listed WHERE {matching} ORDER BY sort_key LIMIT ?"
        )
        return self._database.rows(query, [*words, limit])

    def has(self, key: int) -> bool:
        return bool(self._database.rows("SELECT 1 FROM points WHERE id = ?", [key]))

    def id_of(self, name: str) -> int | None:
        return next((key for (key,) in self._database.rows("SELECT id FROM points WHERE name = ?", [name])), None)

    def with_meter(self, meter: str) -> int | None:
        return next(
            (key for (key,) in self._database.rows("SELECT point FROM readings WHERE meter = ? LIMIT 1", [meter])), None
        )

    def get(self, key: int) -> Point:
        rows = self._database.rows
        found = rows(f"SELECT {', '.join(_DETAILS)} FROM points WHERE id = ?", [key])
        if not found:
            raise refusal("point", Msg("This delivery point has been deleted."))
        contracts = [
            Contract(
                start=date.fromisoformat(start) if start else None,
                terms=validated(Terms, jsontext.loads(terms, "contract")),
                chosen=bool(chosen),
            )
            for start, terms, chosen in rows(
                "SELECT start, terms, chosen FROM contracts WHERE point = ? ORDER BY start", [key]
            )
        ]
        readings = rows("SELECT day, meter, m3, source FROM readings WHERE point = ? ORDER BY day, meter", [key])
        payments = {
            number: Payment(date=date.fromisoformat(day), amount=Decimal(amount), kind=kind, note=note)
            for number, day, amount, kind, note in rows(
                "SELECT id, day, amount, kind, note FROM payments WHERE point = ? ORDER BY day, id", [key]
            )
        }
        details = validated(Details, dict(zip(_DETAILS, found[0], strict=True)))
        return Point(key, details, contracts, [_reading(*reading) for reading in readings], payments)

    def put(self, details: Details, key: int | None = None) -> int:
        """Add a point, or with `key` change one."""
        if not details.name:
            raise refusal("name", NEEDED, missing=True)
        values = [*(getattr(details, name) for name in _DETAILS[:-1]), _day(details.ended) or None]
        values += [polish_order(details.name), fold(f"{details.name} {details.customer} {details.address}")]
        columns = (*_DETAILS, "sort_key", "search")
        with self._database.transaction() as connection:
            if self.id_of(details.name) not in (None, key):
                raise refusal(
                    "name",
                    Msg("There is a point named “{name}” already. Give another name.", name=excerpt(details.name)),
                )
            if key is None:
                query = f"INSERT INTO points ({', '.join(columns)}) VALUES ({', '.join('?' * len(columns))})"
                return connection.execute(query, values).lastrowid or 0
            connection.execute(f"UPDATE points SET {' = ?, '.join(columns)} = ? WHERE id = ?", [*values, key])
            return key

    def put_contract(self, key: int, contract: Contract) -> None:
        with self._database.transaction() as connection:
            values = key, _day(contract.start), jsontext.dumps(given(contract.terms), None), contract.chosen
            connection.execute("INSERT OR REPLACE INTO contracts VALUES (?, ?, ?, ?)", values)

    def put_readings(self, key: int, readings: Iterable[Reading]) -> None:
        with self._database.transaction() as connection:
            rows = ((key, r.date.isoformat(), r.meter, f"{r.m3:f}", r.source) for r in readings)
            connection.executemany("INSERT OR REPLACE INTO readings VALUES (?, ?, ?, ?, ?)", rows)

    def add_payment(self, key: int, payment: Payment) -> None:
        with self._database.transaction() as connection:
            values = key, _day(payment.date), str(payment.amount), payment.kind, payment.note
            connection.execute("INSERT INTO payments VALUES (NULL, ?, ?, ?, ?, ?)", values)

    def all_readings(self, key: int | None = None) -> Iterator[tuple[str, Reading]]:
        query = f"""SELECT name, day, meter, m3, source FROM points JOIN readings ON point = id
            WHERE {"?1 IS NULL" if key is None else "id = ?1"} ORDER BY id, day, meter"""
        return ((name, _reading(*reading)) for name, *reading in self._database.each(query, [key]))

    def delete(self, key: int) -> Removed:
        children = [(table, "point = ?", [key]) for table in ("invoices", "bills", "payments", "readings", "contracts")]
        return self._database.remove([*children, ("points", "id = ?", [key])])

    def delete_contract(self, key: int, contract: Contract) -> Removed:
        return self._database.remove([("contracts", "point = ? AND start = ?", (key, _day(contract.start)))])

    def delete_reading(self, key: int, reading: Reading) -> Removed:
        condition = "point = ? AND day = ? AND meter = ?"
        return self._database.remove([("readings", condition, (key, _day(reading.date), reading.meter))])

    def delete_payment(self, number: int) -> Removed:
        return self._database.remove([("payments", "id = ?", [number])])
