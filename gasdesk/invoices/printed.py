"""An invoice as it is printed. The reader fills this in from a file, and the user from paper."""

from decimal import Decimal
from typing import Annotated

from pydantic import Field

from gasdesk.base import rounding
from gasdesk.base.field_types import Between, Day, Flag, Money, Name, OneOf, SignedMoney
from gasdesk.base.validation import Record
from gasdesk.billing.request import LINE_KINDS, Dial, Percent

FACTORS = Decimal(7), Decimal(13)
"""The kWh in a m³ of any gas lie between these."""
GROSZ = Decimal("0.01")
Quantity = Annotated[Decimal, Between(-(10**9), 10**9)]
Factor = Annotated[Decimal, Between(*FACTORS, "kWh/m³")]


def half_of_last_digit(figure: Decimal) -> Decimal:
    """Return the most that rounding it for print can have taken or added."""
    return Decimal("0.5").scaleb(int(figure.as_tuple().exponent))


def multiplies(quantity: Decimal, price: Decimal, amount: Decimal) -> bool:
    """Tell whether they do so to the grosz. A quantity with a fraction was rounded for printing."""
    has_fraction = quantity != quantity.to_integral_value()
    slack = min(abs(price) * half_of_last_digit(quantity), Decimal(1)) if has_fraction else Decimal(0)
    return rounding.grosz(quantity * price) == amount or abs(quantity * price - amount) <= slack + GROSZ / 2


def fits_a_rounded_price(quantity: Decimal, price: Decimal, amount: Decimal) -> bool:
    """Tell whether the amount could be for a price with more decimals than are printed, as a gross one has."""
    twice_rounded = Decimal("0.012")  # The net amount is rounded, and so is its VAT.
    slack = abs(quantity) * half_of_last_digit(price) + twice_rounded
    return bool(quantity) and abs(quantity * price - amount) <= slack


class PrintedLine(Record):
    """One charge. Its price and its amount are net or gross, as the invoice's `prices_are` says."""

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
    """In zł for a kWh, a month or a piece."""
    vat_rate: Percent | None = None
    amount: SignedMoney = Field(validation_alias="net")


class PrintedMeter(Record):
    """One meter's opening and closing reading."""

    meter: Name = ""
    first_m3: Dial
    last_m3: Dial
    estimated: Flag = False


class PrintedInstalment(Record):
    """A payment that is asked for ahead of the next settlement, without any earlier balance."""

    amount: Money
    pay_by: Day | None = None


class PrintedInvoice(Record):
    """A settlement of the gas that was read, or a forecast of what will be."""

    kind: Annotated[str, OneOf("settlement", "forecast")] = "settlement"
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
    prices_are: Annotated[str, OneOf("net", "gross")] = "net"
    lines: tuple[PrintedLine, ...]
    """Empty where only its total was typed in."""
    net: SignedMoney | None = None
    vat: SignedMoney | None = None
    gross: SignedMoney | None = None
    deducted: Money | None = None
    """The forecasts that it deducts, gross."""
    due: SignedMoney | None = None
    instalments: tuple[PrintedInstalment, ...] = ()

    @property
    def is_forecast(self) -> bool:
        """It has no readings, and is no charge of its own."""
        return self.kind == "forecast"
