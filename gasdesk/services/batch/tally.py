"""A batch's totals: by group, by component and by VAT rate."""

from collections.abc import Sequence
from decimal import Decimal
from operator import add
from typing import TypeVar

from gasdesk.accounts.figures import Charge, Figures
from gasdesk.base import rounding
from gasdesk.base.days import DAY
from gasdesk.base.words import Msg, money, tr
from gasdesk.billing.bill import Bill
from gasdesk.billing.charges import ONE
from gasdesk.billing.lines import Line, Totals, VatRow
from gasdesk.billing.names import KIND_NAMES
from gasdesk.report.bill import vat_table
from gasdesk.report.document import Block, Document, Table, Total, notes, row
from gasdesk.services.batch.outcomes import Outcome

K = TypeVar("K")


def _add(sums: dict[K, Sequence[Decimal]], key: K, figures: Sequence[Decimal]) -> None:
    sums[key] = tuple(map(add, sums[key], figures)) if key in sums else figures


def _stops_a_day_short(bill: Bill) -> bool:
    """From a 1st to a month's last day is how an invoice prints a period. Unless told so, we leave that day out."""
    usage = bill.usage
    return usage.start.day == 1 and (usage.end + DAY).day == 1 and "dates_are" not in bill.request.model_fields_set


class Tally:
    def __init__(self) -> None:
        self.billed = self.refused = self.sale_only = self.estimated = self.month_ends = self.doubtful = 0
        self.groups: dict[str, Sequence[Decimal]] = {}
        """Bills, kWh, net, VAT and gross."""
        self.components: dict[str, Decimal] = {}
        self.vat: dict[Decimal, Sequence[Decimal]] = {}
        """Net and VAT."""

    @property
    def gross(self) -> Decimal:
        return sum((sums[-1] for sums in self.groups.values()), rounding.ZERO)

    @property
    def dates_remark(self) -> str:
        text = Msg(
            "Rows from a 1st to a month's last day: {count}. That last day is not billed. If the dates are a period "
            "that includes it, say so: “The dates are” in the window, --dates-are period, or a column dates_are."
        )
        return str(text(count=self.month_ends)) if self.month_ends else ""

    @property
    def doubts_remark(self) -> str:
        text = Msg("Doubtful bills, counted in the totals: {count}. Their notices say why.", count=self.doubtful)
        return str(text) if self.doubtful else ""

    def add(self, outcome: Outcome) -> None:
        found: Figures | Totals
        lines: Sequence[Line | Charge]
        if bill := outcome.bill:
            found, group, kwh, lines, rates = bill.totals, bill.group, bill.kwh, bill.lines, bill.totals.rows
            self.sale_only += not bill.whole
            self.estimated += bill.estimated
            self.month_ends += _stops_a_day_short(bill)
        elif outcome.saved:
            found = outcome.saved.bill.figures
            group, kwh, lines, rates = found.group, found.kwh, found.lines, list(found.vat_rows)
            self.sale_only += "sale_only" in found.notices
            self.estimated += any(code.startswith(("estimated", "forecast")) for code in found.notices)
        else:
            self.refused += 1
            return
        self.billed += 1
        self.doubtful += bool(outcome.doubts)
        _add(self.groups, group, (ONE, kwh, found.net, found.vat, found.gross))
        for line in lines:
            self.components[line.kind] = self.components.get(line.kind, 0) + line.net
        for rate in rates:
            _add(self.vat, rate.percent, (rate.net, rate.vat))

    def merge(self, other: "Tally") -> None:
        for name in ("billed", "refused", "sale_only", "estimated", "month_ends", "doubtful"):
            setattr(self, name, getattr(self, name) + getattr(other, name))
        for group, figures in other.groups.items():
            _add(self.groups, group, figures)
        for kind, net in other.components.items():
            self.components[kind] = self.components.get(kind, 0) + net
        for percent, figures in other.vat.items():
            _add(self.vat, percent, figures)


def tally_document(tally: Tally) -> Document:
    counts = tr("Billed: {billed}. Refused: {refused}.", billed=tally.billed, refused=tally.refused)
    warnings = [
        tally.doubts_remark,
        tally.dates_remark,
        tally.sale_only and tr("Bills without distribution: {count}.", count=tally.sale_only),
        tally.estimated and tr("Bills that are estimates: {count}.", count=tally.estimated),
    ]
    blocks: list[Block] = [
        Total(tr("Gross"), money(tally.gross), counts),
        *notes(filter(None, warnings), tone="warning"),
    ]
    if tally.billed:
        groups = [
            row(name, bills, kwh, *map(money, sums)) for name, (bills, kwh, *sums) in sorted(tally.groups.items())
        ]
        components = [row(KIND_NAMES[kind], money(net)) for kind, net in tally.components.items()]
        blocks += [
            Table([tr("Group"), tr("Bills"), "kWh", tr("Net"), "VAT", tr("Gross")], "lrrrrr", groups),
            Table([tr("Charge"), tr("Net")], "lr", components),
            vat_table(VatRow(percent, *sums) for percent, sums in tally.vat.items()),
        ]
    return Document(tr("Batch totals"), "", blocks)
