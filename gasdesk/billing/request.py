"""The input of one bill. docs/command-line.md lists its keys."""

from decimal import Decimal
from typing import Annotated

from pydantic import Field

from gasdesk.base.field_types import (
    WHOLE,
    Between,
    Day,
    Flag,
    Money,
    Name,
    Number,
    OneOf,
    SignedMoney,
    count,
    unambiguous,
)
from gasdesk.base.validation import Record
from gasdesk.billing.terms import Terms, Volume
from gasdesk.catalog.schema import REBATE_KINDS

SOURCES = ("operator", "customer", "estimate")
DATE_MEANINGS = ("readings", "period", "day_ends")
DATED_COMPONENTS = ("price", "subscription", "trade_fee", "variable", "fixed", "capacity_rate")
FEE_KINDS = ("extra_reading", "suspension", "resumption")
LINE_KINDS = (
    *("fuel", "subscription", "distribution_variable", "distribution_fixed"),
    *("trade_fee", "one_off", "extra_settlement", *FEE_KINDS, "other"),
)


Dial = Annotated[Decimal, Between(0, 999_999_999, "m³")]
Percent = Annotated[Decimal, Between(0, 100, "%")]
DialDigits = Annotated[int, count(3, 9)]
Energy = Annotated[Decimal, Between(0, 1_000_000_000, "kWh", unambiguous), WHOLE]
Source = Annotated[str, OneOf(*SOURCES)]


class Reading(Record):
    date: Day
    m3: Dial
    meter: Name = ""
    source: Source = "operator"


class GroupChange(Record):
    start: Day = Field(validation_alias="from")
    group: Name
    operator_group: Name | None = None


class Measurement(Record):
    """A calorimeter's value, with the volume that it holds for."""

    m3: Dial
    kwh_m3: Number


class Fee(Record):
    kind: Annotated[str, OneOf(*FEE_KINDS)]
    net: Money


class OtherLine(Record):
    """A charge or a discount that no tariff knows. Without a rate of VAT, it has that of the last day."""

    name: Name = ""
    net: SignedMoney
    vat_rate: Percent | None = None


class DatedRate(Record):
    """The user's own rate for some days, in the unit of a tariff file."""

    component: Annotated[str, OneOf(*DATED_COMPONENTS)]
    value: Number
    start: Day = Field(validation_alias="from")
    last: Day = Field(validation_alias="to")


class Rebate(Record):
    kind: Annotated[str, OneOf(*REBATE_KINDS, "quality")]
    on: Day | None = None
    filed: Day | None = None
    inspected: Day | None = None
    answered: Day | None = None
    amount: Money | None = None


class Request(Terms):
    """The contract's terms, with what belongs to this one bill."""

    readings: tuple[Reading, ...] = ()
    dates_are: Annotated[str, OneOf(*DATE_MEANINGS)] = "readings"
    dial_digits: DialDigits | None = None
    forecast: Flag = False

    annual_kwh: Energy | None = None
    estimated_annual: Flag = False
    seasonal_profile: Name | None = None
    group_changes: tuple[GroupChange, ...] = ()

    calorimeter: tuple[Measurement, ...] = ()
    billed_on: Day | None = None
    statutory_factor: Flag = False

    contract_start: Flag = False
    contract_end: Flag = False
    contract_from: Day | None = None
    month_paid: Flag = False
    """An earlier bill has charged the month that this one opens in."""
    fixed_fee_paid: Flag = False
    """An earlier bill has charged the fixed distribution fee for all of that month, under another contract."""
    extra_settlement: Flag = False
    fees: tuple[Fee, ...] = ()
    other_lines: tuple[OtherLine, ...] = ()
    dated_rates: tuple[DatedRate, ...] = ()
    estimated_rates: Flag = False

    paid: Money | None = None
    carried: SignedMoney | None = None
    rebates: tuple[Rebate, ...] = ()
    previous_m3: Volume | None = None

    customer: Name = ""
    point: Name = ""
    contract_seal: Name | None = None
    """It stands for the stored terms that the request was made from, so that saving notices if they have changed."""
