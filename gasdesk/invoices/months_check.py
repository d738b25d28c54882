"""Does an invoice bill the months that its period holds?"""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from functools import cache
from typing import NamedTuple

from gasdesk.base import rounding
from gasdesk.base.days import months_between
from gasdesk.base.words import Joined, Msg, Text
from gasdesk.billing import periods
from gasdesk.billing.lines import BY_MONTH
from gasdesk.billing.names import KIND_NAMES
from gasdesk.billing.request import Request
from gasdesk.invoices.audit import LOOK_AGAIN, Audit, Edges
from gasdesk.invoices.items import Item, quantity_of

A_DAY_OR_SO = Decimal("0.011")
"""In months: what printing a fraction to two decimals may lose."""
_AT_A_CONTRACTS_ENDS = (Edges(last_bill=True), Edges(first_bill=True), Edges(first_bill=True, last_bill=True))


class _Billed(NamedTuple):
    """The lines of one monthly fee."""

    kind: str
    items: list[Item]
    less_taken_back: Decimal
    """Their months, less those of any lines that take some back."""

    @property
    def months(self) -> Decimal:
        return quantity_of(self.items)

    def are(self, months: Decimal) -> bool:
        return any(abs(count - months) <= A_DAY_OR_SO for count in (self.months, self.less_taken_back))


@cache
def _request_at(edges: Edges) -> Request:
    return Request.model_construct(contract_start=edges.first_bill, contract_end=edges.last_bill)


def months_due(kind: str, days: tuple[date, date], edges: Edges) -> Decimal:
    """Return the months of that fee which a bill for those days pays."""
    charged = periods.charged_days if kind == "distribution_fixed" else periods.charged_months
    return rounding.months(max(months_between(*charged(_request_at(edges), *days)), 0))


def check_months(audit: Audit) -> None:
    """Count each monthly fee, after telling whether this is a contract's first or last bill."""
    fees = [fee for kind in BY_MONTH if (fee := _billed(audit, kind)).items]
    audit.edges = _edges(audit, fees)
    if any(audit.edges):
        audit.remarks.append(Msg("Its months are those of a contract's first or last bill."))

    texts: list[Text] = []
    mended: list[Item] = []
    for fee in fees:
        due = months_due(fee.kind, audit.days, audit.edges)
        if not fee.are(due) and not _is_counted_another_way(audit, fee):
            text = Msg("{name}: months billed {billed}, months due {due}.")
            texts.append(text(name=KIND_NAMES[fee.kind], billed=rounding.trimmed(fee.months), due=due))
            mended += _with_fewer(fee.items, fee.months - due, audit)
    if texts:
        _find_months(audit, texts, mended)


def _billed(audit: Audit, kind: str) -> _Billed:
    items = [item for item in audit.charged(kind) if item.component != "capacity_rate"]
    return _Billed(kind, items, quantity_of(audit.charged_and_taken_back(kind)))


def _edges(audit: Audit, fees: Sequence[_Billed]) -> Edges:
    """Only a part of a month tells such a bill from one with a month too many. The fee that has it decides."""
    in_part = [fee for fee in fees if fee.months % 1]

    def fit(edges: Edges, some_fees: Sequence[_Billed]) -> bool:
        return all(fee.are(months_due(fee.kind, audit.days, edges)) for fee in some_fees)

    for deciding in (fees, in_part) if in_part else ():
        for edges in (Edges(), *_AT_A_CONTRACTS_ENDS):
            if fit(edges, deciding):
                return edges
    return Edges()


def _is_counted_another_way(audit: Audit, fee: _Billed) -> bool:
    """Tell whether its months follow from a way of counting that a seller may rightly have."""
    invoice = audit.invoice
    if audit.edges.first_bill and fee.are(months_due(fee.kind, audit.days, audit.edges._replace(first_bill=False))):
        return True  # The month that the contract began in was charged earlier, or waived.
    if invoice.last.day == 1 and fee.are(months_due(fee.kind, (invoice.start, invoice.last), audit.edges)):
        return True  # Its last date is that of a morning's reading, and no day of the period.
    if fee.are(rounding.months(months_between(*audit.days))) and not audit.clause("subscription"):
        audit.remarks.append(Msg("{name} is charged by days, not by whole months.", name=KIND_NAMES[fee.kind]))
        return True
    return False


def _with_fewer(items: Sequence[Item], excess: Decimal, audit: Audit) -> list[Item]:
    """Months too many come off the lines that reach outside the period's months, and else off the last."""
    first, stop = periods.charged_months(_request_at(Edges()), *audit.days)
    mended = []
    for item in sorted(items, key=lambda item: (first <= item.start and item.end <= stop, -item.place)):
        if taken := min(excess, item.quantity or Decimal(0)):
            mended.append(item.counting((item.quantity or 0) - taken))
            excess -= taken
    return mended


def _find_months(audit: Audit, texts: Sequence[Text], mended: list[Item]) -> None:
    invoice, clause = audit.invoice, audit.clause("subscription")
    rule = Msg("A month is due on the invoice that holds its first day, and this one runs {first} – {last}.")
    is_too_many = any(item.net < audit.right[item.place].net for item in mended)
    may_be_first = is_too_many and invoice.start.day > 1 and not any(audit.edges)
    unless = Msg("A contract's first bill may also charge the month that it starts in.") if may_be_first else ""
    sure = "certain" if clause and not may_be_first else "likely"
    if "to" in audit.doubts:
        sure, unless = "doubtful", LOOK_AGAIN
    audit.find("months", Joined(*texts, rule(first=invoice.start, last=invoice.last)), mended, clause, sure, unless)
