"""Which column is which: by what is known of excise and VAT, by the headers, and by the units."""

from decimal import Decimal

from gasdesk.base.words import Msg
from gasdesk.catalog.schema import BY_MONTH
from gasdesk.readers.tariff.column_words import unit_of
from gasdesk.readers.tariff.grid import Grid
from gasdesk.readers.tariff.layout import Layout
from gasdesk.readers.tariff.operator_columns import is_of_operator, operators_layout
from gasdesk.readers.tariff.seller_columns import sellers_layout
from gasdesk.readers.tariff.tax_columns import gross_twins, settle_tax
from gasdesk.readers.tariff.unit_words import in_other_unit


def layout_of(grid: Grid, vat: Decimal) -> Layout:
    """Set the gross twins aside, name the other columns, and then find their unit and their VAT."""
    twins = gross_twins(grid.columns, vat)
    places = [place for place in range(len(grid.columns)) if place not in twins.values()]
    layout = operators_layout(grid, places) if is_of_operator(grid) else sellers_layout(grid, places, vat)
    layout.twins = twins
    layout.unit = layout.unit or unit_of(grid, layout.roles)
    settle_tax(grid, layout)
    _leave_out_other_units(grid, layout)
    return layout


def _leave_out_other_units(grid: Grid, layout: Layout) -> None:
    text = Msg("A column is left out, since it is not by the month or by the kWh. Convert it and type it in: {figure}")
    for role, place in list(layout.roles.items()):
        column = grid.columns[place]
        if role != "capacity_rate" and in_other_unit(column.header or grid.words, monthly=role in BY_MONTH):
            layout.notes.append(text(figure=column.figures[0]))
            del layout.roles[role]
