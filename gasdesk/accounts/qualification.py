"""Moving between groups: next year's, a chosen billing system, an overrun, and a declared change of use."""

from datetime import date
from decimal import Decimal
from itertools import pairwise

from gasdesk.accounts.period_bill import request_for
from gasdesk.accounts.point import NOT_READ, Contract
from gasdesk.accounts.point_context import PointContext
from gasdesk.accounts.worked_answer import Answer
from gasdesk.base import rounding
from gasdesk.base.days import DAY, Month, add_months
from gasdesk.base.problems import refusal
from gasdesk.base.words import Joined, Msg, Text, money
from gasdesk.billing import explain, groups
from gasdesk.billing.bill import group_name
from gasdesk.billing.classification import Classification, classify, contract_year
from gasdesk.billing.engine import calculate
from gasdesk.billing.request import Request
from gasdesk.catalog.law import Law

DECLARATION_DAYS = 30


def _changed(context: PointContext, start: date, *, chosen: bool = False, **terms: object) -> Contract:
    new = context.point.contract_on(start).terms.but(**terms)
    return Contract(start=start, terms=new, chosen=chosen)


def classification_answer(found: Classification, law: Law) -> Answer:
    use, span = found
    working: list[Text] = []
    if use and not span.placement.group.by_volume:
        working.append(explain.annual_volume(use))
    working.append(explain.group_reason(span, use, law))
    if use:
        working.append(explain.cited(Msg("The yearly use is rounded to 1 m³."), span.tariff.clause("annual_volume")))
    text = Msg("It holds for the contract year {first} – {last}; the billing choice stays where the tier has it.")
    working.append(explain.cited(text(first=span.start, last=span.end - DAY), span.tariff.clause("next_group")))
    figures = {
        "group": group_name(span),
        "annual_m3": None if use is None else int(use.m3),
        "method": use and use.method,
        "operator_group": span.placement.operator_group,
        "from": span.start,
        "to": span.end - DAY,
    }
    return Answer(Msg("Tariff group"), group_name(span), figures, working)


def next_group(context: PointContext, qualifying: date) -> Answer:
    point = context.point
    if not point.usage or qualifying not in point.usage.known():
        raise refusal("qualifying", NOT_READ(day=qualifying))
    readings = point.readings_between(point.usage.start, qualifying) if qualifying > point.usage.start else ()
    found = classify(point.terms_on(qualifying).but(readings=readings), context.catalog, qualifying)
    answer = classification_answer(found, context.catalog.law)
    volume = found.annual and found.annual.m3
    answer.proposal = _changed(
        context,
        found.span.start,
        group=found.span.placement.group.name,
        annual_m3=volume,
        gas_use=None,
        operator_group=None,
    )
    return answer


def billing_choice(context: PointContext, group: str, filed: date, qualifying: date) -> Answer:
    """`qualifying` is any qualifying reading's day: contract years run from the month after it."""
    span = context.span(filed)
    tariff, present = span.tariff, span.placement.group
    wanted = groups.stated_group(context.catalog, tariff, group, present.gas, "group")
    if wanted.tier != present.tier or wanted == present:
        others = [other.name for other in tariff.groups if other.tier == present.tier and other != present]
        text = Msg("From {group} you may choose: {known}.") if others else Msg("{group} has no other billing system.")
        raise refusal("group", text(group=present.name, known=others))
    limit = tariff.rules.choice_day
    start = Month.of(filed).plus(1 if filed.day <= limit else 2).start
    text = (
        Msg("Filed on {filed}, by day {limit} of the month, it holds from the next month.")
        if filed.day <= limit
        else Msg("Filed on {filed}, after day {limit} of the month, it holds from the month after the next.")
    )
    working = [context.cite(text(filed=filed, limit=limit), "choice", filed)]
    first = contract_year(qualifying)[0].replace(year=start.year)
    first = first if first <= start else add_months(first, -12)
    taken = [c.start for c in context.point.contracts if c.chosen and c.start]
    while earlier := [day for day in taken if first <= day < add_months(first, 12)]:
        start = first = add_months(first, 12)
        text = Msg(
            "One change a contract year is allowed, and there was one on {day}. The next year starts on {start}."
        )
        working.append(text(day=earlier[0], start=start))
    proposal = _changed(context, start, chosen=True, group=wanted.name, operator_group=None)
    label = Msg("{group} starts on", group=wanted.name)
    return Answer(label, Msg("{day}", day=start), {"group": wanted.name, "from": start}, working, proposal=proposal)


def overrun(
    context: PointContext, month: Month, first_peak: Decimal, second_peak: Decimal, declared: Decimal | None
) -> Answer:
    """The highest hourly draw in `month` and in the next, as a recorder shows them."""
    start, most = month.plus(2).start, context.catalog.law.small_capacity
    span = context.span(month.start)
    if (
        not span.tariff.has_clause("capacity_overrun")
        or span.placement.connection.large
        or span.placement.connection.prepaid
    ):
        raise refusal("month", Msg("{tariff} has no such rule for this point.", tariff=span.tariff.title))
    peaks = {"first": first_peak, "second": second_peak, "most": most}
    if min(first_peak, second_peak) <= most:
        text = Msg("{first} and {second} kWh/h: {most} was not exceeded in both months, so the group stays.", **peaks)
        working = [context.cite(text, "capacity_overrun", start)]
        return Answer(Msg("Tariff group"), group_name(span), {"group": group_name(span), "moved": False}, working)
    capacity, until = max(declared or 0, most + 1), add_months(start, 12) - DAY
    link = span.placement.connection._replace(large=True)
    group = groups.tiers(span.tariff.groups, link, None, False)[0].name
    text = Msg(
        "{first} and {second} kWh/h exceed {most} in two months running. From {start} until at least {until} "
        "the point is in {group}, at {capacity} kWh/h."
    )
    text = text(start=start, until=until, group=group, capacity=capacity, **peaks)
    figures = {"group": group, "moved": True, "from": start, "until": until, "capacity_kwh_h": int(capacity)}
    proposal = _changed(context, start, group=group, capacity_kwh_h=capacity, operator_group=None)
    return Answer(
        Msg("Tariff group"), group, figures, [context.cite(text, "capacity_overrun", start)], proposal=proposal
    )


def _declarations_allowed(context: PointContext, day: date, field: str) -> None:
    if not (tariff := context.tariff(day)).rules.declared_change:
        raise refusal(field, Msg("{tariff} has no such rule for this point.", tariff=tariff.title))


def _group_for(context: PointContext, day: date, m3: Decimal) -> str:
    terms = context.point.terms_on(day).but(annual_m3=m3, gas_use=None)
    return classify(terms, context.catalog, day).span.placement.group.name


def declaration(context: PointContext, annual_m3: Decimal, qualifying: date, informed: date, filed: date) -> Answer:
    """A reasoned declaration that use will change puts the next contract year in another group."""
    _declarations_allowed(context, qualifying, "annual_m3")
    deadline, (start, end) = informed + DECLARATION_DAYS * DAY, contract_year(qualifying)
    if filed > deadline:
        text = Msg(
            "The declaration was due by {deadline}, {days} days after the notice of the group, so it is too late."
        )
        working = [context.cite(text(deadline=deadline, days=DECLARATION_DAYS), "declared_change", filed)]
        return Answer(Msg("Declaration"), Msg("too late"), {"accepted": False}, working)
    group = _group_for(context, qualifying, annual_m3)
    text = Msg("Filed by {deadline}, the declared {m3} m³ puts the whole contract year {first} – {last} in {group}.")
    text = text(deadline=deadline, m3=annual_m3, first=start, last=end - DAY, group=group)
    proposal = _changed(context, start, group=group, annual_m3=annual_m3, operator_group=None)
    figures = {"accepted": True, "group": group, "from": start}
    return Answer(
        Msg("Tariff group"), group, figures, [context.cite(text, "declared_change", filed)], proposal=proposal
    )


def _sale(context: PointContext, request: Request, group: str) -> Decimal:
    alone = request.but(group=group, group_changes=(), distribution=None)
    return calculate(alone, context.catalog, context.values).totals.gross


def wrong_declaration(context: PointContext, start: date, end: date, otherwise: str) -> Answer:
    """After a year in a declared group: what the seller charges if the use did not bear the declaration out."""
    _declarations_allowed(context, start, "from")
    point, declared = context.point, context.span(start).placement.group
    other = groups.stated_group(context.catalog, context.tariff(start), otherwise, declared.gas, "otherwise").name
    year = classify(point.terms_on(start).but(readings=point.readings_between(start, end)), context.catalog, end)
    label, actual = Msg("Charge for the declaration"), year.span.placement.group
    working: list[Text] = [explain.annual_volume(year.annual)] if year.annual else []
    if actual.tier == declared.tier:
        working.append(
            context.cite(
                Msg("That bears out {group}, so nothing is charged.", group=declared.name), "declared_change", start
            )
        )
        return Answer(label, money(rounding.ZERO), {"charge": rounding.ZERO}, working)
    days = [day for day in (point.usage.known() if point.usage else ()) if start <= day <= end]
    rows: list[list[object]] = []
    paid, owed = rounding.ZERO, rounding.ZERO
    for first, stop in pairwise(days):
        request = request_for(context, first, stop)
        at_declared, at_other = _sale(context, request, declared.name), _sale(context, request, other)
        rows.append([explain.period(first, stop), money(at_declared), money(at_other)])
        paid, owed = paid + at_declared, owed + at_other
    charge = max(owed - paid, rounding.ZERO)
    text = Msg("That does not bear out {group}. Gross, {other} would have cost {owed:zl} and {paid:zl} was billed.")
    text = text(group=declared.name, other=other, owed=owed, paid=paid)
    outcome = Msg("The seller charges the difference.") if charge else Msg("There is no shortfall to charge.")
    working.append(context.cite(Joined(text, outcome), "declared_change", start))
    return Answer(
        label, money(charge), {"charge": charge}, working, headers=[Msg("Period"), declared.name, other], rows=rows
    )
