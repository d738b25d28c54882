"""Which rows are the charges, and which is their total. That must account for them all, and for what is to pay."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import accumulate, combinations
from typing import NamedTuple

from gasdesk.base import rounding
from gasdesk.invoices.printed import GROSZ
from gasdesk.readers.invoice.charges import Charge
from gasdesk.readers.invoice.row import VAT_RATES, Row
from gasdesk.readers.invoice.to_pay import Reckoning, ToPay
from gasdesk.readers.invoice.totals import Total, totals_in

MOST_IN_DOUBT = 14
"""How many rows that may or may not be charges are tried against a total, up to three at a time."""
MOST_TOTALS = 12


class Proof(NamedTuple):
    """The charges with their total, and how well they agree."""

    charges: list[Charge]
    total: Total | None
    to_pay: ToPay
    prices_are: str
    adds_up: bool


def prove(rows: Sequence[Row], charges: Sequence[Charge], reckoning: Reckoning) -> Proof:
    """Find the charges that make up a total. Failing that, return the likeliest of both, which then disagree."""
    totals = _possible_totals(rows, charges, reckoning)
    for selection in _selections(rows, charges):
        for total in totals:
            if prices_are := _prices_that_give(total, selection):
                gross = total.gross_value if total.gross_value is not None else with_vat(selection)
                return Proof(selection, total, reckoning.of(gross), prices_are, adds_up=True)
    return _unproved(charges, totals, reckoning)


def _possible_totals(rows: Sequence[Row], charges: Sequence[Charge], reckoning: Reckoning) -> list[Total]:
    of_charges = {charge.row for charge in charges if charge.is_expected}
    totals = totals_in([row for row in rows if row not in of_charges])[:MOST_TOTALS]
    return _not_subtotals(totals, reckoning) or _amount_to_pay_as_total(reckoning)


def _unproved(charges: Sequence[Charge], totals: Sequence[Total], reckoning: Reckoning) -> Proof:
    """A row with only an amount is kept where no fuller row is of its kind."""
    kinds = {charge.kind for charge in charges if charge.is_expected} | {"other"}
    likeliest = [charge for charge in charges if charge.is_expected or charge.kind not in kinds]
    labelled = next((total for total in totals if total.is_labelled), None)
    to_pay = reckoning.of(labelled.gross_value if labelled else None)
    return Proof(likeliest, labelled, to_pay, _said_of_prices(likeliest) or "net", adds_up=False)


def _not_subtotals(totals: Sequence[Total], reckoning: Reckoning) -> list[Total]:
    """Keep those that lead to the amount to pay. If none does, keep those that no whole total exceeds.

    Charges that matched a lesser total would let a row go missing unseen.
    """
    agreeing = [total for total in totals if reckoning.of(total.gross_value).agrees]
    if agreeing:
        return agreeing
    largest = max((total.size for total in totals if total.is_labelled), default=Decimal(0))
    return [total for total in totals if total.size >= largest - 1]


def _amount_to_pay_as_total(reckoning: Reckoning) -> list[Total]:
    due = reckoning.of(None).due
    return [Total(None, None, due, is_labelled=False)] if due else []


def _selections(rows: Sequence[Row], charges: Sequence[Charge]) -> Iterator[list[Charge]]:
    """Give the expected charges; then without a copy or a summary of them; then with or without doubtful rows."""
    expected = [charge for charge in charges if charge.is_expected]
    yield expected
    yield from _without_a_restatement(expected)
    in_doubt = _in_doubt(rows, charges)
    for count in (1, 2, 3):
        for switched in combinations(in_doubt, count):
            yield [charge for charge in charges if charge.is_expected != (charge in switched)]
    yield [charge for charge in charges if charge.is_expected or charge.kind != "other"]


def _in_doubt(rows: Sequence[Row], charges: Sequence[Charge]) -> list[Charge]:
    """List the rows that may or may not be charges, beginning with those nearest to the expected ones."""
    places = {row: place for place, row in enumerate(rows)}
    expected_places = [places[charge.row] for charge in charges if charge.is_expected] or [0]

    def distance(charge: Charge) -> int:
        return min(abs(places[charge.row] - place) for place in expected_places)

    in_doubt = [charge for charge in charges if charge.amount and not charge.is_sure]
    return sorted(in_doubt, key=distance)[:MOST_IN_DOUBT]


def _without_a_restatement(charges: Sequence[Charge]) -> Iterator[list[Charge]]:
    """Where the first rows add up to the rest, give the half that says more."""
    whole = sum_of(charges)
    for count, so_far in enumerate(accumulate(charge.amount for charge in charges[:-1]), 1):
        if 2 * so_far == whole:
            yield max(list(charges[:count]), list(charges[count:]), key=len)


def sum_of(charges: Sequence[Charge]) -> Decimal:
    """Add up their amounts."""
    return sum((charge.amount for charge in charges), Decimal(0))


def with_vat(charges: Sequence[Charge]) -> Decimal:
    """Add them up with VAT, at the usual rate where a row names none."""
    gross = Decimal(0)
    for charge in charges:
        rate = charge.details.vat_rate.value if charge.details.vat_rate else VAT_RATES[0]
        gross += charge.amount * (100 + rate) / 100
    return rounding.grosz(gross)


def _said_of_prices(charges: Sequence[Charge]) -> str | None:
    return next((charge.header.prices_are for charge in charges if charge.header.prices_are), None)


def _prices_that_give(total: Total, charges: Sequence[Charge]) -> str | None:
    """Say whether the charges make up that total as `net` or as `gross` amounts, or return None if as neither."""
    amount, net, gross = sum_of(charges), total.net_value, total.gross_value
    slack = GROSZ * len(charges)  # Each gross amount is rounded by itself.
    is_the_gross = gross is not None and abs(amount - gross) <= slack
    if not charges:
        return None
    if net is not None:
        if amount == net and (gross is not None or _said_of_prices(charges) != "gross"):
            return "net"
        return "gross" if is_the_gross else None
    if is_the_gross and _said_of_prices(charges) != "net":
        return "gross"
    return "net" if gross is not None and abs(with_vat(charges) - gross) <= slack else None
