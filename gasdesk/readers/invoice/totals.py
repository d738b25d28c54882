"""The invoice's totals, and which rows are the charges that make them up."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import combinations
from typing import NamedTuple

from gasdesk.readers.invoice.charges import Charge
from gasdesk.readers.invoice.found import Found
from gasdesk.readers.invoice.row import Figure, Row

MOST_OPTIONAL = 14
"""How many rows that may or may not be charges are tried against the total, up to three at a time."""
_KEYS = ("net", "vat", "gross")


class Totals(NamedTuple):
    found: Found
    rank: int
    """3 for the grand total by its label, 2 for any total's label, 1 for none."""

    @property
    def net(self) -> Decimal | None:
        values = self.found.values
        if "net" not in values and {"gross", "vat"} <= set(values):
            return Decimal(values["gross"] - values["vat"])
        return values.get("net")


def amount_after(rows: Sequence[Row], label: str) -> Iterator[tuple[Row, Figure]]:
    for row in rows:
        if found := row.has(label):
            following = row.widest([figure for figure in row.amounts if row.start_of(figure) >= found.end()])
            yield from ((row, figure) for figure in following[:1])


def _of_figures(row: Row, figures: Sequence[Figure], rank: int) -> Totals:
    found = Found()
    for key, figure in zip(_KEYS, figures, strict=True):
        found.put(key, figure.value, row.marks(figure))
    return Totals(found, rank)


def totals_in(rows: Sequence[Row], charges: Sequence[Charge]) -> list[Totals]:
    """Every row that may be one, the likeliest first."""
    charged = {id(charge.row) for charge in charges if charge.product}
    rows = [row for row in rows if row.amounts and id(row) not in charged and not row.has("other_period")]
    found = []
    for row in rows:
        rank = 3 if row.has("grand_total") else 2 if row.has("total") else 1
        if row.sums:
            found.append(_of_figures(row, max(row.sums, key=lambda figures: abs(figures[2].value)), rank))
        elif rank > 1 and len(amounts := row.widest(row.amounts)) == 3 and not row.has("not_charge"):
            found.append(_of_figures(row, amounts, rank))
    apart = Found()
    for key in _KEYS:
        labelled = [pair for pair in amount_after(rows, key) if not pair[0].sums]
        for row, figure in sorted(labelled, key=lambda pair: -abs(pair[1].value)):
            apart.put(key, figure.value, row.marks(figure))
    if apart.values:
        found.append(Totals(apart, 2 if len(apart.values) > 1 else 0))
    return sorted(found, key=lambda t: (t.rank > 1, abs(t.net or 0), len(t.found.values), t.rank), reverse=True)


class Table(NamedTuple):
    charges: list[Charge]
    totals: Totals | None
    adds_up: bool
    left_out: list[Charge]
    """Rows with a quantity and a price that are not part of the total."""


def _selections(rows: Sequence[Row], charges: list[Charge]) -> Iterator[list[Charge]]:
    """The priced rows; without a second copy's; then with or without doubtful ones."""
    priced = [charge for charge in charges if charge.product]
    yield priced
    half = len(priced) // 2
    if [c.row.text for c in priced[:half]] == [c.row.text for c in priced[half:]]:
        yield priced[:half]
    place = {id(row): index for index, row in enumerate(rows)}
    places = [place[id(charge.row)] for charge in priced] or [0]
    optional = [charge for charge in charges if charge.net and (not charge.product or charge.kind == "other")]
    optional.sort(key=lambda charge: min(abs(place[id(charge.row)] - at) for at in places))
    for count in (1, 2, 3):
        for switched in combinations(optional[:MOST_OPTIONAL], count):
            ids = set(map(id, switched))
            yield [charge for charge in charges if bool(charge.product) != (id(charge) in ids)]
    yield [charge for charge in charges if charge.product or charge.kind != "other"]


def _before_other_periods(rows: Sequence[Row], charges: list[Charge]) -> Iterator[tuple[Sequence[Row], list[Charge]]]:
    """A forecast or a comparison may follow the totals, with priced rows and totals of its own."""
    place = {id(row): index for index, row in enumerate(rows)}
    for start in (index for index, row in enumerate(rows) if row.has("other_period")):
        before = [charge for charge in charges if place[id(charge.row)] < start]
        if any(charge.product for charge in before) and any(c.product for c in charges[len(before) :]):
            yield rows[:start], before


def _table_in(rows: Sequence[Row], charges: list[Charge]) -> Table:
    """Only the likeliest total is tried. Charges that matched a lesser one would let a row go missing unseen."""
    totals = totals_in(rows, charges)
    priced = [charge for charge in charges if charge.product]
    for chosen in _selections(rows, charges) if totals else ():
        if chosen and sum(charge.net for charge in chosen) == totals[0].net:
            return Table(chosen, totals[0], True, [])
    kinds = {charge.kind for charge in priced} | {"other"}
    chosen = [charge for charge in charges if charge.product or charge.kind not in kinds]
    return Table(chosen, next((total for total in totals if total.rank > 1 or not total.rank), None), False, [])


def table_of(rows: Sequence[Row], charges: list[Charge]) -> Table:
    tables = [_table_in(*part) for part in (*_before_other_periods(rows, charges), (rows, charges))]
    table = max(tables, key=lambda table: (table.adds_up, table.totals is not None))
    return table._replace(left_out=[c for c in charges if c.product and not any(c is kept for kept in table.charges)])
