"""Between a table's flat columns and a request's nested keys."""

from gasdesk.base.jsontext import JsonObject
from gasdesk.base.problems import Problem

_NESTED = dict.fromkeys(("operator", "area", "variable", "fixed", "capacity_rate"), "distribution") | dict.fromkeys(
    ("price", "subscription"), "own_rates"
)
_ENDS = {"from": (0, "date"), "to": (1, "date"), "start_m3": (0, "m3"), "end_m3": (1, "m3")}
_READINGS = {f"readings[{index}].{key}": column for column, (index, key) in _ENDS.items()}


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
