"""Calorific values, laid out long or wide, in kWh/m³ or MJ/m³."""

from collections.abc import Iterator
from decimal import Decimal
from functools import cache

from gasdesk.base.jsontext import JsonObject
from gasdesk.base.problems import Refused, refusal
from gasdesk.base.words import Msg
from gasdesk.readers.tables.columns import CALORIFIC
from gasdesk.services.calorific import calorific_value
from gasdesk.services.imports.plan import Plan, Step, Undo, check_past, check_unchanged, judged
from gasdesk.services.imports.zeros import Zeros
from gasdesk.store.calorific import CalorificValue

MOST_DAYS_AHEAD = 366


class CalorificPlan(Plan[CalorificValue]):
    kind, stored_text = CALORIFIC, Msg("Calorific values imported: {count}.")

    def _cells(self, values: JsonObject) -> Iterator[tuple[object, Decimal | None]]:
        """Each month with its value."""
        if months := self.table.layout.months.values():
            yield from ((month, values[month.iso()]) for month in months if month.iso() in values)
        else:
            when = values.get("month")
            when = f"{when} {values.get('year', '')}" if isinstance(when, str) else when
            yield when, values.get("kwh_m3", values.get("mj_m3"))

    def _plan(self) -> Iterator[Step[CalorificValue]]:
        self.table.check()
        if "area" not in self.table.layout.keys and not self.target:
            raise refusal(
                "area", Msg("No column gives the billing area. Say which area these values are for."), missing=True
            )
        stored = cache(self.workspace.calorific.of_area)
        seen: dict[object, Step[CalorificValue]] = {}
        zeros = Zeros(lambda: (value.area for value in self.workspace.calorific.all()), self.remarks)
        for record in self.table.records():
            cells = list(self._cells(record.values))
            if record.problems:
                yield self._refused(record.row, record.problems)
                continue
            if not cells:
                self.table.passed.add(record.row, Msg("It has no value."), record.values.get("area", ""))
            for month, typed in cells:
                try:
                    value = calorific_value(
                        self.workspace, zeros.restored(record.values.get("area", self.target)), month, typed
                    )
                    check_past("month", value.month.start, MOST_DAYS_AHEAD)
                except Refused as refused:
                    yield self._refused(record.row, refused.problems)
                    continue
                what = Msg("{area}, {month}: {kwh_m3} kWh/m³.", **value._asdict())
                step = judged(
                    record.row, what, value, value.kwh_m3, stored(value.area).get(value.month), seen.get(value[:2])
                )
                seen.setdefault(value[:2], step)
                yield step

    def _store(self, values: list[CalorificValue]) -> Undo:
        store = self.workspace.calorific
        replaced = store.delete(values)
        store.put(values)

        def undo() -> None:
            check_unchanged(set(values) <= set(store.all()))
            store.delete(values)
            self.workspace.database.put_back(replaced)

        return undo
