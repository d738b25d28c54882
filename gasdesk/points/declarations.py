"""A customer's declaration that her use will change, and the charge if the year does not bear it out."""

from datetime import date
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from gasdesk.base import rounding
from gasdesk.base.days import DAY
from gasdesk.base.problems import refusal
from gasdesk.base.words import Joined, Msg, Text, money
from gasdesk.billing import explain, groups
from gasdesk.billing.classification import Classification, classify, contract_year
from gasdesk.billing.engine import calculate
from gasdesk.billing.request import Request
from gasdesk.points.context import PointContext
from gasdesk.points.forecast import history_from
from gasdesk.points.group_terms import moved_terms
from gasdesk.points.history import History
from gasdesk.points.requests import request_for
from gasdesk.points.use import paired
from gasdesk.points.worked_answer import Answer

DECLARATION_DAYS = 30


class _Sale(NamedTuple):
    """The gross sale between two readings: as billed in the declared group, and as it would have been in the other."""

    start: date
    end: date
    billed: Decimal
    owed: Decimal


def declaration(context: PointContext, annual_m3: Decimal, qualifying: date, informed: date, filed: date) -> Answer:
    """Answer whether a declaration was filed in time. If so, the declared use gives the next contract year's group."""
    _check_tariff_allows(context, qualifying, "annual_m3")
    deadline = informed + DECLARATION_DAYS * DAY
    if filed > deadline:
        text = Msg(
            "The declaration was due by {deadline}, {days} days after the notice of the group, so it is too late."
        )
        working = [context.cite(text(deadline=deadline, days=DECLARATION_DAYS), "declared_change", filed)]
        return Answer(Msg("Declaration"), Msg("too late"), {"accepted": False}, working)

    start, end = contract_year(qualifying)
    declared_terms = context.point.terms_on(qualifying).but(annual_m3=annual_m3, gas_use=None)
    group = classify(declared_terms, context.catalog, qualifying).span.placement.group.name
    text = Msg("Filed by {deadline}, the declared {m3} m³ puts the whole contract year {first} – {last} in {group}.")
    text = text(deadline=deadline, m3=annual_m3, first=start, last=end - DAY, group=group)
    working = [context.cite(text, "declared_change", filed)]
    figures = {"accepted": True, "group": group, "from": start}
    moved = moved_terms(context, start, {"group": group, "annual_m3": annual_m3})
    return Answer(Msg("Tariff group"), group, figures, working, moved.warnings, proposal=moved.row.but(qualified=True))


def wrong_declaration(context: PointContext, start: date, end: date, otherwise: str) -> Answer:
    """Answer what the seller charges after a year in a declared group, if the use did not bear the declaration out.

    `otherwise` is the group that the point would have been in without the declaration.
    """
    _check_tariff_allows(context, start, "from")
    declared = context.span(start).placement.group
    other = groups.stated_group(context.catalog, context.tariff(start), otherwise, declared.gas, "otherwise")
    history = history_from(context, start)
    year = _classified_by_use(context, history, start, end)
    label = Msg("Charge for the declaration")
    working: list[Text] = []
    if year.annual:
        working.append(explain.annual_volume(year.annual))

    if year.span.placement.group.tier == declared.tier:
        text = Msg("That bears out {group}, so nothing is charged.", group=declared.name)
        working.append(context.cite(text, "declared_change", start))
        return Answer(label, money(rounding.ZERO), {"charge": rounding.ZERO}, working)

    sales = _sales(context, _read_days(history, start, end), declared.name, other.name)
    billed = sum((sale.billed for sale in sales), rounding.ZERO)
    owed = sum((sale.owed for sale in sales), rounding.ZERO)
    charge = max(owed - billed, rounding.ZERO)
    text = Msg("That does not bear out {group}. Gross, {other} would have cost {owed:zl} and {paid:zl} was billed.")
    text = text(group=declared.name, other=other.name, owed=owed, paid=billed)
    outcome = Msg("The seller charges the difference.") if charge else Msg("There is no shortfall to charge.")
    working.append(context.cite(Joined(text, outcome), "declared_change", start))
    headers: list[Text] = [Msg("Period"), declared.name, other.name]
    rows: list[list[object]] = [
        [explain.period(sale.start, sale.end), money(sale.billed), money(sale.owed)] for sale in sales
    ]
    return Answer(label, money(charge), {"charge": charge}, working, headers=headers, rows=rows)


def _check_tariff_allows(context: PointContext, day: date, field: str) -> None:
    tariff = context.tariff(day)
    if not tariff.rules.declared_change:
        raise refusal(field, Msg("{tariff} has no such rule for this point.", tariff=tariff.title))


def _classified_by_use(context: PointContext, history: History, start: date, end: date) -> Classification:
    """Classify the point by what the customer who declared used in those days, and not by a later customer's gas."""
    point = context.point
    her_readings = [reading for reading in point.meters.between(start, end) if history.spans(reading.date)]
    return classify(point.terms_on(start).but(readings=tuple(paired(her_readings))), context.catalog, end)


def _read_days(history: History, start: date, end: date) -> list[date]:
    """The customer's days from `start` to `end` on which every meter was read."""
    if history.usage is None:
        return []
    return [day for day in history.usage.known() if start <= day <= end]


def _sales(context: PointContext, read_days: list[date], declared_group: str, other_group: str) -> list[_Sale]:
    """Price each period between two readings in both groups."""
    sales = []
    for opening, closing in pairwise(read_days):
        request = request_for(context, opening, closing)
        billed = _gross_sale(context, request, declared_group)
        owed = _gross_sale(context, request, other_group)
        sales.append(_Sale(opening, closing, billed, owed))
    return sales


def _gross_sale(context: PointContext, request: Request, group: str) -> Decimal:
    sale_alone = request.but(group=group, group_changes=(), distribution=None)
    return calculate(sale_alone, context.catalog, context.values).totals.gross
