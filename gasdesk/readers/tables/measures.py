"""What a column of figures measures, and the units that can be turned into its own."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from itertools import product
from typing import NamedTuple

from gasdesk.base import rounding
from gasdesk.base.problems import Invalid
from gasdesk.base.units import CURRENCIES, Unit
from gasdesk.base.words import Msg, number

_Scales = Mapping[str, Fraction | int]
_FOOT = Fraction("0.3048") ** 3
_VOLUMES: _Scales = {"m³": 1, "1000 m³": 1000, "dm³": Fraction(1, 1000), "ft³": _FOOT, "CCF": 100 * _FOOT}
_ENERGIES: _Scales = {"kWh": 1, "1000 kWh": 1000, "MWh": 1000, "GWh": 10**6, "Wh": Fraction(1, 1000)}
_JOULES: _Scales = {"MJ": Fraction(10, 36), "kJ": Fraction(1, 3600), "GJ": Fraction(10_000, 36)}
_GROSZE: _Scales = {"gr": 1, "zł": 100}
_ZLOTY: _Scales = {"zł": 1, "": 1, "gr": Fraction(1, 100)}


class Gross(NamedTuple):
    """A rate with VAT in it, which only the days that it is for can take off."""

    value: Decimal
    places: int

    def __str__(self) -> str:
        return f"{number(self.value)} {Unit(tax='gross')}"


def _scales(of: _Scales, per: _Scales) -> dict[tuple[str, str], Fraction]:
    return {(top, bottom): Fraction(of[top]) / per[bottom] for top, bottom in product(of, per)}


@dataclass(frozen=True, eq=False)
class Measure:
    unit: Unit
    scales: Mapping[tuple[str, str], Fraction]
    """By a unit's two parts. A figure with neither is in `unit`."""
    family: str
    """`quantity`, `calorific`, `capacity`, `rate`, `money` or `count`."""
    small: bool = False
    """Always below 1000 in `unit`, so that `11,450` is no thousands."""
    places: int | None = None
    """The decimals that tariffs and invoices give it."""

    def takes(self, unit: Unit) -> bool:
        taxes = {"rate": ("", "net", "gross"), "money": ("", "gross"), "calorific": ("", "gross")}
        return (not (unit.of or unit.per) or unit[:2] in self.scales) and unit.tax in taxes.get(self.family, ("",))

    def is_own(self, unit: Unit) -> bool:
        taxed = self.family == "rate" and unit.tax == "gross"
        return self.takes(unit) and self.scales.get(unit[:2], 1) == 1 and not taxed

    def convert(self, value: Decimal, unit: Unit) -> Decimal | Gross:
        own = self.unit._replace(tax="gross" if self.family == "money" and unit.tax else self.unit.tax)
        if not self.takes(unit):
            text = Msg("This is in {given}, which cannot be turned into {unit} exactly. Give it in {unit}.")
            raise Invalid(text(given=str(unit), unit=str(own)) if any(own) else Msg("This must be a plain number."))
        if (scale := self.scales.get(unit[:2], Fraction(1))) != 1:
            given, value = value, rounding.trimmed(value * scale.numerator / scale.denominator)
            if self.family == "calorific":
                value = rounding.thousandths(value)
            elif self.places == 2 and value != rounding.grosz(value):
                text = Msg("{value} {given} cannot be turned into {unit} exactly. Give it in {unit}.")
                raise Invalid(text(value=given, given=str(unit), unit=str(own)))
        return Gross(value, self.places or 0) if self.family == "rate" and unit.tax == "gross" else value


def _energy_rate(*pers: str) -> dict[tuple[str, str], Fraction]:
    """`zł` alone does not say per what."""
    per: _Scales = {f"{name}{ending}": scale for name, scale in _ENERGIES.items() for ending in pers}
    return _scales(_GROSZE, per) | _scales({"gr": 1}, {"": 1}) | _scales({"": 1}, {f"kWh{end}": 1 for end in pers})


_YEARLY: _Scales = {"": 1, "year": 1}
DIAL = Measure(Unit("m³"), _scales(_VOLUMES, {"": 1}), "quantity")
VOLUME = Measure(Unit("m³"), DIAL.scales, "quantity")
YEARLY_VOLUME = Measure(Unit("m³"), _scales({**_VOLUMES, "": 1}, _YEARLY), "quantity")
YEARLY_ENERGY = Measure(Unit("kWh"), _scales({**_ENERGIES, "": 1}, _YEARLY), "quantity")
CALORIFIC_VALUE = Measure(
    Unit("kWh", "m³"), _scales({**_ENERGIES, **_JOULES}, {"m³": 1, "": 1, "1000 m³": 1000}), "calorific", small=True
)
CAPACITY = Measure(
    Unit("kWh", "h"),
    _scales({**_ENERGIES, "": 1}, {"h": 1}) | _scales({"kW": 1, "kWh": 1, "MW": 1000}, {"": 1}),
    "capacity",
)
PRICE = Measure(Unit("gr", "kWh", "net"), _energy_rate(""), "rate", small=True, places=3)
CAPACITY_RATE = Measure(Unit("gr", "(kWh/h)/h", "net"), _energy_rate("/h/h", "/h"), "rate", small=True, places=4)
MONTHLY = Measure(
    Unit("zł", "month", "net"), _scales(_ZLOTY, {"": 1, "month": 1, "quarter": 3, "year": 12}), "rate", places=2
)
MONEY = Measure(Unit("zł"), _scales({**_ZLOTY, "1000 zł": 1000}, {"": 1}), "money", places=2)
COUNT = Measure(Unit(), _scales({"": 1}, _YEARLY), "count", small=True)


def families_of(unit: Unit) -> tuple[str, ...]:
    """The kinds of column that a unit could be meant for, even where they would refuse it."""
    if unit.of in CURRENCIES:
        return ("rate",) if unit.per else ("rate", "money")
    if not unit.of:
        return ("rate",)
    if unit.per in _VOLUMES:
        return ("calorific",)
    return ("capacity",) if unit.per == "h" or unit.of in ("kW", "MW") else ("quantity",)
