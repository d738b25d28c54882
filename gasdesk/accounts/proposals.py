"""A bill or a correction that is worked out, and waits to be saved."""

from decimal import Decimal
from typing import NamedTuple

from gasdesk.accounts.documents import SavedDocument
from gasdesk.accounts.due import Due
from gasdesk.accounts.figures import Figures
from gasdesk.base.days import Month
from gasdesk.base.rounding import ZERO
from gasdesk.base.words import Text


class Proposal(NamedTuple):
    """A correction is what is now due less what was charged. A new bill is the same, with nothing charged before."""

    due: Due
    tenant: int
    month: Month
    """The month whose run it belongs to."""
    before: SavedDocument | None = None
    """The bill that it corrects, as that was last saved."""
    reason: Text = ""
    written_off: Decimal = ZERO
    """What the limit on undercharges bars. Below zero, an earlier write-off is taken back."""
    is_followed: bool = False
    """Another bill is issued with it for the next days, and that one plans the instalments."""

    @staticmethod
    def to_correct(bill: SavedDocument, due: Due, reason: Text) -> "Proposal":
        """Propose the correction of a saved bill, before the limit is applied."""
        return Proposal(due, bill.tenant, bill.month, bill, reason)

    @property
    def corrected(self) -> SavedDocument:
        """The same as `before`, for code that deals with corrections alone."""
        assert self.before is not None
        return self.before

    @property
    def old_figures(self) -> Figures:
        """What was charged for these days before, which is nothing for a new bill."""
        return self.before.figures if self.before else Figures()

    @property
    def difference(self) -> Decimal:
        """The gross total now due, less that which was saved."""
        return self.due.figures.gross - self.old_figures.gross

    @property
    def difference_in_fees(self) -> Decimal:
        """The part of the difference that is for services, such as an extra reading."""
        old, new = self.old_figures, self.due.figures
        if new.lines_for_days == old.lines_for_days:
            return self.difference  # VAT is rounded on the sum, so a fee can bring a grosz more than it would alone.
        return new.fees_only().gross - old.fees_only().gross

    @property
    def difference_for_days(self) -> Decimal:
        """The rest of it, which is for the gas and the months."""
        return self.difference - self.difference_in_fees

    @property
    def new_m3(self) -> Decimal:
        """The m³ now due, less those that were billed."""
        return self.due.figures.m3 - self.old_figures.m3

    @property
    def charge(self) -> Decimal:
        """What saving it adds to the customer's balance."""
        return self.difference - self.written_off - self.due.figures.rebates
