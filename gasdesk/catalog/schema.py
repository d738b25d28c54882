"""The format of a tariff file. docs/tariff-format.md describes it."""

import re
from decimal import Decimal
from typing import Annotated

from pydantic import Field, InstanceOf, WithJsonSchema

from gasdesk.base.field_types import Between, Day, Flag, Money, Name, Number, OneOf, Read, count, parse_name
from gasdesk.base.problems import Invalid, excerpt
from gasdesk.base.validation import Record, within
from gasdesk.base.words import Msg, Words

FORMAT = 1
GASES = ("E", "Lw", "Ls")
EVIDENCE = ("primary", "reported", "derived", "assumed", "own")
REBATE_KINDS = ("no_information", "late_answer", "no_access")
ESTIMATE_STEPS = ("last_year", "comparable", "seasonal", "next_period", "capacity", "forecast")

SELLER_UNITS = {
    "price": "gr/kWh",
    "heating_price": "gr/kWh",
    "subscription": "zł/month",
    "trade_fee": "zł/month",
    "one_off": "zł",
    "extra_settlement": "zł",
}
OPERATOR_UNITS = {"variable": "gr/kWh", "fixed": "zł/month", "capacity_rate": "gr/(kWh/h)/h"}
UNITS = SELLER_UNITS | OPERATOR_UNITS
BY_VOLUME = frozenset(("price", "heating_price", "variable"))
BY_MONTH = frozenset(("subscription", "trade_fee", "fixed"))

# Wide enough for every year since 2014, and narrow enough to catch zł/kWh or zł/MWh typed as gr/kWh.
LIMITS = {
    "price": Between(3, 150, "gr/kWh"),
    "heating_price": Between(3, 150, "gr/kWh"),
    "subscription": Between(0, 5000, "zł"),
    "trade_fee": Between(0, 5000, "zł"),
    "one_off": Between(-10_000, 10_000, "zł"),
    "extra_settlement": Between(0, 1000, "zł"),
    "variable": Between(Decimal("0.3"), 30, "gr/kWh"),
    "fixed": Between(0, 5000, "zł"),
    "capacity_rate": Between(Decimal("0.03"), 10, "gr/(kWh/h)/h"),
}


_ID = "[a-z0-9][a-z0-9-]{0,79}"


def _identifier(value: object) -> str:
    if not isinstance(value, str) or not re.fullmatch(_ID, value):
        text = Msg("“{text}” cannot be an id. Use small letters, digits and hyphens, like my-seller-1.")
        raise Invalid(text(text=excerpt(value)))
    return value


def _words(value: object) -> Words:
    if isinstance(value, Words):
        return value
    if isinstance(value, dict) and set(value) == {"pl", "en"}:
        return Words(parse_name(value["pl"]), parse_name(value["en"]))
    return Words(parse_name(value), parse_name(value))


def _format(value: object) -> int:
    if within(Between(1, 1000), value) > FORMAT:
        raise Invalid(Msg("This file is from a newer gasdesk. Update the program to use it."))
    return FORMAT


_TEXT = {"type": "string"}
_PAIR = {"type": "object", "properties": {"pl": _TEXT, "en": _TEXT}, "required": ["pl", "en"]}
Id = Annotated[str, Field(pattern=f"^{_ID}$"), Read(_identifier)]
Both = Annotated[InstanceOf[Words], Read(_words), WithJsonSchema({"anyOf": [_TEXT, _PAIR]})]
Gas = Annotated[str, OneOf(*GASES)]
Evidence = Annotated[str, OneOf(*EVIDENCE)]
Threshold = Annotated[Decimal, Between(0, 10**9)]
Days = Annotated[int, count(0, 1000)]
Step = Annotated[str, OneOf(*ESTIMATE_STEPS)]
Price = Annotated[Decimal, LIMITS["price"]]
Monthly = Annotated[Decimal, LIMITS["subscription"]]


class Group(Record):
    """A tariff group. Thresholds are inclusive at the top; the first group of a tier is its default."""

    name: Name
    gas: Gas = "E"
    above: Threshold | None = None
    up_to: Threshold | None = None
    capacity: Annotated[str, OneOf("small", "large", "any")] = "small"
    capacity_up_to: Threshold | None = None
    """In kWh/h, where a tariff has several large groups."""
    prepaid: Flag = False
    readings: Annotated[int, count(1, 365)] | None = None
    self_readings: Flag = False
    instalments: Annotated[str, OneOf("monthly", "weekly", "none")] = "monthly"

    @property
    def tier(self) -> tuple[object, ...]:
        """The same for groups that differ only in their billing system."""
        return self.gas, self.above, self.up_to, self.capacity, self.capacity_up_to, self.prepaid

    @property
    def by_volume(self) -> bool:
        return self.above is not None or self.up_to is not None


class RateRow(Record):
    component: Annotated[str, OneOf(*UNITS)]
    value: Number
    unit: Name
    groups: Name = "*"
    operator_group: Name | None = None
    area: Name | None = None
    start: Day | None = Field(validation_alias="from", default=None)
    last: Day | None = Field(validation_alias="to", default=None)
    basis: Annotated[str, OneOf("tariff", "cap")] = "tariff"
    evidence: Evidence = "own"
    source: Name = ""


class RebateRow(Record):
    kind: Annotated[str, OneOf(*REBATE_KINDS)]
    amount: Money
    evidence: Evidence = "own"
    source: Name = ""


class Promotion(Record):
    months: Annotated[int, count(1, 60)]
    price: Price | None = None
    trade_fee: Monthly | None = None


class Rules(Record):
    """Where sellers' rules differ. The defaults are those that most tariffs share."""

    annual_gap_days: Days = 350
    annual_supply_days: Days = 240
    answer_days: Days = 14
    rebate_days: Days = 30
    choice_day: Annotated[int, count(1, 28)] = 20
    forecast_years: Annotated[int, count(1, 10)] = 1
    declared_change: Flag = False
    missing_reading: tuple[Step, ...] = ("comparable",)
    faulty_meter: tuple[Step, ...] = ("comparable",)


class TariffFile(Record):
    format: Annotated[int, Read(_format)]
    id: Id
    kind: Annotated[str, OneOf("tariff", "offer", "operator", "amendment")] = "tariff"
    company: Id
    company_name: Name
    aliases: tuple[Name, ...] = ()
    name: Both
    note: Both | None = None
    local: Flag = False
    start: Day = Field(validation_alias="from")
    last: Day = Field(validation_alias="to")
    dates_evidence: Evidence = "own"
    based_on: Id | None = None
    from_invoices: Flag = False
    threshold_unit: Annotated[str, OneOf("m3", "kWh")] = "m3"
    groups: tuple[Group, ...] = ()
    other_groups: tuple[Name, ...] = ()
    groups_evidence: Evidence = "own"
    rates: tuple[RateRow, ...] = ()
    rebates: tuple[RebateRow, ...] = ()
    promotion: Promotion | None = None
    rules: Rules | None = None
    areas: dict[Name, Name] = {}
    clauses: dict[Name, Name] = {}
    sources: dict[Name, Both] = {}
