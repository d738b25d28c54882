"""Saved bills and corrections, as the account keeps them."""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from gasdesk.base.days import Month
from gasdesk.base.jsontext import JsonObject
from gasdesk.base.rounding import ZERO
from gasdesk.base.validation import keys_of, validated
from gasdesk.billing.bill import Bill
from gasdesk.billing.lines import VatRow
from gasdesk.billing.request import Request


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
    """What is saved of a bill. Those of a cancelled one are all nought."""

    group: str = ""
    m3: Decimal = Decimal(0)
    factor: Decimal | None = None
    kwh: Decimal = Decimal(0)
    lines: tuple[Charge, ...] = ()
    vat_rows: tuple[VatRow, ...] = ()
    net: Decimal = ZERO
    vat: Decimal = ZERO
    gross: Decimal = ZERO
    rebates: Decimal = ZERO
    notices: tuple[str, ...] = ()
    """Their codes."""

    @staticmethod
    def of(bill: Bill) -> "Figures":
        lines = (Charge(c.kind, c.name, c.start, c.last, c.quantity, c.rate, c.vat_rate, c.net) for c in bill.lines)
        rows, net, vat, gross = bill.totals
        use = bill.usage.m3, bill.factor.value, bill.kwh
        return Figures(bill.group, *use, tuple(lines), tuple(rows), net, vat, gross, bill.rebates, bill.marks)

    @property
    def amounts(self) -> tuple[object, ...]:
        """The same for two bills that charge the same."""
        return self.m3, self.kwh, sorted((line.kind, line.net) for line in self.lines), self.gross


class Frozen(NamedTuple):
    figures: Figures
    due: Decimal
    """The balance that the document states."""
    customer: str = ""
    tax_id: str = ""


@dataclass(frozen=True)
class Entry:
    """A saved bill, or a correction. That gives the bill as it then stands, with no days if it is cancelled."""

    id: int
    corrects: int | None
    issued: date
    start: date
    end: date
    charge: Decimal
    """What it adds to the balance."""
    tenant: int
    pay_by: date
    month: Month
    """Of the run that it belongs to."""
    load: Callable[[], Frozen] = field(compare=False)
    request: Callable[[], JsonObject] = field(compare=False)
    paid: Decimal | None = None
    """The sum of the payments that its balance counts."""
    written_off: Decimal = ZERO
    """The part of the bill's total that is not charged."""
    led_by: int | None = None
    """The bill whose correction brought this one with it."""
    seal: str | None = None
    """Of the readings and terms that it was worked out from. Those saved in database 2 or 3 have none."""
    typed: JsonObject | None = None
    """The keys of its request that a person changed, and that a correction keeps."""

    @cached_property
    def frozen(self) -> Frozen:
        return self.load()

    @cached_property
    def saved_request(self) -> Request:
        return validated(Request, {key: value for key, value in self.request().items() if key in keys_of(Request)})

    @property
    def figures(self) -> Figures:
        return self.frozen.figures

    @property
    def bill(self) -> int:
        """The number of the bill that it is or corrects."""
        return self.corrects or self.id
