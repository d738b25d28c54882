"""The columns of a seller's table: its one or two prices, and its monthly fees."""

import re
from collections.abc import Sequence
from decimal import Decimal
from itertools import compress, permutations, product

from gasdesk.base.words import Msg
from gasdesk.catalog.excise import is_excise
from gasdesk.catalog.schema import OPERATOR_UNITS
from gasdesk.catalog.units import PRICE_UNITS
from gasdesk.readers.tariff.column_words import by_headers, possible_units, role_of, says, units_named_in
from gasdesk.readers.tariff.grid import Column, Grid
from gasdesk.readers.tariff.layout import Layout

_FEES = ("subscription", "trade_fee")
_TWO_PERIODS = r"dotychczas|poprzedni|\b(?:now|star)[ae]\b|\b(?:od|do) \d{1,2}\W"
"""An old and a new price may differ by as much as the excise."""


def sellers_layout(grid: Grid, places: Sequence[int], vat: Decimal) -> Layout:
    """Name the columns at those places: first the prices, then what we leave out, and then the fees."""
    layout = _prices_by_excise(grid, places, vat) or _prices_by_words(grid, places)
    prices = [grid.columns[place] for place in layout.roles.values()]
    rest = [place for place in layout.without_a_role(places) if not _repeats_a_price(grid.columns[place], prices)]
    left_out = _left_out(grid, rest, prices, layout)
    layout.roles |= by_headers(grid, rest, _FEES)
    rest = [
        place for place in layout.without_a_role(rest) if place not in left_out and any(grid.columns[place].figures)
    ]
    if len(rest) == 1:
        _take_as_the_fee(grid, rest[0], layout, has_prices=bool(prices))
    are_prices_plain = _are_prices_plain(grid, prices, layout)
    layout.named = bool(layout.roles) and are_prices_plain and not layout.without_a_role(rest)
    return layout


def _prices_by_excise(grid: Grid, places: Sequence[int], vat: Decimal) -> Layout | None:
    """Two columns that differ by the excise are the two prices. The difference also shows their unit and their VAT."""
    columns = _without_gross_rows(grid)
    for is_gross, (plain, heating) in product((False, True), permutations(places, 2)):
        pairs = columns[plain].beside(columns[heating])
        for unit in possible_units(grid, grid.columns[plain], "price"):
            to_net_grosze = PRICE_UNITS[unit] / (1 + vat / 100 if is_gross else 1)
            if 2 * sum(is_excise((higher - lower) * to_net_grosze) for lower, higher in pairs) > len(pairs):
                return Layout({"price": plain, "heating_price": heating}, unit=unit, gross=is_gross, by_excise=True)
    return None


def _without_gross_rows(grid: Grid) -> list[Column]:
    if not any(row.tax == "net" for row in grid.rows):
        return grid.columns
    is_net = [row.tax != "gross" for row in grid.rows]
    return [Column(list(compress(column.cells, is_net))) for column in grid.columns]


def _prices_by_words(grid: Grid, places: Sequence[int]) -> Layout:
    """Go by the columns' own headers. Or else, if the table speaks of one price, take the one column that can be it."""
    layout, units = Layout(by_headers(grid, places, ("price", "heating_price"))), units_named_in(grid.words)
    speaks_of_one_price = (says("price", grid.words) or "gr/kWh" in units) and not says("heating_price", grid.words)
    if speaks_of_one_price and not layout.roles:
        possible = [place for place in places if possible_units(grid, grid.columns[place], "price")]
        if len(possible) > 1 or not units:
            possible = [place for place in possible if grid.columns[place].places > 2]
        layout.give_if_alone("price", possible)
    return layout


def _repeats_a_price(column: Column, prices: Sequence[Column]) -> bool:
    """Tell whether it is one of the prices in another unit."""

    def is_the_same(price: Decimal, figure: Decimal) -> bool:
        return any(price == figure.scaleb(scale) for scale in (-3, -2, -1, 1, 2, 3))

    return any(price.mostly(column, is_the_same) for price in prices)


def _left_out(grid: Grid, places: Sequence[int], prices: Sequence[Column], layout: Layout) -> list[int]:
    """List the columns that no bill of ours uses, and note them."""
    for_engines = [place for place in places if _is_for_engines(grid.columns[place], prices, grid.words)]
    of_network = [place for place in places if role_of(grid.columns[place]) in OPERATOR_UNITS]
    if for_engines:
        layout.notes.append(Msg("The price of gas for engines is left out."))
    if of_network:
        layout.notes.append(Msg("The distribution rates in the seller's table are left out."))
    return for_engines + of_network


def _is_for_engines(column: Column, prices: Sequence[Column], words: str) -> bool:
    """Without its own header, it looks like the price and is higher, in a table that speaks of engines."""
    if role_of(column) not in (None, "price"):
        return role_of(column) == "engines"
    if not (prices and says("engines", words)):
        return False
    has_like_decimals = (column.places > 2) == (prices[0].places > 2)
    return has_like_decimals and prices[0].mostly(column, lambda price, figure: price <= figure < 2 * price)


def _take_as_the_fee(grid: Grid, place: int, layout: Layout, *, has_prices: bool) -> None:
    """The last column is the fee that the table speaks of, or else the subscription, if its figures are money."""
    spoken_of = [fee for fee in _FEES if says(fee, grid.words) and fee not in layout.roles]
    if grid.columns[place].places > 2 or len(spoken_of) > 1 or "subscription" in layout.roles:
        return
    if spoken_of:
        layout.roles[spoken_of[0]] = place
    elif has_prices:
        layout.roles["subscription"] = place
        layout.notes.append(Msg("No header names the column of fees. It is taken as the monthly subscription."))


def _are_prices_plain(grid: Grid, prices: Sequence[Column], layout: Layout) -> bool:
    """Tell whether the words leave no doubt which price is which, and note it where they say nothing."""
    is_against_its_header = len(prices) == 2 and role_of(prices[0]) == "heating_price"
    speaks_of_excise = re.search("akcyz|excise", grid.words) or says("heating_price", grid.words)
    if layout.by_excise and not speaks_of_excise:
        layout.notes.append(Msg("No header speaks of excise. The higher of two prices is taken as the one with it."))
        return not (is_against_its_header or re.search(_TWO_PERIODS, grid.words))
    return not is_against_its_header
