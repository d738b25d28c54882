"""Prices that stand once for several groups, in a cell that is merged over their rows."""

from collections.abc import Sequence
from decimal import Decimal

from gasdesk.readers.tariff.grid import Column, Grid
from gasdesk.readers.tariff.rows import Row


def rows_with_the_prices(grid: Grid, price_columns: Sequence[Column]) -> dict[int, int]:
    """For each row whose price cells are blank, find the row that holds its prices. Rows go by their places."""

    def cells(place: int) -> list[object]:
        return [column.cells[place] for column in price_columns]

    filled = [place for place in range(len(grid.rows)) if any(cell != "" for cell in cells(place))]
    sources: dict[int, int] = {}
    for block in _blocks(grid.rows):
        filled_in_block = [place for place in block if place in filled]
        share = _from_the_top if block[0] in filled else _from_the_middle
        sources |= share(grid.rows, block, filled_in_block)
    return {
        place: source
        for place, source in sources.items()
        if place not in filled and any(isinstance(cell, Decimal) for cell in cells(source))
    }


def _blocks(rows: Sequence[Row]) -> list[list[int]]:
    """Text between rows ends a merged cell. Gross rows that only repeat net ones are passed over."""
    are_all_gross = all(row.tax == "gross" for row in rows)
    blocks: list[list[int]] = [[]]
    for place, row in enumerate(rows):
        if row.after_text:
            blocks.append([])
        if row.tax != "gross" or are_all_gross:
            blocks[-1].append(place)
    return list(filter(None, blocks))


def _from_the_top(rows: Sequence[Row], block: list[int], filled: list[int]) -> dict[int, int]:
    """Each merged figure stands in the first of its rows."""
    sources = [place for place in filled if rows[place].groups]
    return {place: max((source for source in sources if source <= place), default=place) for place in block}


def _from_the_middle(rows: Sequence[Row], block: list[int], filled: list[int]) -> dict[int, int]:
    """Each merged figure stands at the middle of its rows, or between the middle two. Nothing, if they do not tally."""
    of_groups = [place for place in block if rows[place].groups]
    sources: dict[int, int] = {}
    start = 0
    for source in filled:
        rows_above = sum(place < source for place in of_groups) - start
        end = start + 2 * rows_above + bool(rows[source].groups)
        sources |= dict.fromkeys(of_groups[start:end], source)
        start = end
    return sources if start == len(of_groups) else {}
