"""JSON in which no number passes through a float."""

import json
from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from typing import Any

from gasdesk.base.days import Month
from gasdesk.base.problems import Invalid, excerpt, refusal
from gasdesk.base.words import Msg

JsonObject = dict[str, Any]
"""Data at the edge: a file, a form or a result, before it is validated or after it is given out."""
JsonMapping = Mapping[str, Any]


def _without_twins(pairs: list[tuple[str, Any]]) -> JsonObject:
    found: JsonObject = {}
    for key, value in pairs:
        if key in found:
            raise Invalid(Msg("The key “{key}” is given twice. Keep one.", key=excerpt(key)))
        found[key] = value
    return found


def loads(text: str, field: str) -> Any:
    try:
        return json.loads(text, parse_float=Decimal, parse_constant=Decimal, object_pairs_hook=_without_twins)
    except Invalid as error:
        raise refusal(field, error.text) from None
    except json.JSONDecodeError as error:
        message = Msg("This is not valid JSON. Check the commas, quotes and brackets at line {line}, column {column}.")
        raise refusal(field, message(line=error.lineno, column=error.colno)) from None
    except (ValueError, ArithmeticError, RecursionError):
        raise refusal(field, Msg("This JSON holds a number too long, or lists too deep, to be read.")) from None


def plain(value: Any) -> Any:
    """The same data with Decimals, dates and messages as strings."""
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, Month):
        return value.iso()
    if type(value) in (list, tuple):
        return [plain(item) for item in value]
    if isinstance(value, Decimal):
        return f"{value:f}"
    if isinstance(value, date):
        return value.isoformat()
    return value if value is None or isinstance(value, str | int) else str(value)


def dumps(value: Any, indent: int | None = 2) -> str:
    return json.dumps(plain(value), ensure_ascii=False, indent=indent)


def _as_text(value: object) -> str:
    return f"{value:f}" if isinstance(value, Decimal) else str(value)


compact = json.JSONEncoder(ensure_ascii=False, check_circular=False, default=_as_text).encode
"""A quicker `dumps` on one line, for the store. Its data has no value but JSON's own, Decimals and dates."""
