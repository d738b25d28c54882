"""A seller's forecasts. They add no reading and charge nothing: they say what the home is to pay ahead, and when."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from itertools import accumulate
from typing import NamedTuple

from gasdesk.base import rounding
from gasdesk.base.days import months_between
from gasdesk.billing.seasons import YEAR_DAYS, weight
from gasdesk.household.invoice import HomeInvoice
from gasdesk.household.kept import KeptInvoice
from gasdesk.invoices.printed import PrintedInstalment
from gasdesk.points.context import PointContext
from gasdesk.points.season import declared_use, for_planning


class OwnUse(NamedTuple):
    """What a forecast's days take by the home's own readings."""

    m3: Decimal
    is_even_by_default: bool
    """The readings do not show the seasons, so this is only the mean of the year."""


def is_settled(forecast: KeptInvoice, settlements: Sequence[KeptInvoice]) -> bool:
    """Tell whether an invoice has cancelled the forecast, by settling most of its days or later ones."""
    middle = forecast.start + (forecast.end - forecast.start) // 2
    return any(settlement.end > middle for settlement in settlements)


def planned_instalments(newest: HomeInvoice | None, forecasts: Sequence[HomeInvoice]) -> list[PrintedInstalment]:
    """List what the open forecasts and the newest settlement ask to be paid ahead, each once, by its day to pay."""
    planned = [instalment for forecast in forecasts for instalment in _own_instalments(forecast)]
    for invoice in filter(None, [newest, *forecasts]):
        not_yet_matched = list(planned)
        for listed in invoice.kept.printed.instalments:
            if listed in not_yet_matched:
                not_yet_matched.remove(listed)
            elif not any(listed.pay_by and listed.pay_by == each.pay_by for each in planned):
                planned.append(listed)
    return sorted(planned, key=lambda instalment: instalment.pay_by or date.max)


def _own_instalments(forecast: HomeInvoice) -> Sequence[PrintedInstalment]:
    """A forecast is paid at once, or in the first parts of its schedule that make it up."""
    printed, gross = forecast.kept.printed, forecast.audit.gross
    for count, so_far in enumerate(accumulate(instalment.amount for instalment in printed.instalments), 1):
        if count > 1 and so_far == gross:
            return printed.instalments[:count]
    return [PrintedInstalment.model_construct(amount=gross, pay_by=printed.pay_by)]


def a_month_of(planned: Sequence[PrintedInstalment], forecasts: Sequence[HomeInvoice]) -> Decimal | None:
    """Return what they come to a month: by the time between their days to pay, or else by the forecasts' periods."""
    dated = [(instalment.pay_by, instalment.amount) for instalment in planned if instalment.pay_by]
    if len(dated) > max(len(forecasts), 1):
        months_apart = rounding.months(months_between(dated[0][0], dated[-1][0])) / (len(dated) - 1)
        months = max(rounding.whole(months_apart), Decimal(1)) * len(dated)
        return rounding.grosz(sum(amount for _, amount in dated) / months)
    if not forecasts:
        return None
    months = rounding.months(sum(months_between(*forecast.audit.days) for forecast in forecasts))
    return rounding.grosz(sum(forecast.audit.gross for forecast in forecasts) / months)


def with_the_forecast_use(context: PointContext, forecasts: Sequence[HomeInvoice]) -> PointContext:
    """Return the context with the yearly use that the forecasts imply, if nothing else tells it."""
    day = forecasts[-1].kept.start
    if len(context.point.readings) > 1 or declared_use(context, day) is not None:
        return context
    profile = for_planning(context, day).profile
    days = sum((weight(*forecast.audit.days, profile) for forecast in forecasts), Decimal(0))
    yearly = rounding.share(sum((forecast.m3 for forecast in forecasts), Decimal(0)), YEAR_DAYS, days)
    rows = [row.but(terms=row.terms.but(annual_m3=yearly, estimated_annual=True)) for row in context.point.terms_rows]
    return replace(context, point=replace(context.point, terms_rows=rows))
