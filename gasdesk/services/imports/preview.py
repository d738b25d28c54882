"""An import's rows, each with what was read from every column."""

from collections.abc import Sequence
from typing import NamedTuple

from gasdesk.base.jsontext import JsonMapping
from gasdesk.base.words import Msg
from gasdesk.billing.names import SOURCE_NAMES
from gasdesk.billing.request import Reading
from gasdesk.readers.tables.columns import Column
from gasdesk.services.imports.kinds import AnyPlan
from gasdesk.services.imports.plan import Step
from gasdesk.store.calorific import CalorificValue

_ORDER = {"refused": 0, "conflict": 1, "passed_over": 4}
_OWN_KEYS = {"calorific": ("area", "month", "kwh_m3"), "readings": ("point", "date", "m3", "meter", "source")}


class Line(NamedTuple):
    step: Step[object]
    cells: Sequence[object]
    unsure: bool = False


def _as_stored(step: Step[object], values: JsonMapping) -> JsonMapping:
    match step.value:
        case CalorificValue() as value:
            return value._asdict()
        case (str(name), Reading() as reading):
            return {**values, **dict(reading), "point": name, "source": SOURCE_NAMES[reading.source]}
    return values


def _shown(value: object) -> object:
    return (Msg("yes") if value else Msg("no")) if isinstance(value, bool) else value


def preview(plan: AnyPlan) -> tuple[list[Column], list[Line]]:
    """What needs a person comes first."""
    table, steps = plan.table, list[Step[object]](plan.steps)
    wanted = {step.row for step in steps}
    read = {record.row: record.values for record in table.records() if record.row in wanted}
    found = [_as_stored(step, read.get(step.row, {})) for step in steps]
    filled = {key for values in found for key, value in values.items() if value != ""}
    keys = dict.fromkeys([*_OWN_KEYS.get(table.kind.name, ()), *table.layout.keys, "annual_kwh"])
    columns = [table.kind.column(key) for key in keys if key in filled]
    lines = [
        Line(step, [_shown(values.get(column.key)) for column in columns], step.row in plan.unsure)
        for step, values in zip(steps, found, strict=True)
    ]
    lines += [Line(Step(one.row, "passed_over", "", one.why), [None] * len(columns)) for one in plan.passed.named()]
    return columns, sorted(lines, key=lambda line: (_ORDER.get(line.step.status, 3 - line.unsure), line.step.row))
