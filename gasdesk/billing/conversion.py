"""The factor that turns m³ into kWh."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from gasdesk.base import rounding
from gasdesk.base.days import DAY, Month, month_parts
from gasdesk.base.problems import Invalid, Problems, Refused, refusal
from gasdesk.base.words import Msg
from gasdesk.billing import periods
from gasdesk.billing.groups import Connection, connection
from gasdesk.billing.metering import Usage
from gasdesk.billing.request import Request
from gasdesk.catalog.law import Law
from gasdesk.catalog.model import Catalog, Tariff

MJ_PER_KWH = Decimal("3.6")

CalorificValues = Callable[[str], Mapping[Month, Decimal]]
"""The stored values of a billing area, in kWh/m³."""


def no_values(_area: str) -> Mapping[Month, Decimal]:
    return {}


class Factor(NamedTuple):
    value: Decimal
    method: str
    """`given`, `calorimeter`, `mean`, `month`, `prepaid`, `statutory` or `estimate`."""
    months: tuple[tuple[Month, Decimal, int], ...] = ()
    """The months that made it, each with its value and its weight."""


class MissingMonths(NamedTuple):
    area: str
    months: list[Month]


def from_mj(value: Decimal) -> Decimal:
    return rounding.thousandths(value / MJ_PER_KWH)


def in_mj(value: Decimal) -> Decimal:
    return rounding.thousandths(value * MJ_PER_KWH)


def factor_range(law: Law, gas: str | None) -> tuple[Decimal, Decimal]:
    if gas:
        return from_mj(law.gases[gas].minimum_mj), law.gases[gas].highest_factor
    lows, highs = zip(*(factor_range(law, each) for each in law.gases), strict=True)
    return min(lows), max(highs)


def plausible(value: Decimal, law: Law, gas: str | None = None) -> Decimal:
    """The value in kWh/m³ to 3 decimals, if it can be right for that gas, or without one for any."""
    low, high = factor_range(law, gas)
    found = rounding.thousandths(value)
    if low <= found <= high:
        return found
    if low <= from_mj(value) <= high:
        text = Msg("{value} looks like MJ/m³. Divide it by 3.6: that gives {kwh} kWh/m³.")
    elif gas:
        text = Msg("{value} kWh/m³ cannot be right for {gas} gas, which has {low} to {high}. Check it and the gas.")
    else:
        text = Msg("{value} kWh/m³ cannot be right: natural gas has {low} to {high}. Check it and its unit.")
    raise Invalid(text(value=value, kwh=from_mj(value), gas=gas, low=low, high=high))


def checked(value: Decimal, law: Law, gas: str | None, field: str) -> Decimal:
    try:
        return plausible(value, law, gas)
    except Invalid as error:
        raise refusal(field, error.text) from None


def last_published(day: date, law: Law, *, before: bool = False) -> Month:
    """The latest month whose value is out by that day, or before it."""
    return Month.of(day).plus(-1 if day.day >= law.published_day + before else -2)


def _weights(request: Request, law: Law, link: Connection, start: date, end: date, count: int) -> dict[Month, int]:
    day = request.billed_on or end
    if link.prepaid:
        return {last_published(day, law, before=True): 1}
    if link.large:
        return dict(month_parts(start, end))
    latest = last_published(day, law)
    return {latest.plus(-back): 1 for back in reversed(range(max(count, 1)))}


def find_factor(
    request: Request, law: Law, values: CalorificValues, link: Connection, start: date, end: date, months_charged: int
) -> Factor:
    if request.factor is not None:
        return Factor(checked(request.factor, law, link.gas, "factor"), "given")
    if request.calorimeter:
        return _measured(request, law, link.gas)
    wanted = None
    if area := request.calorific_area:
        stored, weights = values(area), _weights(request, law, link, start, end, months_charged)
        wanted = MissingMonths(area, [month for month in weights if month not in stored])
        if not wanted.months:
            months = tuple((m, checked(stored[m], law, link.gas, "calorific_area"), n) for m, n in weights.items())
            mean = sum(value * n for _, value, n in months) / Decimal(sum(weights.values()))
            method = "prepaid" if link.prepaid else "month" if link.large else "mean"
            return Factor(rounding.thousandths(mean), method, months)
    kind = law.gases[link.gas]
    if request.statutory_factor:
        return Factor(from_mj(kind.minimum_mj), "statutory")
    if request.estimated_factor and kind.typical_factor:
        return Factor(kind.typical_factor, "estimate")
    if wanted:
        text = Msg("Area {area} has no calorific value for {months}. Add them, or give the factor from the invoice.")
        raise refusal("calorific_area", text(area=area, months=wanted.months), missing=True, detail=wanted)
    text = Msg("Give the conversion factor from the invoice, or a billing area with stored calorific values.")
    raise refusal("factor", text, missing=True)


def conversion_factor(
    request: Request, catalog: Catalog, values: CalorificValues, tariff: Tariff | None, usage: Usage | None
) -> Factor | None:
    """A bill's. Where the rest of the request does not allow one yet, a typed factor is still checked."""
    problems, link = Problems(), None
    if usage and tariff and tariff is not periods.NO_TARIFF:
        with problems:
            link = connection(request, catalog, tariff, periods.group_on(request, usage.end - DAY))
    else:
        with suppress(Refused):  # without a tariff, the stated group cannot be looked up
            link = connection(request, catalog, periods.NO_TARIFF, request.group)
    if link and usage:
        months = 0 if request.factor else periods.month_count(request, usage.start, usage.end)
        if request.calorific_area and not request.billed_on:
            request = request.but(billed_on=usage.read_on(usage.end))
        return find_factor(request, catalog.law, values, link, usage.start, usage.end, months)
    if request.factor is not None:
        with problems:
            checked(request.factor, catalog.law, link.gas if link else request.gas, "factor")
    if problems:
        raise Refused(*problems)
    return None


def _measured(request: Request, law: Law, gas: str) -> Factor:
    volume, total = Decimal(0), Decimal(0)
    for index, row in enumerate(request.calorimeter):
        checked(row.kwh_m3, law, gas, f"calorimeter[{index}].kwh_m3")
        volume, total = volume + row.m3, total + row.m3 * row.kwh_m3
    if not volume:
        raise refusal("calorimeter", Msg("The calorimeter's volumes are all zero. Give the m³ of each value."))
    return Factor(rounding.thousandths(total / volume), "calorimeter")
