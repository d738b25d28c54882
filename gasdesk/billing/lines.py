"""A bill's lines and their totals."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from gasdesk.base.days import DAY
from gasdesk.catalog.rates import Rate

BY_KWH = ("fuel", "distribution_variable")
BY_MONTH = ("subscription", "trade_fee", "distribution_fixed")
DISTRIBUTION_KINDS = ("distribution_variable", "distribution_fixed")


class Line(NamedTuple):
    kind: str
    start: date
    end: date
    quantity: Decimal
    rates: tuple[Rate, ...]
    """One value, from each source that gives it for some of these days."""
    vat_rate: Decimal
    net: Decimal
    m3: Decimal | None = None
    name: str = ""
    """Of a line of the kind `other`."""

    @property
    def rate(self) -> Decimal:
        return self.rates[0].value

    @property
    def component(self) -> str:
        return self.rates[0].component

    @property
    def estimated(self) -> bool:
        return any(rate.evidence == "estimated" for rate in self.rates)

    @property
    def last(self) -> date:
        return self.end - DAY


class VatRow(NamedTuple):
    percent: Decimal
    net: Decimal
    vat: Decimal


class Totals(NamedTuple):
    rows: list[VatRow]
    net: Decimal
    vat: Decimal
    gross: Decimal
