"""Between a table's flat columns and a request's nested keys."""

from datetime import date

from gasdesk.base.days import DAY
from gasdesk.base.jsontext import JsonObject
from gasdesk.base.problems import Problem, Refused
from gasdesk.base.words import Msg
from gasdesk.billing.rate_periods import vat_periods
from gasdesk.billing.tax import without_vat
from gasdesk.catalog.law import Law
from gasdesk.catalog.schema import LIMITS
from gasdesk.readers.tables.measures import Gross
from gasdesk.readers.tables.reader import Table

_NESTED = dict.fromkeys(("operator", "area", "variable", "fixed", "capacity_rate"), "distribution") | dict.fromkeys(
    ("price", "subscription"), "own_rates"
)
_ENDS = {"from": (0, "date"), "to": (1, "date"), "start_m3": (0, "m3"), "end_m3": (1, "m3")}
_READINGS = {f"readings[{index}].{key}": column for column, (index, key) in _ENDS.items()}


def net_of_vat(table: Table, values: JsonObject, law: Law, first: date, end: date) -> JsonObject:
    """Gross rates lose the VAT of those days, and are rounded as a tariff's are."""
    gross = {key: value for key, value in values.items() if isinstance(value, Gross)}
    if not gross:
        return values
    percents = {percent for _, _, percent in vat_periods(law, first, max(end, first + DAY), next(iter(gross)))}
    if len(percents) > 1:
        text = Msg("VAT changed between {first} and {end}, so no one net rate matches a gross one. Give it net.")
        raise Refused(*(Problem(key, text(first=first, end=end)) for key in gross))
    net, percent = dict(values), percents.pop()
    for key, (value, places) in gross.items():
        if key in ("price", "variable") and 0 < value < LIMITS[key].low:
            text = Msg(
                "{value} gr/kWh is too low. If it is in zł/kWh, write that in the header or the cell.", value=value
            )
            raise Refused(Problem(key, text))
        net[key] = without_vat(value, percent, places)
        text = Msg("“{name}”: {gross} gross is read as {net} net, at {percent}% VAT.")
        table.conversions.setdefault(
            (key, percent), text(name=table.name_of(key), gross=value, net=net[key], percent=percent)
        )
    return net


def nested(values: JsonObject) -> JsonObject:
    data = dict(values)
    for key in sorted(_NESTED.keys() & values.keys()):
        data.setdefault(_NESTED[key], {})[key] = data.pop(key)
    return data


def request_of(values: JsonObject) -> JsonObject:
    """A batch's row as a request."""
    data = nested(values)
    ends: list[JsonObject] = [{}, {}]
    data["readings"] = ends
    for column, (index, key) in _ENDS.items():
        if column in data:
            ends[index][key] = data.pop(column)
    if "meter" in data:
        ends[0]["meter"] = ends[1]["meter"] = data.pop("meter")
    return data


def column_of(problem: Problem) -> str:
    return _READINGS.get(problem.field) or problem.field.rpartition(".")[2]
