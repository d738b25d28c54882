"""An import's rows, each with what was read from every column."""

from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from gasdesk.base import rounding
from gasdesk.base.jsontext import JsonMapping
from gasdesk.base.words import Msg
from gasdesk.billing.names import SOURCE_NAMES
from gasdesk.billing.request import Reading
from gasdesk.readers.tables.columns import READINGS, Column
from gasdesk.readers.tables.measures import MONEY
from gasdesk.services.imports.kinds import AnyPlan
from gasdesk.services.imports.plan import Step
from gasdesk.store.calorific import CalorificValue
from gasdesk.store.points import PointStore

_ORDER = {"refused": 0, "conflict": 1, "passed_over": 4}
_OWN_KEYS = {
    "calorific": ("area", "month", "kwh_m3"),
    "readings": ("point", "customer", "date", "m3", "meter", "source"),
}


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


def _shown(column: Column, value: object) -> object:
    if column.measure is MONEY and isinstance(value, Decimal):
        return value + rounding.ZERO
    return (Msg("yes") if value else Msg("no")) if isinstance(value, bool) else value


def preview(plan: AnyPlan) -> tuple[list[Column], list[Line]]:
    """What needs a person comes first."""
    table, steps = plan.table, list[Step[object]](plan.steps)
    steps += [Step(one.row, "passed_over", "", one.why) for one in plan.passed.named()]
    wanted = {step.row for step in steps}
    read = {record.row: record.values for record in table.records(wanted.__contains__) if record.row in wanted}
    found = [_as_stored(step, read.get(step.row, {})) for step in steps]
    if table.kind is READINGS:
        customers = {name: customer for _, name, customer in PointStore(plan.workspace.database).listed()}
        found = [{"customer": customers.get(values.get("point", ""), ""), **values} for values in found]
    filled = {key for values in found for key, value in values.items() if value != ""}
    keys = dict.fromkeys([*_OWN_KEYS.get(table.kind.name, ()), *table.layout.keys, "annual_kwh"])
    columns = [table.kind.column(key) for key in keys if key in filled]
    lines = [
        Line(step, [_shown(column, values.get(column.key)) for column in columns], step.row in plan.unsure)
        for step, values in zip(steps, found, strict=True)
    ]
    return columns, sorted(lines, key=lambda line: (_ORDER.get(line.step.status, 3 - line.unsure), line.step.row))
