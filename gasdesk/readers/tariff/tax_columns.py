"""Which of a table's figures are net, and which are gross."""

from collections.abc import Sequence
from decimal import Decimal
from functools import partial
from itertools import permutations

from gasdesk.base.units import tax_in
from gasdesk.base.words import Msg
from gasdesk.readers.tariff.column_words import role_of
from gasdesk.readers.tariff.grid import Column, Grid
from gasdesk.readers.tariff.layout import Layout
from gasdesk.readers.tariff.rows import places
from gasdesk.readers.tariff.unit_words import tax_in_note

_SAID = ("net", "gross")


def is_gross_of(net: Decimal, gross: Decimal, vat: Decimal) -> bool:
    """Tell whether the second is the first with VAT. Sellers' own rounding may leave the last digit one off."""
    return abs(net * (1 + vat / 100) - gross) <= Decimal("1.5").scaleb(-max(places(gross), places(net), 2))


def gross_twins(columns: Sequence[Column], vat: Decimal) -> dict[int, int]:
    """Find each net column's gross one. Two whose headers name different charges are no such pair."""
    twins: dict[int, int] = {}
    for net, gross in permutations(range(len(columns)), 2):
        charges = {role_of(columns[net]), role_of(columns[gross])} & {"price", "subscription", "trade_fee"}
        is_free = net not in twins and gross not in twins.values()
        if is_free and len(charges) < 2 and columns[net].mostly(columns[gross], partial(is_gross_of, vat=vat)):
            twins[net] = gross
    return twins


def settle_tax(grid: Grid, layout: Layout) -> None:
    """Say whether the table as a whole is gross, and then which of its columns are otherwise."""
    by_header = {
        place: tax_in(grid.columns[place].header) for place in layout.roles.values() if place not in layout.twins
    }
    rows_say = any(row.tax for row in grid.rows)
    each_column_says = not layout.by_excise and bool(by_header) and all(tax in _SAID for tax in by_header.values())
    table_says_gross = _table_says_gross(grid)
    if layout.twins or rows_say or each_column_says:
        layout.gross = False
    elif not layout.by_excise:
        layout.gross = table_says_gross
    elif table_says_gross and not layout.gross:
        layout.notes.append(Msg("The table speaks of gross figures, but their excise shows that they are net."))

    for role in ("price", "heating_price") if layout.by_excise else ():
        by_header.pop(layout.roles[role], None)
    if not rows_say:
        _settle_columns(layout, by_header, has_both=bool(layout.twins) or table_says_gross is None)


def _table_says_gross(grid: Grid) -> bool | None:
    """None where it says both."""
    table = grid.table
    said = tax_in(table.caption) or tax_in(table.words) or tax_in_note(table.foot)
    return None if said == "both" else said == "gross"


def _settle_columns(layout: Layout, by_header: dict[int, str], *, has_both: bool) -> None:
    if layout.gross is False:
        layout.gross_columns = {place for place, tax in by_header.items() if tax == "gross"}
        if has_both and any(tax not in _SAID for tax in by_header.values()):
            layout.notes.append(Msg("The table has net and gross figures. A column that says neither is taken as net."))
    elif layout.gross and "net" in by_header.values():
        layout.gross = False
        layout.gross_columns = {place for place in layout.roles.values() if by_header.get(place) != "net"}
