"""Which column is which: by what is known of excise and VAT, by the headers, and by the units."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import compress, permutations

from gasdesk.base.units import tax_in
from gasdesk.base.words import Msg, Text
from gasdesk.catalog.excise import is_excise
from gasdesk.catalog.schema import BY_MONTH, LIMITS, OPERATOR_UNITS
from gasdesk.catalog.units import PRICE_UNITS
from gasdesk.readers.tariff.grid import Column, Grid
from gasdesk.readers.tariff.rows import is_large, places
from gasdesk.readers.tariff.unit_words import MONTHLY, in_other_unit, tax_in_note

_UNIT_WORDS = {
    "gr/kWh": r"gr ?(?:/|za) ?kwh(?! ?/ ?h)",
    "zł/MWh": r"(?:zl|pln) ?(?:/|za) ?mwh(?! ?/ ?h)",
    "zł/kWh": r"(?:zl|pln) ?(?:/|za) ?kwh(?! ?/ ?h)",
}
_WORDS = {
    "engines": r"naped|silnik|\bcng\b",
    "heating_price": r"opalow|grzewcz|z akcyza|(?<!nie )zawierajac\w* (?:podatek )?akcyz|z podatkiem akcyz|heating",
    "trade_fee": r"handlow|trade",
    "subscription": r"abonament|subscription",
    "capacity_rate": r"kwh ?/ ?h\)? ?(?:/|za|na) ?(?:h|godz)|gr ?/ ?\(? ?kwh ?/ ?h|capacity",
    "variable": r"zmienn[aey]|variable",
    "fixed": r"\bstal[aey]j?\b|fixed",
    "price": r"bez akcyz|zerow|zwolni|\bcen[ay]\b|price",
}
_TWO_PERIODS = r"dotychczas|poprzedni|\b(?:now|star)[ae]\b|\b(?:od|do) \d{1,2}\W"


@dataclass
class Layout:
    roles: dict[str, int] = field(default_factory=dict)
    """Each component's column."""
    twins: dict[int, int] = field(default_factory=dict)
    """The gross column of a net one."""
    unit: str | None = None
    """Of the rates by energy."""
    gross: bool | None = False
    gross_columns: set[int] = field(default_factory=set)
    """Those that are gross in a table that is otherwise net."""
    named: bool = False
    """Every column is accounted for."""
    notes: list[Text] = field(default_factory=list)

    @property
    def settled(self) -> bool:
        return self.named and self.unit is not None and self.gross is not None


def is_gross_of(net: Decimal, gross: Decimal, vat: Decimal) -> bool:
    """Sellers' own rounding may leave the last digit one off."""
    return abs(net * (1 + vat / 100) - gross) <= Decimal("1.5").scaleb(-max(places(gross), places(net), 2))


def _mostly(one: Column, other: Column, holds: Callable[[Decimal, Decimal], bool]) -> bool:
    pairs = [pair for pair in one.beside(other) if any(pair)]
    return 2 * sum(holds(*pair) for pair in pairs) > len(pairs)


def _says(role: str, text: str) -> bool:
    return bool(re.search(_WORDS[role], text))


def _named(column: Column) -> str | None:
    return next((role for role in _WORDS if _says(role, column.header)), None)


def _twins(columns: Sequence[Column], vat: Decimal) -> dict[int, int]:
    twins: dict[int, int] = {}
    for net, gross in permutations(range(len(columns)), 2):
        free = net not in twins and gross not in twins.values()
        free = free and len({_named(columns[net]), _named(columns[gross])} & {"price", "subscription", "trade_fee"}) < 2
        if free and _mostly(columns[net], columns[gross], lambda one, two: is_gross_of(one, two, vat)):
            twins[net] = gross
    return twins


def _units(grid: Grid, column: Column, component: str) -> list[str]:
    """Those that the column may be in: its own header's, or else the table's, or else any."""
    texts = (column.header, grid.words)
    named = ([unit for unit, words in _UNIT_WORDS.items() if re.search(words, text)] for text in texts)
    middle, limits = sorted(column.figures)[(len(column.figures) - 1) // 2], LIMITS[component]
    return [u for u in next(filter(None, named), PRICE_UNITS) if limits.low <= middle * PRICE_UNITS[u] <= limits.high]


def _excise_pair(grid: Grid, free: list[int], vat: Decimal) -> Layout | None:
    """Two columns that differ by the excise are the two prices. The difference also shows their unit and their VAT."""
    columns = grid.columns
    if any(row.tax == "net" for row in grid.rows):
        net = [row.tax != "gross" for row in grid.rows]
        columns = [Column(list(compress(column.cells, net))) for column in columns]
    for gross in (False, True):
        for plain, heating in permutations(free, 2):
            for unit in _units(grid, grid.columns[plain], "price"):
                scale = PRICE_UNITS[unit] / (1 + vat / 100 * gross)
                pairs = columns[plain].beside(columns[heating])
                if 2 * sum(is_excise((two - one) * scale) for one, two in pairs) > len(pairs):
                    return Layout({"price": plain, "heating_price": heating}, unit=unit, gross=gross)
    return None


def _by_headers(grid: Grid, free: list[int], wanted: Sequence[str]) -> dict[str, int]:
    names = {at: _named(grid.columns[at]) for at in free}
    return {name: at for at, name in names.items() if name in wanted and name and [*names.values()].count(name) == 1}


def _only(found: Sequence[int], role: str) -> dict[str, int]:
    return {role: found[0]} if len(found) == 1 else {}


def _prices(grid: Grid, free: list[int]) -> dict[str, int]:
    """Where no excise shows: by the headers, or the one column that can be a price."""
    words = grid.words
    if roles := _by_headers(grid, free, ("price", "heating_price")):
        return roles
    if _says("heating_price", words) or not (_says("price", words) or re.search(_UNIT_WORDS["gr/kWh"], words)):
        return {}
    possible = [at for at in free if _units(grid, grid.columns[at], "price")]
    has_unit = any(re.search(unit, words) for unit in _UNIT_WORDS.values())
    return _only(
        possible if has_unit and len(possible) < 2 else [at for at in possible if grid.columns[at].places > 2], "price"
    )


def _repeats(column: Column, price: Column) -> bool:
    """Is it the same price in another unit?"""
    return _mostly(price, column, lambda one, two: any(one == two.scaleb(scale) for scale in (-3, -2, -1, 1, 2, 3)))


def _is_for_engines(column: Column, price: Column | None, words: str) -> bool:
    if column.header and _named(column) not in (None, "price"):
        return _named(column) == "engines"
    if price is None or not _says("engines", words):
        return False
    return (column.places > 2) == (price.places > 2) and _mostly(price, column, lambda one, two: one <= two < 2 * one)


def _of_seller(grid: Grid, free: list[int], pair: Layout | None) -> Layout:
    columns, words = grid.columns, grid.words
    layout = pair or Layout(_prices(grid, free))
    prices = [columns[at] for at in layout.roles.values()]
    rest = [at for at in free if at not in layout.roles.values() and not any(_repeats(columns[at], p) for p in prices)]
    if engines := [at for at in rest if _is_for_engines(columns[at], prices[0] if prices else None, words)]:
        layout.notes.append(Msg("The price of gas for engines is left out."))
    if network := [at for at in rest if _named(columns[at]) in OPERATOR_UNITS]:
        layout.notes.append(Msg("The distribution rates in the seller's table are left out."))
    layout.roles |= _by_headers(grid, rest, ("subscription", "trade_fee"))
    rest = [at for at in rest if at not in (*engines, *network, *layout.roles.values()) and any(columns[at].figures)]
    fees = [fee for fee in ("subscription", "trade_fee") if _says(fee, words) and fee not in layout.roles]
    if len(rest) == 1 and columns[rest[0]].places <= 2 and len(fees) < 2 and "subscription" not in layout.roles:
        if not fees and prices:
            layout.notes.append(Msg("No header names the column of fees. It is taken as the monthly subscription."))
        if fees or prices:
            layout.roles[fees[0] if fees else "subscription"] = rest.pop()
    swapped = len(prices) == 2 and _named(prices[0]) == "heating_price"
    unsaid = pair is not None and not re.search("akcyz|excise", words) and not _says("heating_price", words)
    if unsaid:
        layout.notes.append(Msg("No header speaks of excise. The higher of two prices is taken as the one with it."))
    layout.named = bool(layout.roles) and not rest and not swapped and not (unsaid and re.search(_TWO_PERIODS, words))
    return layout


def _of_operator(grid: Grid, free: list[int]) -> Layout:
    """The fixed rate is in grosze, and the capacity rate is for the large groups, which have no fixed one."""
    columns = grid.columns
    roles = _by_headers(grid, free, ("capacity_rate", "variable"))
    rest = [at for at in free if at not in roles.values()]
    monthly = [at for at in rest if re.search(MONTHLY, columns[at].header)]
    roles |= _only(monthly or [at for at in rest if columns[at].places <= 2], "fixed")
    rest = [at for at in rest if at not in roles.values()]
    small = [not any(map(is_large, row.groups)) for row in grid.rows]
    if "variable" not in roles:
        in_small = [
            at
            for at in rest
            if any(
                isinstance(cell, Decimal) and is_small for cell, is_small in zip(columns[at].cells, small, strict=True)
            )
        ]
        roles |= _only(in_small or rest, "variable")
    rest = [at for at in rest if at not in roles.values()]
    layout = Layout(roles)
    if "variable" not in roles and len(rest) == 2 and _says("capacity_rate", grid.table.words):
        lower, higher = sorted(rest, key=lambda at: sum(columns[at].figures))
        roles["variable"], rest = higher, [lower]
        layout.notes.append(Msg("In a table of large groups, the lower column is taken as the capacity rate."))
    lone = "variable" in roles and "capacity_rate" not in roles and len(rest) == 1
    if lone and ("fixed" not in roles or not columns[rest[0]].beside(columns[roles["fixed"]])):
        roles["capacity_rate"] = rest.pop()
    layout.named = "variable" in roles and not rest
    if {"fixed", "variable"} <= roles.keys() and not any(column.header for column in columns):
        fixed, variable = (re.search(_WORDS[role], grid.table.words) for role in ("fixed", "variable"))
        if fixed and variable and variable.start() < fixed.start() and roles["fixed"] < roles["variable"]:
            layout.named = False
    return layout


def is_of_operator(grid: Grid) -> bool:
    words = grid.table.words
    suffixed = any(row.area and f"_{row.area}" in row.quote.replace(" ", "") for row in grid.rows)
    network = (
        _says("variable", words) or _says("capacity_rate", words) or re.search(r"(?:stawk|oplat)\w* dystryb", words)
    )
    return suffixed or (bool(network) and not re.search("akcyz|opalow|abonament", words))


def _says_gross(grid: Grid) -> bool | None:
    """None where it says both."""
    table = grid.table
    said = tax_in(table.caption) or tax_in(table.words) or tax_in_note(table.foot)
    return None if said == "both" else said == "gross"


def unit_of(grid: Grid, roles: dict[str, int]) -> str | None:
    component = next((role for role in ("price", "heating_price", "variable") if role in roles), None)
    units = _units(grid, grid.columns[roles[component]], component) if component else ["gr/kWh"]
    if component and len(units) > 1 and grid.columns[roles[component]].places == 3 and "gr/kWh" in units:
        return "gr/kWh"  # only grosze are printed to three places
    return units[0] if len(units) == 1 else None


def layout_of(grid: Grid, vat: Decimal) -> Layout:
    twins = _twins(grid.columns, vat)
    free = [at for at in range(len(grid.columns)) if at not in twins.values()]
    labelled = any(row.tax for row in grid.rows)
    pair = None if is_of_operator(grid) else _excise_pair(grid, free, vat)
    layout = _of_operator(grid, free) if is_of_operator(grid) else _of_seller(grid, free, pair)
    layout.twins, layout.unit = twins, layout.unit or unit_of(grid, layout.roles)
    own = {at: tax_in(grid.columns[at].header) for at in layout.roles.values() if at not in twins}
    said = _says_gross(grid)
    if twins or labelled or (not pair and own and all(tax in ("net", "gross") for tax in own.values())):
        layout.gross = False
    elif not pair:
        layout.gross = said
    elif not layout.gross and said:
        layout.notes.append(Msg("The table speaks of gross figures, but their excise shows that they are net."))
    proved = [layout.roles[role] for role in ("price", "heating_price")] if pair else []
    own = {at: tax for at, tax in own.items() if at not in proved}
    if layout.gross is False and not labelled:
        layout.gross_columns = {at for at, tax in own.items() if tax == "gross"}
        if (twins or said is None) and any(tax not in ("net", "gross") for tax in own.values()):
            layout.notes.append(Msg("The table has net and gross figures. A column that says neither is taken as net."))
    elif layout.gross and "net" in own.values():
        layout.gross, layout.gross_columns = False, {at for at in layout.roles.values() if own.get(at) != "net"}
    _drop_other_units(grid, layout)
    return layout


def _drop_other_units(grid: Grid, layout: Layout) -> None:
    for role, at in list(layout.roles.items()):
        if role != "capacity_rate" and in_other_unit(grid.columns[at].header or grid.words, monthly=role in BY_MONTH):
            text = Msg(
                "A column is left out, since it is not by the month or by the kWh. Convert it and type it in: {figure}"
            )
            layout.notes.append(text(figure=grid.columns[at].figures[0]))
            del layout.roles[role]
