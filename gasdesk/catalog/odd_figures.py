"""Figures of a price table that can hardly be what their column says, such as gas at 6 gr beside gas at 20."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from decimal import Decimal
from typing import NamedTuple

from gasdesk.base import rounding
from gasdesk.base.jsontext import JsonMapping
from gasdesk.base.parsing import parse_number
from gasdesk.base.problems import Invalid
from gasdesk.base.words import Msg, Text

USUAL_PRICES = (7, 70)
"""Net gr/kWh. A factor of ten wide, so that any price in it falls outside after a slip of ×10."""
_WIDEST_SPREAD = {"price": 2, "heating_price": 2, "variable": 5}
"""The groups up to 110 kWh/h of one tariff differ by less than so many times."""
_FEES = ("subscription", "trade_fee", "fixed")
_LARGE_GROUP = re.compile(r"-(?:[5-9]|1\d)")


class _Figure(NamedTuple):
    value: Decimal
    groups: str


def odd_figures(rows: Sequence[JsonMapping]) -> list[Text]:
    """Say what is odd among a file's rates as they are typed. Such a file is saved only once a person confirms it."""
    doubts: list[Text] = []
    for component, widest in _WIDEST_SPREAD.items():
        figures = sorted(each for each in _figures(rows, component) if not _LARGE_GROUP.search(each.groups))
        if figures and figures[-1].value > widest * figures[0].value:
            text = Msg("{low} gr/kWh for {low_groups} can hardly stand beside {high} for {high_groups}. Check both.")
            (low, low_groups), (high, high_groups) = figures[0], figures[-1]
            doubts.append(text(low=low, low_groups=low_groups, high=high, high_groups=high_groups))
    if not doubts and (unusual := _unusual_prices(rows)):
        value, groups = unusual[0]
        text = Msg("{value} gr/kWh for {groups} can hardly be a price of gas. Is it a fee, or in another unit?")
        doubts.append(text(value=value, groups=groups))
    for value, groups in (figure for component in _FEES for figure in _figures(rows, component)):
        if value != rounding.grosz(value):
            text = Msg("{value} for {groups} can hardly be a monthly fee, as it has parts of a grosz. Is it a price?")
            doubts.append(text(value=value, groups=groups))
    return doubts


def _unusual_prices(rows: Sequence[JsonMapping]) -> list[_Figure]:
    return [price for price in _figures(rows, "price") if not USUAL_PRICES[0] <= price.value <= USUAL_PRICES[1]]


def _figures(rows: Sequence[JsonMapping], component: str) -> Iterator[_Figure]:
    """A ceiling is left out, since it may rightly be far below the approved rate."""
    for row in rows:
        if row.get("component") == component and row.get("basis") != "cap":
            with suppress(Invalid):
                yield _Figure(parse_number(row.get("value")), str(row.get("groups", "*")))
