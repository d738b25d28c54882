"""The columns of an operator's table: the variable rate, and the fixed one by the month or by capacity."""

import re
from collections.abc import Sequence
from decimal import Decimal

from gasdesk.base.words import Msg
from gasdesk.readers.tariff.column_words import ROLE_WORDS, by_headers, says
from gasdesk.readers.tariff.grid import Column, Grid
from gasdesk.readers.tariff.layout import Layout
from gasdesk.readers.tariff.names import is_large
from gasdesk.readers.tariff.unit_words import MONTHLY


def is_of_operator(grid: Grid) -> bool:
    """Tell whether its groups carry tariff areas, or it speaks of distribution and of nothing that a seller charges."""
    words = grid.table.words
    if any(row.area and f"_{row.area}" in row.quote.replace(" ", "") for row in grid.rows):
        return True
    of_network = (
        says("variable", words) or says("capacity_rate", words) or re.search(r"(?:stawk|oplat)\w* dystryb", words)
    )
    return bool(of_network) and not re.search("akcyz|opalow|abonament", words)


def operators_layout(grid: Grid, places: Sequence[int]) -> Layout:
    """Name the columns at those places. Each step takes one from those that the steps before have left."""
    layout = Layout(by_headers(grid, places, ("capacity_rate", "variable")))
    _find_the_fixed_rate(grid, layout.without_a_role(places), layout)
    if "variable" not in layout.roles:
        _find_the_variable_rate(grid, layout.without_a_role(places), layout)
    if "variable" in layout.roles and "capacity_rate" not in layout.roles:
        _find_the_capacity_rate(grid, layout.without_a_role(places), layout)
    is_whole = "variable" in layout.roles and not layout.without_a_role(places)
    layout.named = is_whole and not _is_against_the_order_of_words(grid, layout)
    return layout


def _find_the_fixed_rate(grid: Grid, places: list[int], layout: Layout) -> None:
    """It is in zł a month, so it has two decimals at most."""
    monthly = [place for place in places if re.search(MONTHLY, grid.columns[place].header)]
    layout.give_if_alone("fixed", monthly or [place for place in places if grid.columns[place].places <= 2])


def _find_the_variable_rate(grid: Grid, places: list[int], layout: Layout) -> None:
    """The small groups have no other rate in grosze. In a table of only large ones, it is the higher of two."""
    of_small_groups = [place for place in places if _has_a_small_groups_figure(grid, grid.columns[place])]
    layout.give_if_alone("variable", of_small_groups or places)
    if len(places) == 2 and "variable" not in layout.roles and says("capacity_rate", grid.table.words):
        layout.roles["variable"] = sorted(places, key=lambda place: sum(grid.columns[place].figures))[-1]
        layout.notes.append(Msg("In a table of large groups, the lower column is taken as the capacity rate."))


def _has_a_small_groups_figure(grid: Grid, column: Column) -> bool:
    rows_with_a_figure = [row for row, cell in zip(grid.rows, column.cells, strict=True) if isinstance(cell, Decimal)]
    return any(not any(map(is_large, row.groups)) for row in rows_with_a_figure)


def _find_the_capacity_rate(grid: Grid, places: list[int], layout: Layout) -> None:
    """It is the last column, if no group has both it and the monthly rate."""
    monthly = [grid.columns[layout.roles["fixed"]]] if "fixed" in layout.roles else []
    if not any(grid.columns[place].beside(column) for place in places for column in monthly):
        layout.give_if_alone("capacity_rate", places)


def _is_against_the_order_of_words(grid: Grid, layout: Layout) -> bool:
    """With no header of its own, the fixed rate comes first, though the words name the variable one first."""
    if "fixed" not in layout.roles or any(column.header for column in grid.columns):
        return False
    fixed, variable = (re.search(ROLE_WORDS[role], grid.table.words) for role in ("fixed", "variable"))
    is_named_later = bool(fixed and variable and variable.start() < fixed.start())
    return is_named_later and layout.roles["fixed"] < layout.roles["variable"]
