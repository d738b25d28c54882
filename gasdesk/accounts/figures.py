"""What a saved bill charged: its gas, its factor, and each line with its days, quantity and rate."""

from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from gasdesk.base.rounding import ZERO
from gasdesk.billing import tax
from gasdesk.billing.bill import Bill
from gasdesk.billing.lines import Totals, VatRow
from gasdesk.billing.request import FEE_KINDS, LINE_KINDS

FEES = ("extra_settlement", *FEE_KINDS, "other")
"""The kinds of line that are charged for a service, and not for the bill's days."""


class Charge(NamedTuple):
    """A saved line."""

    kind: str
    name: str
    first: date
    last: date
    quantity: Decimal
    rate: Decimal
    vat_rate: Decimal
    net: Decimal


class Figures(NamedTuple):
    """The figures of a bill as it was saved, or as it is now due."""

    group: str = ""
    m3: Decimal = Decimal(0)
    factors: tuple[Decimal, ...] = ()
    """One, unless a change of terms was dated back into the bill's days."""
    kwh: Decimal = Decimal(0)
    lines: tuple[Charge, ...] = ()
    vat_rows: tuple[VatRow, ...] = ()
    net: Decimal = ZERO
    vat: Decimal = ZERO
    gross: Decimal = ZERO
    rebates: Decimal = ZERO
    notices: tuple[str, ...] = ()
    """The codes of its warnings."""

    @staticmethod
    def of(parts: Sequence[Bill]) -> "Figures":
        """Add up the parts of a bill, which follow each other in time."""
        lines = tuple(
            Charge(line.kind, line.name, line.start, line.last, line.quantity, line.rate, line.vat_rate, line.net)
            for part in parts
            for line in part.lines
        )
        totals = summed(row for part in parts for row in part.totals.rows)
        return Figures(
            group=parts[-1].group,
            m3=sum((part.usage.m3 for part in parts), Decimal(0)),
            factors=tuple(dict.fromkeys(part.factor.value for part in parts)),
            kwh=sum((part.kwh for part in parts), Decimal(0)),
            lines=lines,
            vat_rows=tuple(totals.rows),
            net=totals.net,
            vat=totals.vat,
            gross=totals.gross,
            rebates=sum((part.rebates for part in parts), ZERO),
            notices=tuple(dict.fromkeys(code for part in parts for code in part.marks)),
        )

    @property
    def factor(self) -> Decimal | None:
        """The factor of its last days, or None if it has no days."""
        return self.factors[-1] if self.factors else None

    @property
    def rates(self) -> set[tuple[str, Decimal]]:
        """Each kind of line with its rate, or with each of its rates."""
        return {(line.kind, line.rate) for line in self.lines}

    @property
    def lines_for_days(self) -> list[Charge]:
        """Its lines but for the fees."""
        return [line for line in self.lines if line.kind not in FEES]

    def fees_only(self) -> "Figures":
        """Return what is left of the bill when its days are cancelled."""
        lines = tuple(line for line in self.lines if line.kind in FEES)
        totals = tax.totals(lines)
        return Figures(lines=lines, vat_rows=tuple(totals.rows), net=totals.net, vat=totals.vat, gross=totals.gross)

    def charges_the_same(self, other: "Figures") -> bool:
        """Tell whether the two have the same gas and the same amounts."""
        if (self.m3, self.kwh, self.gross) != (other.m3, other.kwh, other.gross):
            return False
        return all(self.net_of(kind) == other.net_of(kind) for kind in LINE_KINDS)

    def quantity_of(self, kind: str) -> Decimal:
        """Return the kWh or the months of its lines of one kind."""
        return sum((line.quantity for line in self.lines if line.kind == kind), Decimal(0))

    def net_of(self, kind: str) -> Decimal:
        """Return the net sum of its lines of one kind."""
        return sum((line.net for line in self.lines if line.kind == kind), ZERO)


class Change(NamedTuple):
    """One figure before a correction and after it."""

    what: str
    """A kind of line, or `m3`, `kwh`, `net`, `vat` or `gross`."""
    before: Decimal
    after: Decimal

    @property
    def difference(self) -> Decimal:
        """Above zero, the figure has risen."""
        return self.after - self.before


def changes(before: Figures, after: Figures) -> list[Change]:
    """Set each figure of a corrected bill beside what it was. The gross total comes last."""
    kinds_in_use = {line.kind for line in (*before.lines, *after.lines)}
    return [
        Change("m3", before.m3, after.m3),
        Change("kwh", before.kwh, after.kwh),
        *(Change(kind, before.net_of(kind), after.net_of(kind)) for kind in LINE_KINDS if kind in kinds_in_use),
        Change("net", before.net, after.net),
        Change("vat", before.vat, after.vat),
        Change("gross", before.gross, after.gross),
    ]


def summed(rows: Iterable[VatRow]) -> Totals:
    """Add up rows of VAT by their rate. Nothing is rounded again."""
    by_rate: dict[Decimal, VatRow] = {}
    for percent, net, vat in rows:
        so_far = by_rate.get(percent, VatRow(percent, ZERO, ZERO))
        by_rate[percent] = VatRow(percent, so_far.net + net, so_far.vat + vat)
    net = sum((row.net for row in by_rate.values()), ZERO)
    vat = sum((row.vat for row in by_rate.values()), ZERO)
    return Totals(list(by_rate.values()), net, vat, net + vat)
