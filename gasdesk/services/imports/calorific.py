"""Calorific values, laid out long or wide, in kWh/m³ or MJ/m³."""

from collections.abc import Iterator
from decimal import Decimal
from functools import cache

from gasdesk.base.problems import Refused, refusal
from gasdesk.base.words import Msg
from gasdesk.readers.tables.columns import CALORIFIC
from gasdesk.readers.tables.reader import Record
from gasdesk.services.calorific import calorific_value
from gasdesk.services.imports.plan import Plan, Step
from gasdesk.store.calorific import CalorificValue

_LOWEST_MJ = 20
"""No natural gas has that many kWh/m³, or so few MJ/m³."""


class CalorificPlan(Plan[CalorificValue]):
    kind, stored_text = CALORIFIC, Msg("Calorific values imported: {count}.")

    def _cells(self, record: Record) -> Iterator[tuple[object, Decimal | None, bool]]:
        """A month, its value, and whether that is in MJ/m³. Where no header gives the unit, the size does."""
        layout, values = self.table.layout, record.values
        in_kwh = any("kwh" in header.lower() for header in layout.headers)

        def in_mj(value: Decimal | None) -> bool:
            return not in_kwh and value is not None and value > _LOWEST_MJ

        for month in layout.months.values():
            if (value := values.get(month.iso())) is not None:
                yield month, value, in_mj(value)
        if not layout.months:
            when = values.get("month")
            when = f"{when} {values.get('year', '')}" if isinstance(when, str) else when
            if "mj_m3" in values and "kwh_m3" not in values:
                yield when, values["mj_m3"], True
            else:
                yield when, values.get("kwh_m3"), in_mj(values.get("kwh_m3"))

    def _plan(self) -> Iterator[Step[CalorificValue]]:
        self.table.check()
        if "area" not in self.table.layout.keys and not self.target:
            raise refusal(
                "area", Msg("No column gives the billing area. Say which area these values are for."), missing=True
            )
        stored = cache(self.workspace.calorific.of_area)
        seen: dict[object, Step[CalorificValue]] = {}
        converted = False
        for record in self.table.records():
            if record.problems:
                yield self._refused(record.row, record.problems)
                continue
            for month, typed, in_mj in self._cells(record):
                try:
                    value = calorific_value(
                        self.workspace, record.values.get("area", self.target), month, typed, in_mj=in_mj
                    )
                except Refused as refused:
                    yield self._refused(record.row, refused.problems)
                    continue
                converted |= in_mj
                what = Msg("{area}, {month}: {kwh_m3} kWh/m³.", **value._asdict())
                step = self._judged(
                    record.row, what, value, value.kwh_m3, stored(value.area).get(value.month), seen.get(value[:2])
                )
                seen.setdefault(value[:2], step)
                yield step
        if converted:
            self.remarks.append(Msg("Values in MJ/m³ are divided by 3.6."))

    def _store(self, values: list[CalorificValue]) -> None:
        self.workspace.calorific.put(values)
