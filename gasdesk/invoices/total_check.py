"""A seller's invoice beside our bill, and what would explain a difference."""

from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from gasdesk.base import rounding
from gasdesk.base.words import Msg, Text
from gasdesk.billing.bill import Bill, Line
from gasdesk.billing.pricing import COMPONENT_NAMES
from gasdesk.billing.request import LINE_KINDS
from gasdesk.catalog.model import Catalog
from gasdesk.invoices.causes import Cause, Suspects
from gasdesk.invoices.request import Invoice


class Pair(NamedTuple):
    kind: str
    theirs: Decimal | None
    ours: Decimal

    @property
    def difference(self) -> Decimal | None:
        return None if self.theirs is None else self.theirs - self.ours


class Check(NamedTuple):
    bill: Bill
    invoice: Invoice
    pairs: list[Pair]
    """Net amounts by kind of line, then the gross total."""
    causes: list[Cause]
    doubts: list[Text]
    """Our own figures that are not from a tariff or a statute, and could make the difference."""

    @property
    def agrees(self) -> bool:
        return not any(pair.difference for pair in self.pairs)

    @property
    def difference(self) -> Decimal:
        return self.invoice.gross - self.bill.totals.gross


def _pairs(invoice: Invoice, lines: Sequence[Line], gross: Decimal) -> list[Pair]:
    pairs = []
    for kind in LINE_KINDS:
        theirs, ours = ([line.net for line in side if line.kind == kind] for side in (invoice.lines, lines))
        if theirs or ours:
            pairs.append(Pair(kind, sum(theirs, rounding.ZERO) if theirs else None, sum(ours, rounding.ZERO)))
    return [*pairs, Pair("gross", invoice.gross, gross)]


def _doubts(bill: Bill, pairs: list[Pair]) -> list[Text]:
    """A line that was typed and agrees clears its own rate."""
    cleared = {pair.kind for pair in pairs if pair.difference == 0}
    unsure = {
        rate.component
        for line in bill.lines
        for rate in line.rates
        if line.kind not in cleared and rate.evidence != "primary"
    }
    doubts: list[Text] = [name for component, name in COMPONENT_NAMES.items() if component in unsure]
    if bill.factor.method in ("estimate", "statutory") and "fuel" not in cleared:
        doubts.append(Msg("conversion factor"))
    if bill.group_estimated:
        doubts.append(Msg("tariff group"))
    if any(span.tariff.file.dates_evidence == "assumed" for span in bill.spans) or bill.request.tariff:
        doubts.append(Msg("the tariff's dates"))
    if not bill.whole:
        doubts.append(Msg("distribution, which is left out"))
    return doubts


def check_invoice(bill: Bill, invoice: Invoice, catalog: Catalog) -> Check:
    pairs = _pairs(invoice, bill.lines, bill.totals.gross)
    check = Check(bill, invoice, pairs, [], [])
    if check.agrees:
        return check

    def fits(cause: Cause) -> bool:
        same_total = cause.totals.gross == invoice.gross
        return same_total and not any(pair.difference for pair in _pairs(invoice, cause.lines, invoice.gross))

    suspects = Suspects(bill, catalog)
    causes: dict[str, Cause] = {}
    for cause in filter(fits, suspects.likely()):
        causes.setdefault(cause.code, cause)
    if not causes and (factor := suspects.factor(invoice.gross, fits)):
        causes["factor"] = factor
    return check._replace(causes=list(causes.values()), doubts=_doubts(bill, pairs))
