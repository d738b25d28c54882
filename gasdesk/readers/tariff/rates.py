"""A table's rates, net and in the units of a tariff file."""

import re
from collections.abc import Iterator
from decimal import Decimal
from itertools import zip_longest

from gasdesk.base import rounding
from gasdesk.base.words import Msg, Text
from gasdesk.catalog.printed import PrintedRate
from gasdesk.catalog.schema import BY_MONTH, BY_VOLUME, OPERATOR_UNITS
from gasdesk.catalog.units import in_grosze
from gasdesk.readers.tariff.grid import UNPLACED, Grid
from gasdesk.readers.tariff.heading import last_day
from gasdesk.readers.tariff.layout import Layout
from gasdesk.readers.tariff.merged_cells import rows_with_the_prices
from gasdesk.readers.tariff.names import CODE
from gasdesk.readers.tariff.rows import DASH, Row, places
from gasdesk.readers.tariff.tax_columns import is_gross_of
from gasdesk.readers.tariff.unit_words import capacity_scale

LONGEST_QUOTE = 100
_CEILING = re.compile(r"nie wyzsz\w+ niz cen|\bcen\w* maksymaln|maksymaln\w+ cen|zamroz")
_MAY_BE_BLANK = ("fixed", "capacity_rate")
"""A group has only one of these."""


class TableRates:
    """The rates of one table whose layout is settled, and the doubts that reading them has raised."""

    def __init__(self, grid: Grid, layout: Layout, vat: Decimal) -> None:
        self._grid, self._layout, self._vat = grid, layout, vat
        price_columns = [grid.columns[place] for role, place in layout.roles.items() if role in BY_VOLUME]
        self._sources = rows_with_the_prices(grid, price_columns)
        self.doubts: list[Text] = []
        self.rates = self._read()
        """A figure that should be there, and is not, has no value."""

    def _read(self) -> list[PrintedRate]:
        self._note_merged_cells()
        from_left_to_right = sorted(self._layout.roles, key=self._layout.roles.__getitem__)
        rates: list[PrintedRate] = []
        for place in range(len(self._grid.rows)):
            self._note_doubts_of_row(place)
            for component in from_left_to_right:
                rates += self._of_cell(place, component)
        for row in self._grid.table.rows:
            if row.operator_group:
                rates += self._of_figure(row, "subscription", row.figures[0], row.quote, is_gross=self._is_gross(row))
        caption = self._grid.table.caption
        if _CEILING.search(caption):
            return [rate._replace(ceiling=True, last=last_day(caption)) for rate in rates]
        return rates

    def _note_merged_cells(self) -> None:
        groups = [group for place in self._sources for group in self._grid.rows[place].groups]
        if groups:
            text = Msg("These groups have no price of their own, and take that of the merged cell: {groups}.")
            self.doubts.append(text(groups=list(dict.fromkeys(groups))))

    def _note_doubts_of_row(self, place: int) -> None:
        row = self._grid.rows[place]
        texts = [Msg("This row is taken to mean {groups}: {row}")] if row.ranged else []
        if self._grid.columns[0].cells[place] == UNPLACED:
            texts.append(Msg("The figures of this row do not fit the columns, and are left out: {row}"))
        elif any(isinstance(cell, str) and re.search(CODE, cell) for cell in row.cells):
            texts.append(Msg("This row is taken for {groups} only. Add its other groups: {row}"))
        self.doubts += [text(groups=list(row.groups), row=row.quote) for text in texts]

    def _is_gross(self, row: Row) -> bool:
        return row.tax == "gross" or bool(self._layout.gross)

    def _of_cell(self, place: int, component: str) -> list[PrintedRate]:
        grid, column_place = self._grid, self._layout.roles[component]
        row, column = grid.rows[place], grid.columns[column_place]
        source = self._sources.get(place, place) if component in BY_VOLUME else place
        cell, quote = column.cells[source], grid.rows[source].quote
        if not isinstance(cell, Decimal):
            is_missing = cell != DASH and (bool(cell) or component not in _MAY_BE_BLANK)
            return list(_for_each_group(row, component, None, quote)) if is_missing else []

        twin = (
            grid.columns[self._layout.twins[column_place]].cells[source] if column_place in self._layout.twins else ""
        )
        if isinstance(twin, Decimal) and not is_gross_of(cell, twin, self._vat):
            text = Msg("The gross figure is not the net one with VAT. The net one is taken: {row}")
            self.doubts.append(text(row=quote))
        if component == "capacity_rate":
            cell *= capacity_scale(column.header or grid.words)
        is_gross = self._is_gross(row) or column_place in self._layout.gross_columns
        return self._of_figure(row, component, cell, quote, is_gross=is_gross)

    def _of_figure(self, row: Row, component: str, figure: Decimal, quote: str, *, is_gross: bool) -> list[PrintedRate]:
        """A gross figure is made net. A net one is never rounded."""
        decimals = 2 if component in BY_MONTH else 3
        value = in_grosze(figure, self._layout.unit or "gr/kWh") if component in BY_VOLUME else figure
        if is_gross:
            value = rounding.places(value / (1 + self._vat / 100), decimals)
        else:
            value = rounding.places(value, max(decimals, places(rounding.trimmed(value))))
        return [rate._replace(converted=is_gross) for rate in _for_each_group(row, component, value, quote)]


def _for_each_group(row: Row, component: str, value: Decimal | None, quote: str) -> Iterator[PrintedRate]:
    for group, own_area in zip_longest(row.groups, row.areas):
        area = (own_area or row.area) if component in OPERATOR_UNITS else None
        yield PrintedRate(component, group, area, value, quote[:LONGEST_QUOTE], row.operator_group)
