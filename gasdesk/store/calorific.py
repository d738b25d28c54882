"""Calorific values in kWh/m³, by billing area (ORCS) and month."""

from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

from gasdesk.base.days import Month
from gasdesk.store.database import Database, Removed


class CalorificValue(NamedTuple):
    area: str
    month: Month
    kwh_m3: Decimal


def area_key(area: str) -> str:
    return " ".join(area.upper().split())


def _month(text: str) -> Month:
    return Month(int(text[:4]), int(text[5:]))


class CalorificStore:
    def __init__(self, database: Database) -> None:
        self._database = database

    def all(self) -> list[CalorificValue]:
        rows = self._database.each("SELECT area, month, kwh_m3 FROM calorific ORDER BY area, month")
        return [CalorificValue(area, _month(month), Decimal(value)) for area, month, value in rows]

    def areas(self) -> list[str]:
        return [area for (area,) in self._database.each("SELECT DISTINCT area FROM calorific ORDER BY area")]

    def of_area(self, area: str) -> dict[Month, Decimal]:
        rows = self._database.each("SELECT month, kwh_m3 FROM calorific WHERE area = ?", [area_key(area)])
        return {_month(month): Decimal(value) for month, value in rows}

    def put(self, values: Iterable[CalorificValue]) -> None:
        with self._database.transaction() as connection:
            rows = ((area_key(area), month.iso(), str(value)) for area, month, value in values)
            connection.executemany("INSERT OR REPLACE INTO calorific VALUES (?, ?, ?)", rows)

    def delete(self, values: Iterable[CalorificValue]) -> Removed:
        return self._database.remove(("calorific", "area = ? AND month = ?", (v.area, v.month.iso())) for v in values)
