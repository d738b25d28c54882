"""What is stored of a home, beyond what any delivery point has."""

from datetime import date
from typing import NamedTuple

from gasdesk.base.days import DAY
from gasdesk.base.field_types import Day, Money, Name
from gasdesk.base.validation import Record
from gasdesk.invoices.printed import PrintedInvoice


class InvoiceKey(NamedTuple):
    """It names one of a home's invoices. A forecast may begin on the same day as the invoice that settles it."""

    kind: str
    start: date


class KeptInvoice(NamedTuple):
    """An invoice, with what its owner has said about it."""

    printed: PrintedInvoice
    own_contract: bool = False
    """Its rates that differ from ours are those of her contract."""
    paid_on: date | None = None
    """The day on which she marked it as paid."""

    @property
    def key(self) -> InvoiceKey:
        """What it is stored under."""
        return InvoiceKey(self.printed.kind, self.printed.start)

    @property
    def start(self) -> date:
        """Its first day."""
        return self.printed.start

    @property
    def end(self) -> date:
        """The day after its last."""
        return self.printed.last + DAY


class HomeFacts(Record):
    """What no invoice says."""

    instalment: Money | None = None
    """What is being paid each month."""
    exit_fee: Money | None = None
    """For leaving the present contract."""
    free_from: Day | None = None
    """The day on which that fee lapses."""
    served_by: tuple[Name, ...] = ()
    """The local sellers that serve the address."""
