"""Whether a customer's use follows the seasons, and what is known of her year apart from her readings."""

from dataclasses import replace
from datetime import date
from decimal import Decimal
from itertools import pairwise

from gasdesk.base import rounding
from gasdesk.billing import annual
from gasdesk.billing.groups import operators_name
from gasdesk.billing.metering import Usage
from gasdesk.billing.seasons import EVEN, HEATING, YEAR_DAYS, Profile, weight
from gasdesk.catalog.schema import Group
from gasdesk.points.context import PointContext

TELLING_DIFFERENCE = Decimal("0.15")
"""Readings tell the profiles apart once these would put so large a share of the gas into different periods."""
CLEARLY_BETTER = 2


def for_planning(context: PointContext, day: date) -> PointContext:
    """Return the context for costs ahead from that day. Its point has a seasonal profile, even if none is stored.

    Bills and estimated readings go by the stored profile alone, since a guess must not decide what is charged.
    """
    profile = context.point.details.seasonal_profile or _likely_profile(context, day)
    return replace(with_profile(context, profile), planning=True)


def with_profile(context: PointContext, name: str) -> PointContext:
    """Return the context as it would be if its point had that seasonal profile."""
    point = replace(context.point, details=context.point.details.but(seasonal_profile=name))
    return replace(context, point=point)


def _likely_profile(context: PointContext, day: date) -> str:
    usage = context.point.history(day).usage
    shown_by_readings = _shown_by_readings(usage, context.catalog.law.seasonal_profiles[HEATING]) if usage else None
    if shown_by_readings:
        return shown_by_readings

    yearly_sizes = [declared_use(context, day) or Decimal(0)]
    group = stated_group(context, day)
    if group and group.above:
        yearly_sizes.append(group.above + 1)
    if usage:
        yearly_sizes.append(rounding.share(usage.m3, YEAR_DAYS, usage.days))
    return HEATING if annual.heats(max(yearly_sizes)) else EVEN


def is_even_by_default(context: PointContext, day: date) -> bool:
    """Tell whether the use is taken as even, though neither the user nor the readings say so."""
    if context.point.details.seasonal_profile:
        return False
    usage = context.point.history(day).usage
    if usage and _shown_by_readings(usage, context.catalog.law.seasonal_profiles[HEATING]):
        return False
    return _likely_profile(context, day) == EVEN


def may_be_heated(context: PointContext, day: date) -> bool:
    """Tell whether nothing shows the size of the year either, as with two readings in summer."""
    is_size_known = stated_group(context, day) or declared_use(context, day) is not None
    return not is_size_known and is_even_by_default(context, day)


def _shown_by_readings(usage: Usage, heating: Profile) -> str | None:
    """The profile that fits the readings clearly better, or None if they do not span the seasons or fit both alike."""
    known = usage.known()
    periods = list(pairwise(sorted(known)))
    if not periods or not usage.m3:
        return None
    measured = [known[end] - known[start] for start, end in periods]
    if_even = [weight(start, end, None) for start, end in periods]
    if_heating = [weight(start, end, heating) for start, end in periods]
    if not any(measured) or _difference(if_even, if_heating) < TELLING_DIFFERENCE:
        return None
    if CLEARLY_BETTER * _difference(measured, if_heating) < _difference(measured, if_even):
        return HEATING
    if CLEARLY_BETTER * _difference(measured, if_even) < _difference(measured, if_heating):
        return EVEN
    return None


def _difference(one: list[Decimal], other: list[Decimal]) -> Decimal:
    """The share of the whole that two ways of dividing it put into different periods."""
    one_total, other_total = sum(one), sum(other)
    gaps = (abs(a / one_total - b / other_total) for a, b in zip(one, other, strict=True))
    return sum(gaps, Decimal(0)) / 2


def declared_use(context: PointContext, day: date) -> Decimal | None:
    """Return the yearly m³ that the terms of that day state, or that go with what the gas is said to be for."""
    if not context.point.has_terms_on(day):
        return None
    terms = context.point.terms_on(day)
    if terms.annual_m3 is None and not terms.gas_use:
        return None
    declared = annual.declared(terms, context.catalog.law, context.connection(day).gas, context.factor(day).value)
    return declared.m3 if declared else None


def stated_group(context: PointContext, day: date) -> Group | None:
    """Return the operator's group that the terms of that day name. Its thresholds say how much a year has taken.

    A group that was stated before the customer moved in tells of another's use, and so counts as none.
    """
    point = context.point
    if not point.has_terms_on(day) or point.row_on(day).since < point.tenancy_on(day).start:
        return None
    terms = context.point.terms_on(day)
    name = operators_name(terms.operator_group or terms.group or "")
    return next((group for group in context.catalog.law.operator_groups if group.name == name), None)
