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
    """One mistake of the seller's."""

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


class Edges(NamedTuple):
    """Whether an invoice is its contract's first or last."""

    first_bill: bool = False
    last_bill: bool = False


@dataclass
class Audit:
    """Each step puts one kind of mistake right in `right`. So no mistake counts twice, and the amounts add up."""

    invoice: PrintedInvoice
    parties: Parties
    law: Law
    printed: list[Item]
    right: list[Item]
    confirmed: bool = False
    """The user has compared the figures that are in doubt with the invoice."""
    per_line: bool = False
    edges: Edges = field(default_factory=Edges)
    adds_up: bool = True
    findings: list[Finding] = field(default_factory=list)
    remarks: list[Text] = field(default_factory=list)
    unverified: list[Text] = field(default_factory=list)
    doubts: dict[str, Text] = field(default_factory=dict)
    """By field: figures that no arithmetic proves to have been read or typed right."""
    misread_kinds: set[str] = field(default_factory=set)
    """The kinds of line with a figure that cannot be what it is said to be. Nothing is found against these."""
    rate_notes: dict[int, Text] = field(default_factory=dict)
    """By line: how its rate stands to the one that we know."""
    rates_known: int = 0
    """How many lines have a rate that we could compare."""
    differing: set[int] = field(default_factory=set)
    """Lines whose rate is not the one that we know, excise aside."""
    at_a_tariffs_rate: set[int] = field(default_factory=set)
    """Lines whose rate is the one that we know for at least some of their days."""

    @property
    def days(self) -> tuple[date, date]:
        """The period's first day, and the day after its last."""
        return self.invoice.start, self.invoice.last + DAY

    def days_in_period(self, item: Item) -> tuple[date, date]:
        """Return a line's days. A charged month's days outside the period count as the nearest day inside it."""
        first = min(max(item.start, self.invoice.start), self.invoice.last)
        return first, max(min(item.end, self.days[1]), first + DAY)

    def totals(self, items: Iterable[Item]) -> Totals:
        """Add those lines up, with VAT taken as the invoice takes it."""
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
        """What all the findings come to, with VAT."""
        return sum((finding.amount for finding in self.findings), Decimal("0.00"))

    @property
    def overcharged(self) -> bool:
        """There is ground for a complaint. Lines that miss the total are likelier misread than wrong."""
        return self.overcharge > 0 and self.adds_up and (self.confirmed or not self.awaits_confirming)

    @property
    def awaits_confirming(self) -> bool:
        """A finding rests on a line, a total or a period that is in doubt, or a line is too doubtful to check."""
        faulted_lines = [f"lines[{place}]." for finding in self.findings for place in finding.lines]
        rests_on_a_doubt = any(key.startswith((*faulted_lines, "vat", "gross", "to")) for key in self.doubts)
        return self.adds_up and bool(self.misread_kinds or (self.findings and rests_on_a_doubt))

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
        """List the lines of that kind, as far as they are put right."""
        return [item for item in self.right if item.kind == kind]

    def charged(self, kind: str) -> list[Item]:
        """List those of them that charge a quantity at a rate. List none if one is misread or has no quantity."""
        if kind in self.misread_kinds or any(item.net > 0 and not item.is_priced for item in self.of_kind(kind)):
            return []
        return [item for item in self.of_kind(kind) if item.component]

    def charged_and_taken_back(self, kind: str) -> list[Item]:
        """List them with any negative lines. These may take back part of the quantity, or be for another period."""
        return [item for item in self.of_kind(kind) if item.component or (item.is_priced and (item.quantity or 0) < 0)]

    def clause(self, topic: str) -> Text:
        """Cite the seller's tariff on that topic, if we have it."""
        seller = self.parties.seller
        return seller.nearest(self.invoice.last).clause(topic) if seller else ""

    def doubt(self, key: str, text: Text) -> Text:
        """Put that field in doubt, and return the reason."""
        self.doubts[key] = text
        return text

    def doubt_line(self, item: Item, keys: Iterable[str], text: Text) -> None:
        """Put those fields of a line in doubt."""
        self.doubts |= {f"lines[{item.place}].{key}": text for key in keys}

    def put_right(self, items: Iterable[Item]) -> Decimal:
        """Put those in the place of their lines, and return the gross amount that this takes off."""
        before, mended = self.totals(self.right).gross, {item.place: item for item in items}
        self.right = [mended.get(item.place, item) for item in self.right]
        return before - self.totals(self.right).gross

    def find(self, code: str, text: Text, mended: list[Item], clause: Text, sure: str, unless: Text = "") -> None:
        """Note a finding, whose amount is what putting those lines right takes off."""
        lines = tuple(item.place for item in mended)
        sure = sure if self.adds_up else "doubtful"
        self.findings.append(Finding(code, text, self.put_right(mended), clause, sure, unless, lines))
