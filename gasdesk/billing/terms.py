"""A contract's terms: what holds from one bill to the next."""

from dataclasses import replace
from decimal import Decimal
from typing import Annotated

from gasdesk.base.field_types import WHOLE, Between, Day, Flag, Name, Number, OneOf, count, unambiguous
from gasdesk.base.validation import Record
from gasdesk.base.words import Msg
from gasdesk.catalog.schema import LIMITS, Gas, Monthly

GAS_USES = ("cooker", "hot_water", "heating")
_IN_GROSZE = Msg("{cause} 1 zł/kWh is 100 gr/kWh; 1 zł/MWh is 0.1 gr/kWh.")

Volume = Annotated[Decimal, Between(0, 100_000_000, "m³", unambiguous), WHOLE]
Capacity = Annotated[Decimal, Between(1, 1_000_000, "kWh/h", unambiguous), WHOLE]


class OwnRates(Record):
    price: Annotated[Decimal, replace(LIMITS["price"], hint=_IN_GROSZE)] | None = None
    subscription: Monthly | None = None
    until: Day | None = None
    """The last day for which they are known. On later days they are only the ground for an estimate."""


class Distribution(Record):
    """An operator's rates, typed ones, or both: then the typed ones are used."""

    operator: Name | None = None
    area: Name | None = None
    variable: Annotated[Decimal, replace(LIMITS["variable"], hint=_IN_GROSZE)] | None = None
    fixed: Monthly | None = None
    capacity_rate: Annotated[Decimal, LIMITS["capacity_rate"]] | None = None


class Terms(Record):
    seller: Name | None = None
    tariff: Name | None = None

    gas: Gas | None = None
    annual_m3: Volume | None = None
    gas_use: Annotated[str, OneOf(*GAS_USES)] | None = None
    group: Name | None = None
    operator_group: Name | None = None
    readings_per_year: Annotated[int, count(1, 12)] | None = None
    self_readings: Flag = False
    capacity_kwh_h: Capacity | None = None
    prepaid: Flag = False

    factor: Number | None = None
    calorific_area: Name | None = None
    estimated_factor: Flag = False

    excise: Flag = False
    own_rates: OwnRates | None = None
    distribution: Distribution | None = None
    vat_per_line: Flag = False
    dates_are: Annotated[str, OneOf("readings", "day_ends")] = "readings"
