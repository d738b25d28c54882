"""Why one bill differs from that of a year before: use, price, distribution and VAT, adding up to the grosz."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple, Protocol

from gasdesk.base import rounding
from gasdesk.base.days import add_months
from gasdesk.billing.lines import BY_KWH, BY_MONTH, DISTRIBUTION_KINDS

COUNTED = (*BY_KWH, *BY_MONTH)
"""The kinds of line whose quantity is use: kWh or months."""
LINE_ROUNDING = Decimal("0.015")
"""So little of a charge is left by the rounding of two bills' lines, not by a change of rate."""


class Charged(Protocol):
    """A line of a bill, a saved bill or an invoice."""

    @property
    def kind(self) -> str:
        """What it charges for, such as `fuel`."""

    @property
    def quantity(self) -> Decimal | None:
        """Its kWh or months, if it states them."""

    @property
    def vat_rate(self) -> Decimal:
        """Its VAT, in per cent."""

    @property
    def net(self) -> Decimal:
        """Its amount before VAT."""


class ChargeTotal(NamedTuple):
    """A bill's lines of one kind, added up."""

    quantity: Decimal
    net: Decimal


class PastBill(NamedTuple):
    """An invoice or a bill, as far as a comparison needs it. `end` is the day after its last."""

    start: date
    end: date
    lines: Sequence[Charged]
    gross: Decimal
    m3: Decimal = Decimal(0)
    worked_out: bool = False
    """It comes from readings, since no invoice or saved bill is stored."""
    lines_estimated: bool = False
    """Only its total is known. The lines are ours, scaled to that total."""

    @property
    def for_gas(self) -> Decimal:
        """The gross of the lines that go by the kWh, unrounded."""
        by_kwh = [line for line in self.lines if line.kind in BY_KWH]
        return sum((line.net * (100 + line.vat_rate) / 100 for line in by_kwh), Decimal(0))

    def of(self, kind: str) -> ChargeTotal:
        """Add up the lines of that kind."""
        lines = [line for line in self.lines if line.kind == kind]
        quantity = sum((line.quantity for line in lines if line.quantity), Decimal(0))
        net = sum((line.net for line in lines), rounding.ZERO)
        return ChargeTotal(quantity, net)

    @property
    def kinds(self) -> set[str]:
        """The kinds of line that it has."""
        return {line.kind for line in self.lines}

    @property
    def net(self) -> Decimal:
        """The sum of its lines before VAT."""
        return sum((line.net for line in self.lines), rounding.ZERO)


class Difference(NamedTuple):
    """Two bills, and the parts of the change between them: `use`, `price`, `distribution` and `vat`.

    The first three parts are gross, at the earlier bill's VAT.
    """

    now: PastBill
    before: PastBill
    parts: dict[str, Decimal]

    @property
    def total(self) -> Decimal:
        """How much more the later bill is. The parts add up to it."""
        return self.now.gross - self.before.gross


def year_before(now: PastBill, bills: Sequence[PastBill]) -> PastBill | None:
    """The bill that holds most of the same days a year before, or None if none holds half of them."""
    start = add_months(now.start, -12)
    end = add_months(now.end, -12)

    def shared_days(bill: PastBill) -> int:
        return (min(bill.end, end) - max(bill.start, start)).days

    earlier_bills = [bill for bill in bills if bill.end <= now.start]
    nearest = max(earlier_bills, key=shared_days, default=None)
    if nearest is None or 2 * shared_days(nearest) < (end - start).days:
        return None
    return nearest


def difference(now: PastBill, before: PastBill) -> Difference:
    """Split the change from one bill to another into its parts."""
    vat_rates = {line.vat_rate for line in [*now.lines, *before.lines]}
    vat_changed = len(vat_rates) != 1 and before.net != 0
    gross_per_net = before.gross / before.net if vat_changed else 1 + max(vat_rates) / 100
    parts = {name: rounding.grosz(net * gross_per_net) for name, net in _net_parts(now, before).items()}
    parts["vat"] = rounding.ZERO

    # What is left is the change of VAT or, where there was none, a grosz of rounding for the largest part.
    unexplained = now.gross - before.gross - sum(parts.values())
    if vat_changed:
        parts["vat"] += unexplained
    else:
        largest = max(parts, key=lambda name: abs(parts[name]))
        parts[largest] += unexplained
    return Difference(now, before, parts)


def _net_parts(now: PastBill, before: PastBill) -> dict[str, Decimal]:
    """More kWh or more months at the earlier rates are use. The remainder of each charge's change is its rate's."""
    parts = {"use": Decimal(0), "price": Decimal(0), "distribution": Decimal(0)}
    on_both_bills = now.kinds & before.kinds
    for kind in now.kinds | before.kinds:
        charge_now = now.of(kind)
        charge_before = before.of(kind)
        by_use = Decimal(0)
        if kind in on_both_bills and kind in COUNTED:
            by_use = _change_by_use(charge_now, charge_before)
        by_rate = charge_now.net - charge_before.net - by_use
        parts["use"] += by_use
        parts["distribution" if kind in DISTRIBUTION_KINDS else "price"] += by_rate
    return parts


def _change_by_use(now: ChargeTotal, before: ChargeTotal) -> Decimal:
    """How much of one charge's change comes from its quantity. An amount with no quantity tells nothing of use."""
    if now.net and not now.quantity:
        return Decimal(0)
    if before.quantity:
        by_use = (now.quantity - before.quantity) * before.net / before.quantity
    elif before.net:
        by_use = Decimal(0)
    else:
        by_use = now.net
    whole_change = now.net - before.net
    if abs(whole_change - by_use) <= LINE_ROUNDING:
        return whole_change
    return by_use
