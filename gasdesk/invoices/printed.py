"""An invoice as it is printed. The reader fills this in from a file, and the user from paper."""

from decimal import Decimal
from typing import Annotated

from pydantic import Field

from gasdesk.base import rounding
from gasdesk.base.field_types import Between, Day, Flag, Money, Name, OneOf, SignedMoney
from gasdesk.base.validation import Record
from gasdesk.billing.request import LINE_KINDS, Dial, Percent

Quantity = Annotated[Decimal, Between(-(10**9), 10**9)]
Factor = Annotated[Decimal, Between(7, 13, "kWh/m³")]


def multiplies(quantity: Decimal, price: Decimal, net: Decimal) -> bool:
    """To the grosz. A quantity with a fraction was rounded for printing, and may be off by half its last digit."""
    fraction = quantity != quantity.to_integral_value()
    slack = abs(price) * Decimal("0.5").scaleb(int(quantity.as_tuple().exponent)) if fraction else 0
    return rounding.grosz(quantity * price) == net or abs(quantity * price - net) <= min(slack, 1) + Decimal("0.005")


class PrintedLine(Record):
    kind: Annotated[str, OneOf(*LINE_KINDS)] = "other"
    name: Name = ""
    start: Day | None = Field(validation_alias="from", default=None)
    last: Day | None = Field(validation_alias="to", default=None)
    group: Name | None = None
    """Where it is not the invoice's own; likewise `factor`."""
    factor: Factor | None = None
    m3: Quantity | None = None
    quantity: Quantity | None = None
    price: Annotated[Decimal, Between(-(10**6), 10**6, "zł")] | None = None
    """Net zł for a kWh, a month or a piece."""
    vat_rate: Percent | None = None
    net: SignedMoney


class PrintedMeter(Record):
    meter: Name = ""
    first_m3: Dial
    last_m3: Dial
    estimated: Flag = False


class PrintedInvoice(Record):
    number: Name = ""
    issued: Day | None = None
    pay_by: Day | None = None
    seller: Name = ""
    customer: Name = ""
    customer_number: Name = ""
    point: Name = ""
    start: Day = Field(validation_alias="from")
    last: Day = Field(validation_alias="to")
    group: Name | None = None
    operator_group: Name | None = None
    area: Name | None = None
    meters: tuple[PrintedMeter, ...] = ()
    factor: Factor | None = None
    m3: Quantity | None = None
    kwh: Quantity | None = None
    lines: tuple[PrintedLine, ...]
    """Empty where only its total was typed in."""
    net: SignedMoney | None = None
    vat: SignedMoney | None = None
    gross: SignedMoney | None = None
    deducted: Money | None = None
    """The forecasts that it deducts, gross."""
    due: SignedMoney | None = None
