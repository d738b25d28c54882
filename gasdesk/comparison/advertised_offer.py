"""A market offer, as it is advertised, made into a tariff file."""

from decimal import Decimal
from typing import Annotated

from pydantic import Field

from gasdesk.base import rounding
from gasdesk.base.field_types import Day, Flag, Name, Number, OneOf, SignedMoney, count
from gasdesk.base.jsontext import JsonObject
from gasdesk.base.problems import DAYS_REVERSED, Invalid, Problem, Refused
from gasdesk.base.validation import Record
from gasdesk.base.words import Msg
from gasdesk.billing.tax import without_vat
from gasdesk.catalog.drafts import new_file, rate_row
from gasdesk.catalog.model import ANY_GROUP, Catalog
from gasdesk.catalog.odd_figures import USUAL_PRICES
from gasdesk.catalog.schema import Gas
from gasdesk.catalog.units import PRICE_UNITS, in_grosze

HIGHEST_FEE = 60
"""Net zł a month, for a household."""


class TypedOffer(Record):
    name: Name
    start: Day = Field(validation_alias="from")
    last: Day = Field(validation_alias="to")
    gas: Gas = "E"
    unit: Annotated[str, OneOf(*PRICE_UNITS)] = "gr/kWh"
    gross: Flag = False
    price: Number
    subscription: Number
    trade_fee: Number | None = None
    one_off: SignedMoney | None = None
    promotion_months: Annotated[int, count(1, 60)] | None = None
    later_price: Number | None = None


def net_price(value: Decimal, unit: str, vat: Decimal | None) -> Decimal:
    """In gr/kWh. `vat` is the per cent to take off a gross figure."""
    net = without_vat(in_grosze(value, unit), vat or Decimal(0), 3)
    low, high = USUAL_PRICES
    if low <= net <= high:
        return net
    for slip in (10, 100, 1000):
        for meant, direction in ((value * slip, slip), (value / slip, 1 / Decimal(slip))):
            if low <= net * direction <= high:
                text = Msg("That is some {slip} times off a usual price. Did you mean {meant} {unit}?")
                raise Invalid(text(slip=slip, meant=rounding.trimmed(meant), unit=unit))
    raise Invalid(
        Msg("That is {net} gr/kWh net; gas costs {low} to {high}. Check the unit.", net=net, low=low, high=high)
    )


def net_fee(value: Decimal, vat: Decimal | None) -> Decimal:
    net = without_vat(value, vat or Decimal(0))
    if not 0 <= net <= HIGHEST_FEE:
        text = Msg("That is {net:zl} a month net; households pay 0 to {most} zł. Check it, or use the full editor.")
        raise Invalid(text(net=net, most=HIGHEST_FEE))
    return net


def net_figure(key: str, value: Decimal, unit: str, vat: Decimal | None) -> Decimal:
    if key == "one_off":
        return rounding.grosz(without_vat(value, vat or Decimal(0)))
    return net_price(value, unit, vat) if key.endswith("price") else net_fee(value, vat)


FIGURES = ("price", "subscription", "trade_fee", "one_off", "later_price")


def offer_file(typed: TypedOffer, catalog: Catalog) -> JsonObject:
    vat = catalog.law.vat_percent(typed.start) if typed.gross else None
    net, problems = {}, []
    for key in FIGURES:
        if (value := getattr(typed, key)) is not None:
            try:
                net[key] = net_figure(key, value, typed.unit, vat)
            except Invalid as error:
                problems.append(Problem(key, error.text))
    if (typed.promotion_months is None) != (typed.later_price is None):
        text = Msg("A promotion needs both its months and the price after it.")
        problems.append(Problem("later_price" if typed.promotion_months else "promotion_months", text, missing=True))
    if typed.last < typed.start:
        problems.append(Problem("to", DAYS_REVERSED))
    if problems:
        raise Refused(*problems)
    data = new_file(catalog, "offer", typed.name, typed.name, typed.start, typed.last)
    data["groups"] = [{"name": ANY_GROUP, "gas": typed.gas}]
    if typed.promotion_months:
        data["promotion"] = {"months": typed.promotion_months, "price": net["price"]}
        net["price"] = net.pop("later_price")
    return data | {"rates": [rate_row(component, value) for component, value in net.items()]}
