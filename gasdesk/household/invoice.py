"""One of a home's invoices, checked: by its lines where they prove its total, and otherwise by that total alone."""

from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from gasdesk.accounts.figures import Charge, Figures
from gasdesk.base import rounding
from gasdesk.base.problems import Refused
from gasdesk.billing.bill import Bill
from gasdesk.household.kept import KeptInvoice
from gasdesk.invoices.audit import Audit
from gasdesk.invoices.rebilling import billed_or_read_m3
from gasdesk.invoices.total_check import Check
from gasdesk.points.difference import PastBill


@dataclass
class HomeInvoice:
    """Its parts are worked out when they are first asked for, since a page needs few of ten years' invoices."""

    kept: KeptInvoice
    audit: Audit
    """Without lines, it gives only the parties and the total."""
    check_total: Callable[[Audit], Check]

    @cached_property
    def m3(self) -> Decimal:
        """The gas that it bills."""
        return billed_or_read_m3(self.audit)

    @cached_property
    def total_check(self) -> Check | None:
        """Its total beside our bill for its readings. None if it has proved lines, or no bill can be worked out."""
        if self.audit.is_proved:
            return None
        try:
            return self.check_total(self.audit)
        except Refused:
            return None

    @cached_property
    def as_bill(self) -> PastBill:
        """The invoice as comparisons and shares need it."""
        gross, days = self.audit.gross, self.audit.days
        if self.audit.is_proved:
            return PastBill(*days, self.audit.printed, gross, self.m3)
        lines = _scaled_lines(self.total_check.bill, gross) if self.total_check else []
        return PastBill(*days, lines, gross, self.m3, lines_estimated=True)


def _scaled_lines(bill: Bill, gross: Decimal) -> list[Charge]:
    if not bill.totals.gross:
        return []
    lines = Figures.of([bill]).lines
    return [line._replace(net=rounding.grosz(line.net * gross / bill.totals.gross)) for line in lines]
