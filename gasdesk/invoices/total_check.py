"""An invoice's total beside our bill, and what would explain a difference."""

from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from typing import NamedTuple

from gasdesk.base import rounding
from gasdesk.base.words import Msg, Text
from gasdesk.billing import estimated_rates, tax
from gasdesk.billing.bill import Bill
from gasdesk.billing.lines import BY_KWH, BY_MONTH, Line
from gasdesk.billing.pricing import COMPONENT_NAMES
from gasdesk.billing.request import LINE_KINDS
from gasdesk.catalog.model import Catalog
from gasdesk.invoices.causes import Cause, Suspects
from gasdesk.invoices.request import Invoice

ROUNDING = Decimal("0.02")
FACTOR_MARGIN = Decimal("0.02")
"""Four households' factors of 2024–2026 lie within 1.6% of the estimate."""
_COMMON = ("excise", "months")


class Pair(NamedTuple):
    """The invoice's amount of one kind, where it was typed, beside ours."""

    kind: str
    theirs: Decimal | None
    ours: Decimal

    @property
    def difference(self) -> Decimal | None:
        return None if self.theirs is None else self.theirs - self.ours


class Check(NamedTuple):
    """How an invoice's total stands to our bill."""

    bill: Bill
    invoice: Invoice
    pairs: list[Pair]
    """Net amounts by kind of line, then the gross total."""
    causes: list[Cause]
    doubts: list[Text]
    """Our own figures that are not from a tariff or a statute, and could make the difference."""
    together: bool = False
    """The causes are a pair that gives the total only together."""
    from_invoices: bool = False
    """The bill has rates kept from invoices, and an invoice never vouches for itself."""
    assumed: frozenset[str] = frozenset()
    """Which of the bill's `factor` and `seller` only stand in for the invoice's, which we do not know."""

    @property
    def estimated(self) -> bool:
        """Does our total rest on anything that the invoice may rightly have otherwise?"""
        return self.bill.estimated or bool(self.assumed)

    @property
    def margin(self) -> Decimal:
        """How far from our total a right invoice may lie, for all that we have had to estimate."""
        bill = self.bill
        margin = estimated_rates.margin(bill.lines, (bill.usage.start, bill.usage.end))
        if "seller" in self.assumed:
            margin += bill.law.estimate_margin * tax.totals(bill.sale).gross
        if "factor" in self.assumed or bill.factor.method == "estimate":
            margin += FACTOR_MARGIN * tax.totals(line for line in bill.lines if line.kind in BY_KWH).gross
        if bill.group_estimated:  # The next group's monthly fees are several times as high, or as low.
            margin += tax.totals(line for line in bill.lines if line.kind in BY_MONTH).gross
        return rounding.grosz(margin)

    @property
    def verdict(self) -> str:
        """It is `agrees`, `plausible`, `too_high` or `too_low`, and goes by the total alone."""
        if self.harmless or not self.difference:
            return "agrees"
        total = self.bill.totals.gross
        low, high = estimated_rates.range_around(total, self.margin)
        if self.margin and low <= self.invoice.gross <= high:
            return "plausible"
        return "too_high" if self.difference > 0 else "too_low"

    @property
    def agrees(self) -> bool:
        """All that was typed is ours to the grosz."""
        return not any(pair.difference for pair in self.pairs)

    @property
    def harmless(self) -> bool:
        """It agrees, or differs only by a lawful way of rounding."""
        return self.agrees or [cause.code for cause in self.causes] in (["vat_per_line"], ["rounding"])

    @property
    def overcharged(self) -> bool:
        """Is there ground for a complaint? An estimate of ours never is one."""
        return self.difference > 0 and self.bill.whole and not (self.harmless or self.estimated)

    @property
    def difference(self) -> Decimal:
        """By how much the invoice's total is above ours."""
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
    doubts = _unsure_rates([line for line in bill.lines if line.kind not in cleared])
    if bill.factor.method in ("estimate", "statutory") and "fuel" not in cleared:
        doubts.append(Msg("conversion factor"))
    if bill.group_estimated:
        doubts.append(Msg("tariff group"))
    if any(span.tariff.file.dates_evidence == "assumed" for span in bill.spans) or bill.request.tariff:
        doubts.append(Msg("the tariff's dates"))
    if not bill.whole:
        doubts.append(Msg("distribution, which is left out"))
    return doubts


def _unsure_rates(lines: Sequence[Line]) -> list[Text]:
    unsure = {rate.component for line in lines for rate in line.rates if rate.evidence != "primary"}
    return [name for component, name in COMPONENT_NAMES.items() if component in unsure]


def _explanations(bill: Bill, gross: Decimal, catalog: Catalog) -> Iterator[Iterable[tuple[Cause, ...]]]:
    """In rounds. The more a round tries, the likelier is a match by chance, so the later it comes."""
    suspects = Suspects(bill, catalog)
    yield [(suspects.other_vat(),)]
    if 0 < abs(gross - bill.totals.gross) <= ROUNDING:
        text = Msg("A grosz or two is rounding, which sellers do in slightly different ways.")
        yield [(Cause("rounding", text, bill._replace(totals=bill.totals._replace(gross=gross))),)]
    singles = [*suspects.excise(), *suspects.months(), *suspects.other_groups(), *suspects.stale_rates()]
    yield ((cause,) for cause in singles)
    yield ((cause,) for cause in (*suspects.factor(gross), *suspects.volume(gross)))
    firsts = _first_of_two(singles, bill, catalog)
    yield ((first, second) for first, then in firsts for second in _after(first, then))
    yield ((first, second) for first, then in firsts if first.code in _COMMON for second in then.volume(gross))


def _first_of_two(causes: Sequence[Cause], bill: Bill, catalog: Catalog) -> list[tuple[Cause, Suspects]]:
    """Keep one cause of each code for each total that differs from ours, and the means to try another on top."""
    distinct: dict[tuple[str, Decimal], Cause] = {}
    for cause in causes:
        if cause.bill.totals.gross != bill.totals.gross:
            distinct.setdefault((cause.code, cause.bill.totals.gross), cause)
    return [(cause, Suspects(cause.bill, catalog)) for cause in distinct.values()]


def _after(first: Cause, then: Suspects) -> Iterator[Cause]:
    yield then.other_vat()
    if first.code != "months":
        yield from then.months()
    if first.code == "excise":
        yield from then.other_groups()
    if first.code in ("excise", "group", "area"):
        yield from then.stale_rates()


def check_invoice(bill: Bill, invoice: Invoice, catalog: Catalog, *, assumed: frozenset[str] = frozenset()) -> Check:
    """Set an invoice's total beside our bill, and look for the usual causes of a difference."""
    pairs = _pairs(invoice, bill.lines, bill.totals.gross)
    tariffs = (catalog.tariffs.get(rate.file) for line in bill.lines for rate in line.rates)
    from_invoices = any(tariff and tariff.file.from_invoices for tariff in tariffs)
    check = Check(bill, invoice, pairs, [], [], from_invoices=from_invoices, assumed=assumed)
    if check.agrees:
        return check
    check = check._replace(doubts=_doubts(bill, pairs))
    if bill.rates_estimated or assumed:  # An estimate is no ground for faulting an invoice.
        return check
    return _with_its_causes(check, catalog)


def _with_its_causes(check: Check, catalog: Catalog) -> Check:
    """Take the first round that explains the invoice: its first pair of causes, or one single cause of each code."""
    exact = check.bill._replace(request=check.bill.request.but(estimated_rates=False))
    for explanations in _explanations(exact, check.invoice.gross, catalog):
        fitting = [causes for causes in explanations if _gives(causes[-1].bill, check.invoice)]
        if fitting and len(fitting[0]) > 1:
            return check._replace(causes=list(fitting[0]), together=True)
        if fitting:
            by_code: dict[str, Cause] = {}
            for (cause,) in fitting:
                by_code.setdefault(cause.code, cause)
            return check._replace(causes=list(by_code.values()))
    return check


def _gives(bill: Bill, invoice: Invoice) -> bool:
    """Tell whether the bill has the invoice's total, and each of its lines that was typed."""
    return not any(pair.difference for pair in _pairs(invoice, bill.lines, bill.totals.gross))
