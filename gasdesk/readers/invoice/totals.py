"""Every row, or set of rows, that may be the invoice's total."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import product
from typing import NamedTuple

from gasdesk.readers.invoice.found import Marked
from gasdesk.readers.invoice.row import Row

USUAL_VAT = Decimal("1.23")
Amount = Marked[Decimal]


class Total(NamedTuple):
    """As much of it as is printed."""

    net: Amount | None
    vat: Amount | None
    gross: Amount | None
    is_labelled: bool = True
    """Its words say that it sums something up."""

    @property
    def net_value(self) -> Decimal | None:
        """As it is printed, or as the other two give it."""
        if self.net is None and self.gross and self.vat:
            return self.gross.value - self.vat.value
        return self.net.value if self.net else None

    @property
    def gross_value(self) -> Decimal | None:
        """As it is printed, or as the other two give it."""
        if self.gross is None and self.net and self.vat:
            return self.net.value + self.vat.value
        return self.gross.value if self.gross else None

    @property
    def size(self) -> Decimal:
        """Its gross, or roughly what that would be."""
        return abs(self.gross_value or (self.net_value or Decimal(0)) * USUAL_VAT)

    @property
    def is_whole(self) -> bool:
        """It has all three figures."""
        return None not in (self.net, self.vat, self.gross)


def totals_in(rows: Sequence[Row]) -> list[Total]:
    """List the totals that those rows give, the likeliest first. None of the rows is a charge."""
    rows = [row for row in rows if row.amounts]
    own_rows = [row for row in rows if not row.has_any("adjustment", "due")]
    totals = [total for row in rows if not row.has("adjustment") and (total := _in_one_row(row))]
    totals += [*_of_rates_of_vat(own_rows), *_of_sale_and_distribution(own_rows), *_in_separate_rows(own_rows)]
    return sorted(totals, key=lambda total: (total.is_labelled, total.is_whole, total.size), reverse=True)


def _in_one_row(row: Row) -> Total | None:
    """Three amounts that add up. Under the label of a total, any three: the mistake may be the seller's."""
    is_labelled = bool(row.has("total")) and not row.has("due")
    if row.sums:
        net, vat, gross = map(row.marked, row.sums[0])
        return Total(net, vat, gross, is_labelled or _rate_of_vat(row) is not None)
    amounts = row.amounts_after()
    if is_labelled and row.net_and_gross and len(amounts) == 2:
        net, gross = map(row.marked, row.net_and_gross[0])
        return Total(net, None, gross)
    if is_labelled and len(amounts) == 3 and abs(amounts[1].value) < abs(amounts[0].value):
        net, vat, gross = map(row.marked, amounts)
        return Total(net, vat, gross)
    return None


def _rate_of_vat(row: Row) -> Decimal | None:
    """The rate of a row of the table of VAT. Such a row names a rate, and no charge."""
    if not row.sums or row.kinds or row.has_any("sale", "distribution", "due"):
        return None
    net, vat, _ = row.sums[0]
    rate = (100 * vat.value / net.value).to_integral_value()
    is_named = any(figure.value == rate and figure.apart_from(*row.sums[0]) for figure in row.figures)
    return rate if is_named or (not rate and row.has("exempt")) else None


def _added_up(rows: Sequence[Row]) -> Total:
    def column(place: int) -> Amount:
        amounts = [row.marked(row.sums[0][place]) for row in rows]
        return Marked(
            sum((each.value for each in amounts), Decimal(0)), [box for each in amounts for box in each.boxes]
        )

    return Total(column(0), column(1), column(2))


def _of_rates_of_vat(rows: Sequence[Row]) -> Iterator[Total]:
    """A table of VAT may have a row for each rate, and no sum."""
    by_rate: dict[Decimal, Row] = {}
    for row in sorted((row for row in rows if row.sums), key=lambda row: abs(row.sums[0].gross.value)):
        if (rate := _rate_of_vat(row)) is not None:
            by_rate[rate] = row
    if len(by_rate) > 1:
        yield _added_up(list(by_rate.values()))


def _of_sale_and_distribution(rows: Sequence[Row]) -> Iterator[Total]:
    """The sale and the distribution may each have a subtotal, with no sum of the two."""
    sales = [row for row in rows if row.sums and row.has("sale") and not row.has("distribution")]
    distributions = [row for row in rows if row.sums and row.has("distribution") and not row.has("sale")]
    if sales and distributions:
        added = _added_up([sales[0], distributions[0]])
        yield added._replace(is_labelled=False)


def _labelled(rows: Sequence[Row], label: str) -> list[Amount]:
    """The amounts after that label, the largest first."""
    amounts = []
    for row in rows:
        found = row.has(label)
        following = row.amounts_after(found.end()) if found else []
        is_row_of_a_table = row.sums and not (row.has("net") and row.has("gross"))
        if following and not is_row_of_a_table:
            amounts.append(row.marked(following[0]))
    return sorted(amounts, key=lambda amount: -abs(amount.value))


def _in_separate_rows(rows: Sequence[Row]) -> Iterator[Total]:
    """As in "Razem netto: …", "VAT: …" and "Razem brutto: …". A lone "Razem: …" may be either net or gross."""
    nets, vats, grosses = (_labelled(rows, label) for label in ("net", "vat", "gross"))
    lone = [row for row in rows if len(row.amounts_after()) == 1 and not row.has_any("net", "vat", "gross")]
    unsaid = _labelled(lone, "total")
    for net, vat, gross in product([*nets, *unsaid], vats, [*grosses, *unsaid]):
        if net.value + vat.value == gross.value:
            yield Total(net, vat, gross)
    largest_net, largest_vat, largest_gross = (next(iter(amounts), None) for amounts in (nets, vats, grosses))
    if largest_net or largest_gross:
        is_a_subtotal = largest_net and largest_gross and largest_gross.value > 2 * largest_net.value
        yield Total(None if is_a_subtotal else largest_net, largest_vat, largest_gross)
    for amount in [*grosses, *unsaid]:
        yield Total(None, None, amount, is_labelled=False)
    for amount in [*nets, *unsaid]:
        yield Total(amount, None, None, is_labelled=False)
