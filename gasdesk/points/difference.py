"""Why one bill differs from that of a year before: use, price, distribution and VAT, adding up to the grosz."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple, Protocol

from gasdesk.base import rounding
from gasdesk.base.days import add_months
from gasdesk.billing.lines import BY_KWH, BY_MONTH, DISTRIBUTION_KINDS

COUNTED = (*BY_KWH, *BY_MONTH)
LINE_ROUNDING = Decimal("0.015")
"""So little of a charge is left by the rounding of two bills' lines, not by a change of rate."""


class Charged(Protocol):
    """A line of a bill, a saved bill or an invoice."""

    @property
    def kind(self) -> str: ...
    @property
    def quantity(self) -> Decimal | None: ...
    @property
    def vat_rate(self) -> Decimal: ...
    @property
    def net(self) -> Decimal: ...


class PastBill(NamedTuple):
    start: date
    end: date
    lines: Sequence[Charged]
    gross: Decimal
    worked_out: bool = False
    """From readings, since no invoice or saved bill is stored."""

    def of(self, kind: str) -> tuple[Decimal, Decimal]:
        """The quantity and the net amount."""
        lines = [line for line in self.lines if line.kind == kind]
        return Decimal(sum(line.quantity or 0 for line in lines)), sum((line.net for line in lines), rounding.ZERO)

    @property
    def net(self) -> Decimal:
        return sum((line.net for line in self.lines), rounding.ZERO)


class Difference(NamedTuple):
    """The parts are gross, at the earlier bill's VAT."""

    now: PastBill
    before: PastBill
    parts: dict[str, Decimal]

    @property
    def total(self) -> Decimal:
        return self.now.gross - self.before.gross


def year_before(now: PastBill, bills: Sequence[PastBill]) -> PastBill | None:
    """The one that holds most of the same days, if that is half of them."""
    start, end = add_months(now.start, -12), add_months(now.end, -12)

    def shared(bill: PastBill) -> int:
        return (min(bill.end, end) - max(bill.start, start)).days

    found = max((bill for bill in bills if bill.end <= now.start), key=shared, default=None)
    return found if found and 2 * shared(found) >= (end - start).days else None


def difference(now: PastBill, before: PastBill) -> Difference:
    """More kWh or more months at the earlier rates are use. The rest of each charge is its rate's."""
    net = dict.fromkeys(("use", "price", "distribution"), Decimal(0))
    for kind in {line.kind for bill in (now, before) for line in bill.lines}:
        (count, amount), (old_count, old_amount) = now.of(kind), before.of(kind)
        on_both = all(any(line.kind == kind for line in bill.lines) for bill in (now, before))
        by_use = Decimal(0)
        if on_both and kind in COUNTED and (count or not amount):
            by_use = (count - old_count) * old_amount / old_count if old_count else Decimal(0) if old_amount else amount
            if abs(amount - old_amount - by_use) <= LINE_ROUNDING:
                by_use = amount - old_amount
        net["use"] += by_use
        net["distribution" if kind in DISTRIBUTION_KINDS else "price"] += amount - old_amount - by_use
    rates = {line.vat_rate for bill in (now, before) for line in bill.lines}
    one_rate = len(rates) == 1 or not before.net
    with_vat = 1 + max(rates) / 100 if one_rate else before.gross / before.net
    parts = {name: rounding.grosz(amount * with_vat) for name, amount in net.items()} | {"vat": rounding.ZERO}
    # What is left is the change of VAT or, where there was none, a grosz of rounding.
    rest = now.gross - before.gross - sum(parts.values())
    parts[max(parts, key=lambda name: abs(parts[name])) if one_rate else "vat"] += rest
    return Difference(now, before, parts)
