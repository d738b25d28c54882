"""The price with excise is a little above the plain one. That tells a table's columns apart, and shows a slip."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from decimal import Decimal
from itertools import product

from gasdesk.base.jsontext import JsonMapping
from gasdesk.base.parsing import parse_date, parse_number
from gasdesk.base.problems import Invalid
from gasdesk.base.words import Msg, Text
from gasdesk.catalog.rates import covers

LOWEST, HIGHEST = Decimal("0.355"), Decimal("0.425")
"""In gr/kWh. E gas has had 0.362 and 0.390, and the other gases have a little more."""


def is_excise(difference: Decimal) -> bool:
    return LOWEST <= difference <= HIGHEST


def _terms(row: JsonMapping) -> tuple[object, ...]:
    start = parse_date(row["from"]) if row.get("from") else None
    return row.get("basis", "tariff"), row.get("operator_group"), start


def _slips(rows: Sequence[JsonMapping], names: Iterable[str]) -> Iterator[str]:
    plain, heating = ([row for row in rows if row.get("component") == key] for key in ("price", "heating_price"))
    for one, other in product(plain, heating):
        with suppress(Invalid):
            patterns = one.get("groups", "*"), other.get("groups", "*")
            if not any(covers(patterns[0], name) and covers(patterns[1], name) for name in (*patterns, *names)):
                continue
            difference = parse_number(other.get("value")) - parse_number(one.get("value"))
            if _terms(one) == _terms(other) and not is_excise(difference):
                yield patterns[1]


def excise_doubt(rows: Sequence[JsonMapping], names: Sequence[str] = ()) -> Text:
    """Of a file's rates as they are typed. `names` are groups that their patterns may stand for."""
    if not (groups := list(dict.fromkeys(_slips(rows, names)))):
        return ""
    text = Msg(
        "The price with excise should be about 0.39 gr/kWh above the plain one, and is not for: {groups}. "
        "Check both prices."
    )
    return text(groups=[Msg("all") if group == "*" else group for group in groups])
