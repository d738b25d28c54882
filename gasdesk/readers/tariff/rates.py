"""A table's rates, net and in the units of a tariff file."""

import re
from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import zip_longest

from gasdesk.base import rounding
from gasdesk.base.words import Msg, Text
from gasdesk.catalog.printed import PrintedRate
from gasdesk.catalog.schema import BY_MONTH, BY_VOLUME, OPERATOR_UNITS
from gasdesk.catalog.units import in_grosze
from gasdesk.readers.tariff.columns import Layout, is_gross_of
from gasdesk.readers.tariff.grid import UNPLACED, Grid
from gasdesk.readers.tariff.heading import last_day
from gasdesk.readers.tariff.rows import CODE, DASH, Row, places
from gasdesk.readers.tariff.unit_words import capacity_scale

LONGEST_QUOTE = 100
_CEILING = re.compile(r"nie wyzsz\w+ niz cen|\bcen\w* maksymaln|maksymaln\w+ cen|zamroz")
_OFF = Msg("The gross figure is not the net one with VAT. The net one is taken: {row}")


def _value(figure: Decimal, component: str, layout: Layout, vat: Decimal | None) -> Decimal:
    """`vat` is given for a gross figure. A net one is never rounded."""
    count = 2 if component in BY_MONTH else 3
    value = in_grosze(figure, layout.unit or "gr/kWh") if component in BY_VOLUME else figure
    if vat is not None:
        return rounding.places(value / (1 + vat / 100), count)
    return rounding.places(value, max(count, places(rounding.trimmed(value))))


def _centred(rows: Sequence[Row], block: list[int], filled: list[int]) -> dict[int, int]:
    """Each merged figure stands at the middle of its rows, or between the middle two. Nothing, if they do not tally."""
    named, start = [at for at in block if rows[at].groups], 0
    shared: dict[int, int] = {}
    for source in filled:
        end = 2 * sum(at < source for at in named) + bool(rows[source].groups) - start
        shared |= dict.fromkeys(named[start:end], source)
        start = end
    return shared if start == len(named) else {}


def _shared(grid: Grid, layout: Layout) -> dict[int, int]:
    """For each row under a merged cell, the row that holds its prices. Text between rows ends a merged cell."""
    columns = [grid.columns[at] for role, at in layout.roles.items() if role in BY_VOLUME]
    blocks: list[list[int]] = []
    for at, row in enumerate(grid.rows):
        if row.after_text or not blocks:
            blocks.append([])
        if row.tax != "gross" or all(other.tax == "gross" for other in grid.rows):
            blocks[-1].append(at)
    shared: dict[int, int] = {}
    for block in filter(None, blocks):
        filled = [at for at in block if any(column.cells[at] != "" for column in columns)]
        if block[0] in filled:
            sources = [at for at in filled if grid.rows[at].groups]
            shared |= {at: max((source for source in sources if source <= at), default=at) for at in block}
        else:
            shared |= _centred(grid.rows, block, filled)
    priced = {at for column in columns for at, cell in enumerate(column.cells) if isinstance(cell, Decimal)}
    return {at: source for at, source in shared.items() if source in priced and all(c.cells[at] == "" for c in columns)}


def _rates(row: Row, component: str, value: Decimal | None, quote: str) -> Iterator[PrintedRate]:
    for group, its_own in zip_longest(row.groups, row.areas):
        area = (its_own or row.area) if component in OPERATOR_UNITS else None
        yield PrintedRate(component, group, area, value, quote[:LONGEST_QUOTE], row.operator_group)


def _of_rows(grid: Grid, layout: Layout, vat: Decimal, doubts: list[Text]) -> Iterator[PrintedRate]:
    shared = _shared(grid, layout)
    if merged := [group for at in shared for group in grid.rows[at].groups if layout.roles.keys() & BY_VOLUME]:
        text = Msg("These groups have no price of their own, and take that of the merged cell: {groups}.")
        doubts.append(text(groups=list(dict.fromkeys(merged))))
    for at, row in enumerate(grid.rows):
        gross = row.tax == "gross" or bool(layout.gross)
        if row.ranged:
            doubts.append(Msg("This row is taken to mean {groups}: {row}", groups=list(row.groups), row=row.quote))
        if grid.columns[0].cells[at] == UNPLACED:
            doubts.append(Msg("The figures of this row do not fit the columns, and are left out: {row}", row=row.quote))
        elif any(isinstance(cell, str) and re.search(CODE, cell) for cell in row.cells):
            doubts.append(
                Msg(
                    "This row is taken for {groups} only. Add its other groups: {row}",
                    groups=list(row.groups),
                    row=row.quote,
                )
            )
        for component, index in sorted(layout.roles.items(), key=lambda role: role[1]):
            source = shared.get(at, at) if component in BY_VOLUME else at
            cell, quote = grid.columns[index].cells[source], grid.rows[source].quote
            if isinstance(cell, Decimal):
                twin = grid.columns[layout.twins[index]].cells[source] if index in layout.twins else None
                if isinstance(twin, Decimal) and not is_gross_of(cell, twin, vat):
                    doubts.append(_OFF(row=quote))
                if component == "capacity_rate":
                    cell *= capacity_scale(grid.columns[index].header or grid.words)
                converted = gross or index in layout.gross_columns
                value = _value(cell, component, layout, vat if converted else None)
                yield from (rate._replace(converted=converted) for rate in _rates(row, component, value, quote))
            elif cell != DASH and (cell or component not in ("fixed", "capacity_rate")):
                yield from _rates(row, component, None, quote)


def rates_of(grid: Grid, layout: Layout, vat: Decimal, doubts: list[Text]) -> list[PrintedRate]:
    """A figure that should be there and is not has no value."""
    rates = list(_of_rows(grid, layout, vat, doubts))
    for row in grid.table.rows:
        if row.operator_group:
            gross = row.tax == "gross" or bool(layout.gross)
            value = _value(row.figures[0], "subscription", layout, vat if gross else None)
            rates += [rate._replace(converted=gross) for rate in _rates(row, "subscription", value, row.quote)]
    if _CEILING.search(grid.table.caption):
        return [rate._replace(ceiling=True, last=last_day(grid.table.caption)) for rate in rates]
    return rates
