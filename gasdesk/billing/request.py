"""The request: what the user knows. docs/command-line.md lists its keys."""

from collections.abc import Callable, Mapping
from decimal import Decimal
from typing import Annotated

from gasdesk.base.model import Model, named
from gasdesk.base.problems import NOT_A_RECORD, Invalid, Problem, Refused
from gasdesk.base.validation import (
    Day,
    Flag,
    Money,
    Name,
    Number,
    SignedMoney,
    bounded,
    count,
    one_of,
    validated,
    whole_amount,
)
from gasdesk.base.words import Msg
from gasdesk.catalog.schema import LIMITS, REBATE_KINDS, Gas, Monthly

SOURCES = ("operator", "customer", "estimate")
GAS_USES = ("cooker", "hot_water", "heating")
FEE_KINDS = ("extra_reading", "suspension", "resumption")
LINE_KINDS = (
    *("fuel", "subscription", "distribution_variable", "distribution_fixed"),
    *("trade_fee", "one_off", "extra_settlement", *FEE_KINDS),
)


def _in_grosze(component: str) -> Callable[[object], Decimal]:
    """A rate in gr/kWh, with a hint when it looks like one in zł/kWh."""

    def parse(value: object) -> Decimal:
        try:
            return LIMITS[component](value)
        except Invalid as error:
            bounded(0, 10**9)(value)
            raise Invalid(Msg("{cause} 1 zł/kWh is 100 gr/kWh; 1 zł/MWh is 0.1 gr/kWh.", cause=error.text)) from None

    return parse


parse_dial = bounded(0, 999_999_999, "m³")
Dial = Annotated[Decimal, parse_dial]
Volume = Annotated[Decimal, whole_amount(0, 100_000_000, "m³")]
Energy = Annotated[Decimal, whole_amount(0, 1_000_000_000, "kWh")]
Capacity = Annotated[Decimal, whole_amount(1, 1_000_000, "kWh/h")]
Source = Annotated[str, one_of(*SOURCES)]


class Reading(Model):
    date: Day
    m3: Dial
    meter: Name = ""
    source: Source = "operator"


class OwnRates(Model):
    price: Annotated[Decimal, _in_grosze("price")] | None = None
    subscription: Monthly | None = None


class Distribution(Model):
    """An operator's rates, typed ones, or both: then the typed ones are used."""

    operator: Name | None = None
    area: Name | None = None
    variable: Annotated[Decimal, _in_grosze("variable")] | None = None
    fixed: Monthly | None = None
    capacity_rate: Annotated[Decimal, LIMITS["capacity_rate"]] | None = None


class GroupChange(Model):
    start: Day = named("from")
    group: Name


class Measurement(Model):
    """A calorimeter's value, with the volume that it holds for."""

    m3: Dial
    kwh_m3: Number


class Fee(Model):
    kind: Annotated[str, one_of(*FEE_KINDS)]
    net: Money


class Rebate(Model):
    kind: Annotated[str, one_of(*REBATE_KINDS, "quality")]
    on: Day | None = None
    filed: Day | None = None
    inspected: Day | None = None
    answered: Day | None = None
    amount: Money | None = None


class InvoiceLine(Model):
    kind: Annotated[str, one_of(*LINE_KINDS)]
    net: SignedMoney


class Invoice(Model):
    """What the seller charged, to be set beside our bill."""

    gross: Money
    number: Name = ""
    lines: tuple[InvoiceLine, ...] = ()


class Request(Model):
    seller: Name | None = None
    tariff: Name | None = None
    readings: tuple[Reading, ...] = ()
    dial_digits: Annotated[int, count(3, 9)] | None = None
    forecast: Flag = False

    gas: Gas | None = None
    annual_m3: Volume | None = None
    gas_use: Annotated[str, one_of(*GAS_USES)] | None = None
    estimated_annual: Flag = False
    seasonal_profile: Name | None = None
    group: Name | None = None
    group_changes: tuple[GroupChange, ...] = ()
    operator_group: Name | None = None
    readings_per_year: Annotated[int, count(1, 12)] | None = None
    self_readings: Flag = False
    capacity_kwh_h: Capacity | None = None
    prepaid: Flag = False

    factor: Number | None = None
    calorimeter: tuple[Measurement, ...] = ()
    calorific_area: Name | None = None
    billed_on: Day | None = None
    statutory_factor: Flag = False
    estimated_factor: Flag = False

    excise: Flag = False
    own_rates: OwnRates | None = None
    distribution: Distribution | None = None
    contract_start: Flag = False
    contract_end: Flag = False
    contract_from: Day | None = None
    extra_settlement: Flag = False
    fees: tuple[Fee, ...] = ()
    vat_per_line: Flag = False

    paid: Money | None = None
    carried: SignedMoney | None = None
    rebates: tuple[Rebate, ...] = ()
    previous_m3: Volume | None = None

    customer: Name = ""
    point: Name = ""

    on: Day | None = None
    annual_kwh: Energy | None = None
    include_expired: Flag = False
    invoice: Invoice | None = None


def parse_request(data: object) -> Request:
    """A key whose value is null counts as not given."""
    if not isinstance(data, (dict, Mapping)):  # dict first: it is far quicker to test
        raise Refused(Problem("request", NOT_A_RECORD))
    return validated(Request, {key: value for key, value in data.items() if value is not None})


def salvage(data: object) -> tuple[Request, list[Problem]]:
    """The request without the keys that cannot be read, and what is wrong with those."""
    try:
        return parse_request(data), []
    except Refused as refused:
        bad = {problem.key for problem in refused.problems}
        given = data.items() if isinstance(data, Mapping) else ()
        rest = {key: value for key, value in given if key in Request.fields and key not in bad}
        return parse_request(rest), list(refused.problems)
