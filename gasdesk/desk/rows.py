"""Between a table's flat columns and a request's nested keys."""

from typing import Any

from gasdesk.base.problems import Problem

_NESTED = dict.fromkeys(("operator", "area", "variable", "fixed", "capacity_rate"), "distribution") | dict.fromkeys(
    ("price", "subscription"), "own_rates"
)
_READINGS = {
    "readings[0].date": "from",
    "readings[1].date": "to",
    "readings[0].m3": "start_m3",
    "readings[1].m3": "end_m3",
}


def nested(values: dict[str, Any]) -> dict[str, Any]:
    data: dict[str, Any] = {}
    for key, value in values.items():
        if parent := _NESTED.get(key):
            data.setdefault(parent, {})[key] = value
        else:
            data[key] = value
    return data


def request_of(values: dict[str, Any]) -> dict[str, Any]:
    """A batch's row as a request."""
    data = nested(values)
    meter = data.pop("meter", "")
    data["readings"] = [
        {name: data.pop(key) for name, key in (("date", day), ("m3", dial)) if key in data} | {"meter": meter}
        for day, dial in (("from", "start_m3"), ("to", "end_m3"))
    ]
    return data


def column_of(problem: Problem) -> str:
    return _READINGS.get(problem.field) or problem.field.rpartition(".")[2]
