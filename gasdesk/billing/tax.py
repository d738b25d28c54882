"""VAT on lines, and prices with and without it."""

from collections.abc import Iterable
from decimal import Decimal
from typing import Protocol

from gasdesk.base import rounding
from gasdesk.billing.lines import Totals, VatRow


class Taxed(Protocol):
    @property
    def net(self) -> Decimal: ...
    @property
    def vat_rate(self) -> Decimal: ...


def totals(lines: Iterable[Taxed], *, per_line: bool = False) -> Totals:
    nets: dict[Decimal, list[Decimal]] = {}
    for line in lines:
        nets.setdefault(line.vat_rate, []).append(line.net)
    rows, net, vat = [], rounding.ZERO, rounding.ZERO
    for percent, amounts in nets.items():
        base = sum(amounts, rounding.ZERO)
        if per_line:
            tax = sum((rounding.grosz(amount * percent / 100) for amount in amounts), rounding.ZERO)
        else:
            tax = rounding.grosz(base * percent / 100)
        rows.append(VatRow(percent, base, tax))
        net, vat = net + base, vat + tax
    return Totals(rows, net, vat, net + vat)


def with_vat(net: Decimal, percent: Decimal, decimals: int = 2) -> Decimal:
    return rounding.places(net * (100 + percent) / 100, decimals)


def without_vat(gross: Decimal, percent: Decimal, decimals: int = 2) -> Decimal:
    return rounding.places(gross * 100 / (100 + percent), decimals)
