"""What the words over a column say that it holds, and in which unit."""

import re
from collections.abc import Iterable, Mapping, Sequence

from gasdesk.catalog.schema import LIMITS
from gasdesk.catalog.units import PRICE_UNITS
from gasdesk.readers.tariff.grid import Column, Grid

UNIT_WORDS = {
    "gr/kWh": r"gr ?(?:/|za) ?kwh(?! ?/ ?h)",
    "zł/MWh": r"(?:zl|pln) ?(?:/|za) ?mwh(?! ?/ ?h)",
    "zł/kWh": r"(?:zl|pln) ?(?:/|za) ?kwh(?! ?/ ?h)",
}
ROLE_WORDS = {
    "engines": r"naped|silnik|\bcng\b",
    "heating_price": r"opalow|grzewcz|z akcyza|(?<!nie )zawierajac\w* (?:podatek )?akcyz|z podatkiem akcyz|heating",
    "trade_fee": r"handlow|trade",
    "subscription": r"abonament|subscription",
    "capacity_rate": r"kwh ?/ ?h\)? ?(?:/|za|na) ?(?:h|godz)|gr ?/ ?\(? ?kwh ?/ ?h|capacity",
    "variable": r"zmienn[aey]|variable",
    "fixed": r"\bstal[aey]j?\b|fixed",
    "price": r"bez akcyz|zerow|zwolni|\bcen[ay]\b|price",
}
"""The first role whose words a header has is its column's."""


def says(role: str, text: str) -> bool:
    """Tell whether a folded text speaks of that role."""
    return bool(re.search(ROLE_WORDS[role], text))


def role_of(column: Column) -> str | None:
    """Return the role that the column's own header gives it."""
    return next((role for role in ROLE_WORDS if says(role, column.header)), None)


def by_headers(grid: Grid, places: Iterable[int], wanted: Sequence[str]) -> dict[str, int]:
    """Give each wanted role the column whose header names it, where only one of those columns does."""
    roles = {place: role_of(grid.columns[place]) for place in places}
    named_once = [role for role in wanted if list(roles.values()).count(role) == 1]
    return {role: place for place, role in roles.items() if role and role in named_once}


def units_named_in(text: str) -> list[str]:
    """List the units of price that a text names."""
    return [unit for unit, words in UNIT_WORDS.items() if re.search(words, text)]


def possible_units(grid: Grid, column: Column, component: str) -> list[str]:
    """List the units in which the column's figures could be that rate: its header's, or the table's, or else any."""
    units = units_named_in(column.header) or units_named_in(grid.words) or list(PRICE_UNITS)
    middle_figure, limits = sorted(column.figures)[(len(column.figures) - 1) // 2], LIMITS[component]
    return [unit for unit in units if limits.low <= middle_figure * PRICE_UNITS[unit] <= limits.high]


def unit_of(grid: Grid, roles: Mapping[str, int]) -> str | None:
    """Return the unit of the rates by energy, or None if it could be any of several."""
    component = next((role for role in ("price", "heating_price", "variable") if role in roles), None)
    if component is None:
        return "gr/kWh"
    column = grid.columns[roles[component]]
    units = possible_units(grid, column, component)
    if "gr/kWh" in units and column.places == 3:  # Only grosze are printed to three places.
        return "gr/kWh"
    return units[0] if len(units) == 1 else None
