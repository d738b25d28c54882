"""The amount to pay, and how it follows from the total: by deducted forecasts, an earlier balance, or interest."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from functools import cached_property
from itertools import combinations, product
from typing import NamedTuple

from gasdesk.readers.invoice.documents import Document
from gasdesk.readers.invoice.found import Marked
from gasdesk.readers.invoice.labelled import Place, places_of
from gasdesk.readers.invoice.row import Row
from gasdesk.readers.invoice.totals import Amount

MOST_ADJUSTMENTS = 12
MOST_AT_ONCE = 3
"""With more of them added and taken away, almost any difference could be explained."""


class ToPay(NamedTuple):
    """What is left to pay. It is below zero for a credit."""

    due: Amount | None = None
    deducted: Amount | None = None
    """The forecasts that were taken off the total."""
    agrees: bool = False
    """The printed amounts lead from the total to this one."""


class _Adjustment(NamedTuple):
    """Something between the total and the amount to pay."""

    amount: Amount
    """Its size, since most are printed with either sign or none."""
    is_paid_ahead: bool
    signs: tuple[int, ...]
    """With −1 it may be taken off the total, and with 1 it may be added."""


def gross_in(row: Row, start: int = 0) -> Amount | None:
    """Return a row's gross amount: the last of three that add up, or else its first amount."""
    if row.sums and row.start_of(row.sums[0].net) >= start:
        return row.marked(row.sums[0].gross)
    return next(map(row.marked, row.amounts_after(start)), None)


class Reckoning:
    """All that an invoice prints between its total and its amount to pay."""

    def __init__(self, document: Document, forecasts: Sequence[Sequence[Row]], others: Sequence[Amount]) -> None:
        """`forecasts` are the rows of each part about them, and `others` are charges that the total may lack."""
        self._document, self._forecasts, self._others = document, forecasts, others

    def of(self, gross: Decimal | None) -> ToPay:
        """Return the printed amount to pay that follows from that total, or else the first one."""
        agreeing = None if gross is None else self._that_follows_from(gross)
        return agreeing or ToPay(self._first_printed())

    def _that_follows_from(self, gross: Decimal) -> ToPay | None:
        for due in [*self._credits, *self._dues]:
            terms = self._differences.get(due.value - gross)
            if terms is not None and not any(each.amount.boxes == due.boxes for each, _ in terms):
                return ToPay(due, _deducted_among(terms), agrees=True)
        for due in self._dues:  # Its minus may stand apart, or be only in words.
            if (terms := self._differences.get(-due.value - gross)) is not None:
                return ToPay(due._replace(value=-due.value), _deducted_among(terms), agrees=True)
        return None

    def _first_printed(self) -> Amount | None:
        """Where nothing is to pay, a refund says more."""
        refunds = [amount._replace(value=-abs(amount.value)) for amount in self._amounts_at("refund")]
        return next(iter([due for due in self._dues if due.value] or refunds or self._dues), None)

    def _amounts_at(self, label: str) -> Iterator[Amount]:
        in_schedules = {row.text for rows in self._forecasts for row in rows}
        places = [place for place in places_of(label, self._document, lines_under=2) if _may_hold_its_amount(place)]
        for place in sorted(places, key=lambda place: place.label_row.text in in_schedules):
            if amount := gross_in(place.row, place.start):
                yield amount
            if place.is_under:  # Pasting may have run the amounts under several labels together.
                yield from map(place.row.marked, place.row.amounts_after()[1:])

    @cached_property
    def _dues(self) -> list[Amount]:
        return [*self._amounts_at("left_to_pay"), *self._amounts_at("due")]

    @cached_property
    def _credits(self) -> list[Amount]:
        """An overpayment is the result only where nothing is left to pay. Otherwise it is an earlier balance."""
        if any(due.value for due in self._dues[:1]):
            return []
        amounts = [*self._amounts_at("refund"), *self._amounts_at("credit")]
        return [amount._replace(value=-abs(amount.value)) for amount in amounts if amount.value]

    def _paid_ahead(self) -> Iterator[Amount]:
        """Give the forecasts and advances that may have been deducted."""
        yield from self._amounts_at("deducted")
        deductions = [row for row in self._document.rows if row.has("deducted") and not row.has("due")]
        for rows in [deductions, *self._forecasts]:
            yield from _each_and_their_sum(rows)

    def _other_adjustments(self) -> Iterator[Amount]:
        """Give the earlier balances, interest and the like."""
        for row in self._document.rows:
            if row.has("adjustment"):
                yield from map(row.marked, [row.sums[0].gross] if row.sums else row.amounts_after())
        yield from self._amounts_at("adjustment")
        yield from self._others

    def _adjustments(self) -> list[_Adjustment]:
        """List each size once."""
        overpaid = {abs(amount.value) for amount in self._amounts_at("overpaid")}
        by_size: dict[Decimal, _Adjustment] = {}
        for amounts, is_paid_ahead in ((self._paid_ahead(), True), (self._other_adjustments(), False)):
            for amount in amounts:
                size = abs(amount.value)
                only_lowers = size in overpaid or (is_paid_ahead and amount.value < 0)
                signs = (-1,) if only_lowers else (-1, 1)
                by_size.setdefault(size, _Adjustment(amount._replace(value=size), is_paid_ahead, signs))
        return [adjustment for size, adjustment in by_size.items() if size][:MOST_ADJUSTMENTS]

    @cached_property
    def _differences(self) -> dict[Decimal, list[tuple[_Adjustment, int]]]:
        """Each difference that the adjustments can make, with the fewest that make it and the sign of each.

        Forecasts of 600 and arrears of 50 can make 0, ±600, ±50, ±550 and ±650. An amount to pay follows from a total
        if it differs from it by one of those.
        """
        differences: dict[Decimal, list[tuple[_Adjustment, int]]] = {}
        adjustments = self._adjustments()
        for count in range(MOST_AT_ONCE + 1):
            for chosen in combinations(adjustments, count):
                for signs in product(*(adjustment.signs for adjustment in chosen)):
                    terms = list(zip(chosen, signs, strict=True))
                    differences.setdefault(sum((each.amount.value * sign for each, sign in terms), Decimal(0)), terms)
        return differences


def _may_hold_its_amount(place: Place) -> bool:
    """An amount under a label is that label's only if the label has none beside it, and the amount no words."""
    return not place.is_under or not (place.label_row.amounts or len(place.row.of_kind("word")) > 1)


def _each_and_their_sum(rows: Sequence[Row]) -> list[Amount]:
    """Their sum comes first, then any that is printed, and then each row's own amount."""
    amounts = [amount for row in rows if not row.has("total") and (amount := gross_in(row))]
    printed_sums = [amount for row in rows if row.has("total") and (amount := gross_in(row))]
    boxes = [box for amount in amounts for box in amount.boxes]
    return [Marked(sum((abs(amount.value) for amount in amounts), Decimal(0)), boxes), *printed_sums, *amounts[:2]]


def _deducted_among(terms: Sequence[tuple[_Adjustment, int]]) -> Amount | None:
    amounts = [each.amount for each, sign in terms if each.is_paid_ahead and sign < 0]
    if not amounts:
        return None
    return Marked(sum((each.value for each in amounts), Decimal(0)), [box for each in amounts for box in each.boxes])
