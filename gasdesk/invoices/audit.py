"""The working state of a check line by line, and what it has found so far."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from gasdesk.base.days import DAY
from gasdesk.base.words import Msg, Text
from gasdesk.billing import tax
from gasdesk.billing.lines import Totals
from gasdesk.catalog.law import Law
from gasdesk.invoices.items import Item
from gasdesk.invoices.parties import Parties
from gasdesk.invoices.printed import PrintedInvoice

LOOK_AGAIN = Msg("Compare these figures with the invoice, in case one was misread or mistyped.")


class Finding(NamedTuple):
    code: str
    text: Text
    amount: Decimal
    """Gross zł that the invoice is too high by because of this alone."""
    clause: Text
    sure: str
    """`certain`, `likely` or `doubtful`."""
    unless: Text = ""
    """What could make the invoice right after all."""
    lines: tuple[int, ...] = ()


@dataclass
class Audit:
    """Each step puts one kind of mistake right in `right`. So no mistake counts twice, and the amounts add up."""

    invoice: PrintedInvoice
    parties: Parties
    law: Law
    printed: list[Item]
    right: list[Item]
    per_line: bool = False
    first_bill: bool = False
    last_bill: bool = False
    adds_up: bool = True
    findings: list[Finding] = field(default_factory=list)
    remarks: list[Text] = field(default_factory=list)
    unverified: list[Text] = field(default_factory=list)
    doubts: dict[str, Text] = field(default_factory=dict)
    """By field: figures that no arithmetic proves to have been read or typed right."""
    rate_notes: dict[int, Text] = field(default_factory=dict)
    """By line: how its rate stands to the one that we know."""
    rates_known: int = 0
    """How many lines have a rate that we could compare."""
    differing: set[int] = field(default_factory=set)
    """Lines whose rate is not the one that we know, excise aside."""

    @property
    def days(self) -> tuple[date, date]:
        return self.invoice.start, self.invoice.last + DAY

    def totals(self, items: Iterable[Item]) -> Totals:
        return tax.totals(items, per_line=self.per_line)

    @property
    def gross(self) -> Decimal:
        """As printed, or else as its lines give it."""
        invoice = self.invoice
        if invoice.gross is None and invoice.net is not None and invoice.vat is not None:
            return invoice.net + invoice.vat
        return self.totals(self.printed).gross if invoice.gross is None else invoice.gross

    @property
    def overcharge(self) -> Decimal:
        return sum((finding.amount for finding in self.findings), Decimal("0.00"))

    @property
    def overcharged(self) -> bool:
        """Is there ground for a complaint? Lines that miss the total are likelier misread than wrong."""
        return self.overcharge > 0 and self.adds_up

    @property
    def is_proved(self) -> bool:
        """It has lines, and they add up to its total."""
        return bool(self.printed) and self.adds_up

    @property
    def total_is_proved(self) -> bool:
        """It prints a total, and nothing casts doubt on that."""
        return self.is_proved and "gross" not in self.doubts

    @property
    def faulted_rates(self) -> set[int]:
        """The lines whose rate has a finding against it."""
        return {place for finding in self.findings if finding.code in ("excise", "rate") for place in finding.lines}

    def of_kind(self, kind: str) -> list[Item]:
        return [item for item in self.right if item.kind == kind]

    def clause(self, topic: str) -> Text:
        seller = self.parties.seller
        return seller.nearest(self.invoice.last).clause(topic) if seller else ""

    def put_right(self, items: Iterable[Item]) -> Decimal:
        """Gives the gross amount that this takes off."""
        before, mended = self.totals(self.right).gross, {item.place: item for item in items}
        self.right = [mended.get(item.place, item) for item in self.right]
        return before - self.totals(self.right).gross

    def find(self, code: str, text: Text, mended: list[Item], clause: Text, sure: str, unless: Text = "") -> None:
        lines = tuple(item.place for item in mended)
        sure = sure if self.adds_up else "doubtful"
        self.findings.append(Finding(code, text, self.put_right(mended), clause, sure, unless, lines))
