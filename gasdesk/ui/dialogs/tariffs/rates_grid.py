"""Many rates as one table, each beside the previous tariff's and the words that it was read from."""

from collections.abc import Callable
from contextlib import suppress

from gasdesk.base.jsontext import JsonObject
from gasdesk.base.parsing import parse_number
from gasdesk.base.problems import Invalid
from gasdesk.base.words import Text, show, tr
from gasdesk.catalog.earlier import change, previous_value
from gasdesk.catalog.model import Tariff
from gasdesk.ui.kit.fields import date_as_typed
from gasdesk.ui.kit.grid import GridColumn, GridField


def rates_grid(
    components: dict[str, Text], data: JsonObject, previous: Callable[[], Tariff | None], *, was_read: bool
) -> GridField:
    """A table that `was_read` has only the columns that it fills, and one for where each figure was found."""

    def changed(row: JsonObject) -> str:
        with suppress(Invalid):
            return change(previous_value(previous(), row), parse_number(row.get("value")))
        return ""

    def source(row: JsonObject) -> str:
        return show(data.get("sources", {}).get(row.get("source"), row.get("source")))

    where = (
        GridColumn("area", tr("Area"), 40, str)
        if data.get("kind") == "operator"
        else GridColumn("operator_group", tr("Operator's group"), 62, str, optional=was_read)
    )
    columns = [
        GridColumn("component", tr("Rate"), 160 if data.get("kind") == "operator" else 128, choices=components),
        GridColumn("groups", tr("Groups"), 44, str),
        where,
        GridColumn("basis", tr("Basis"), 40, choices={"cap": tr("ceiling"), "tariff": tr("tariff")}, optional=True),
        GridColumn("from", tr("From"), 52, date_as_typed, optional=was_read),
        GridColumn("to", tr("To"), 52, date_as_typed, optional=was_read),
        GridColumn("value", tr("Net"), 40),
        GridColumn("previous", tr("Previously"), 52, note=lambda row: show(previous_value(previous(), row))),
        GridColumn("change", tr("Change"), 44, note=changed),
    ]
    if was_read:
        columns.append(GridColumn("source", tr("Read from"), note=source))
    else:
        columns[0] = columns[0]._replace(width=0)
    grid = GridField("rates", "", tr("Add a rate"), columns, needed="value", scrolls=True)
    grid.table.setAccessibleName(tr("Rates"))
    return grid
