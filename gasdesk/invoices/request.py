"""The input of a check of an invoice's total."""

from typing import Annotated

from gasdesk.base.field_types import Money, Name, OneOf, SignedMoney
from gasdesk.base.validation import Record
from gasdesk.billing.request import LINE_KINDS, Request


class InvoiceLine(Record):
    kind: Annotated[str, OneOf(*LINE_KINDS)]
    net: SignedMoney


class Invoice(Record):
    """What the seller charged, to be set beside our bill."""

    gross: Money
    number: Name = ""
    lines: tuple[InvoiceLine, ...] = ()


class CheckRequest(Request):
    invoice: Invoice | None = None
