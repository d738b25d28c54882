"""Rates as invoices and adverts print them, in the gr/kWh of a tariff."""

from decimal import Decimal

from gasdesk.base import rounding
from gasdesk.base.problems import Invalid
from gasdesk.base.validation import within
from gasdesk.base.words import Msg
from gasdesk.catalog.schema import LIMITS

PRICE_UNITS = {"gr/kWh": Decimal(1), "zł/kWh": Decimal(100), "zł/MWh": Decimal("0.1")}


def in_grosze(value: Decimal, unit: str) -> Decimal:
    return value * PRICE_UNITS[unit]


def variable_rate(value: Decimal, unit: str) -> Decimal:
    grosze = rounding.thousandths(in_grosze(value, unit))
    try:
        return within(LIMITS["variable"], grosze)
    except Invalid:
        text = Msg("That is {value} gr/kWh, which cannot be right. Check the unit: 0.05 zł is 5 gr.", value=grosze)
        raise Invalid(text) from None
