"""A bill as data. `explain` and `notices` put it into words, so a batch pays for none."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple, Protocol

from gasdesk.base import rounding
from gasdesk.base.words import Text
from gasdesk.billing.annual import Annual
from gasdesk.billing.conversion import Factor
from gasdesk.billing.energy import Consumption
from gasdesk.billing.lines import DISTRIBUTION_KINDS, Line, Totals
from gasdesk.billing.metering import Usage
from gasdesk.billing.periods import Span
from gasdesk.billing.request import Rebate, Request
from gasdesk.catalog.law import Law
from gasdesk.catalog.model import ANY_GROUP


class Credit(NamedTuple):
    """A rebate, worked out."""

    rebate: Rebate
    rate: Decimal
    amount: Decimal
    evidence: str
    source: Text
    late_days: int | None
    deadline: date | None
    due_by: date | None


class Priced(Protocol):
    """As much of a bill as its readings, formulas and sums need. A saved bill can give this without any tariff."""

    @property
    def request(self) -> Request: ...
    @property
    def usage(self) -> Usage: ...
    @property
    def consumption(self) -> Consumption: ...
    @property
    def lines(self) -> list[Line]: ...
    @property
    def totals(self) -> Totals: ...


class Bill(NamedTuple):
    request: Request
    law: Law
    usage: Usage
    annual: Annual | None
    spans: Sequence[Span]
    factor: Factor
    consumption: Consumption
    lines: list[Line]
    totals: Totals
    credits: list[Credit]
    whole: bool
    """False when it covers the sale alone."""

    @property
    def group(self) -> str:
        return group_name(self.spans[-1])

    @property
    def sale(self) -> list[Line]:
        """Its lines without distribution."""
        return [line for line in self.lines if line.kind not in DISTRIBUTION_KINDS]

    @property
    def kwh(self) -> Decimal:
        return self.consumption.kwh

    @property
    def use(self) -> str:
        return "forecast" if self.request.forecast else "estimated" if self.usage.estimated else "actual"

    @property
    def group_estimated(self) -> bool:
        return self.annual is not None and self.annual.estimated and not self.spans[-1].placement.stated

    @property
    def rates_estimated(self) -> bool:
        return self.request.estimated_rates and any(line.estimated for line in self.lines)

    @property
    def estimated(self) -> bool:
        """Does the total rest on an estimated rate, factor, group or use?"""
        return self.rates_estimated or self.factor.method == "estimate" or self.group_estimated or self.use != "actual"

    @property
    def marks(self) -> tuple[str, ...]:
        """The codes of its notices on estimates and on missing distribution, without the cost of their words."""
        use, method = self.use, self.factor.method
        if self.whole and use == "actual" and method not in ("estimate", "statutory") and not self.group_estimated:
            return ()
        found = {
            "sale_only": not self.whole,
            "estimated_use": use == "estimated",
            "forecast_use": use == "forecast",
            "estimated_factor": method == "estimate",
            "statutory_factor": method == "statutory",
            "estimated_group": self.group_estimated,
        }
        return tuple([code for code, holds in found.items() if holds])

    @property
    def capacity(self) -> Decimal | None:
        """The most kWh/h that the connection gives, if that is known."""
        stated = self.request.capacity_kwh_h
        if not stated and self.spans[-1].placement.connection.large:
            return None
        return Decimal(max(stated or 0, self.law.small_capacity))

    @property
    def impossible(self) -> bool:
        """Is it more gas than the connection can deliver?"""
        return (capacity := self.capacity) is not None and self.kwh > capacity * 24 * self.usage.days

    @property
    def rebates(self) -> Decimal:
        return sum((credit.amount for credit in self.credits), rounding.ZERO)

    @property
    def settled(self) -> bool:
        """Does anything stand between the total and the amount due?"""
        return bool(self.request.paid or self.request.carried or self.credits)

    @property
    def due(self) -> Decimal:
        return self.totals.gross + (self.request.carried or 0) - (self.request.paid or 0) - self.rebates


def group_name(span: Span) -> str:
    """An offer has no groups of its own, so it shows the operator's."""
    placement = span.placement
    return placement.operator_group or ANY_GROUP if placement.group.name == ANY_GROUP else placement.group.name
