"""Moving between groups: next year's, a chosen billing system, an overrun, and a declared change of use."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import date
from decimal import Decimal
from itertools import pairwise

from gasdesk.base import rounding
from gasdesk.base.days import DAY, Month, add_months
from gasdesk.base.problems import Refused, refusal
from gasdesk.base.words import Joined, Msg, Text, money
from gasdesk.billing import explain, groups
from gasdesk.billing.bill import group_name
from gasdesk.billing.classification import Classification, classify, contract_year
from gasdesk.billing.engine import calculate
from gasdesk.billing.request import Request
from gasdesk.billing.terms import Terms
from gasdesk.catalog.law import Law
from gasdesk.catalog.model import ANY_GROUP
from gasdesk.points.context import PointContext
from gasdesk.points.point import TermsRow
from gasdesk.points.requests import request_for
from gasdesk.points.worked_answer import Answer

DECLARATION_DAYS = 30


def _operator_group(context: PointContext, terms: Terms, start: date, annual_m3: Decimal | None) -> str | None:
    request, tariff = context.point.request_on(start, terms), context.tariff(start)
    with suppress(Refused):
        factor = context.factor(start).value if tariff.in_kwh else None
        return groups.place(request, context.catalog, tariff, terms.group, annual_m3, factor).operator_group
    return None


def _moved(
    context: PointContext, start: date, answer: Answer, *, theirs: str | None = None, **terms: object
) -> TermsRow:
    """The terms in another group. Distribution rates typed for the old one are dropped, so that they are asked for."""
    old = context.point.row_on(start).terms
    new = old.but(**terms, operator_group=None)
    if theirs and (old.operator_group or theirs != _operator_group(context, new, start, new.annual_m3)):
        new = new.but(operator_group=theirs)
    network = old.distribution
    if network and (network.variable, network.fixed, network.capacity_rate) != (None, None, None):
        was, now = (_operator_group(context, each, start, each.annual_m3) for each in (old, new))
        if was != now:
            new = new.but(distribution=network.but(variable=None, fixed=None, capacity_rate=None))
            text = Msg("The typed distribution rates are those of the old group. Give {group}'s in the contract.")
            answer.warnings.append(text(group=now or ""))
    return TermsRow(start=start, terms=new)


def carried_on(contracts: Sequence[TermsRow], new: TermsRow) -> list[TermsRow]:
    """The new terms, and the later rows that still repeat what they change, so that the old group does not return."""
    start = new.start or date.min
    old = [contract for contract in contracts if (contract.start or date.min) <= start][-1].terms
    changed = {key: value for key, value in new.terms if value != getattr(old, key)}
    found = [new]
    for later in (contract for contract in contracts if (contract.start or date.min) > start):
        if later.qualified:
            break
        same_seller = (later.terms.seller, later.terms.tariff) == (old.seller, old.tariff)
        changed = {
            key: value
            for key, value in changed.items()
            if getattr(later.terms, key) == getattr(old, key) and (same_seller or key != "group" or old.group)
        }
        found.append(later.but(terms=later.terms.but(**changed)))
    return found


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
    point, meters = context.point, context.point.meters
    if not meters.is_read(qualifying):
        raise refusal("qualifying", meters.not_read(qualifying))
    since = point.tenancy_on(qualifying).start
    first = next((day for day in meters.read_days if point.day_opened(day) >= since), qualifying)
    readings = meters.between(first, qualifying) if qualifying > first else ()
    use, span = classify(point.terms_on(qualifying).but(readings=readings), context.catalog, qualifying)
    running = [c.start for c in point.terms_rows if c.qualified and c.start and since <= c.start < span.start]
    held = running and add_months(running[-1], 12) > span.start
    if held:
        span = span._replace(start=add_months(running[-1], 12), end=add_months(running[-1], 24))
    answer = classification_answer(Classification(use, span), context.catalog.law)
    if held:
        answer.working.append(Msg("The present contract year began on {day}, and runs to its end.", day=running[-1]))
    name = span.placement.group.name
    terms = {"group": None if name == ANY_GROUP else name, "annual_m3": use and use.m3, "gas_use": None}
    moved = _moved(context, span.start, answer, theirs=span.placement.operator_group, **terms)
    answer.proposal = moved.but(qualified=True)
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
    taken = [c.start for c in context.point.terms_rows if c.chosen and c.start]
    while earlier := [day for day in taken if first <= day < add_months(first, 12)]:
        start = first = add_months(first, 12)
        text = Msg(
            "One change a contract year is allowed, and there was one on {day}. The next year starts on {start}."
        )
        working.append(text(day=earlier[0], start=start))
    label = Msg("{group} starts on", group=wanted.name)
    answer = Answer(label, Msg("{day}", day=start), {"group": wanted.name, "from": start}, working)
    answer.proposal = _moved(context, start, answer, group=wanted.name).but(chosen=True)
    return answer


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
    answer = Answer(Msg("Tariff group"), group, figures, [context.cite(text, "capacity_overrun", start)])
    answer.proposal = _moved(context, start, answer, group=group, capacity_kwh_h=capacity)
    return answer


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
    figures = {"accepted": True, "group": group, "from": start}
    answer = Answer(Msg("Tariff group"), group, figures, [context.cite(text, "declared_change", filed)])
    answer.proposal = _moved(context, start, answer, group=group, annual_m3=annual_m3).but(qualified=True)
    return answer


def _sale(context: PointContext, request: Request, group: str) -> Decimal:
    alone = request.but(group=group, group_changes=(), distribution=None)
    return calculate(alone, context.catalog, context.values).totals.gross


def wrong_declaration(context: PointContext, start: date, end: date, otherwise: str) -> Answer:
    """After a year in a declared group: what the seller charges if the use did not bear the declaration out."""
    _declarations_allowed(context, start, "from")
    point, declared = context.point, context.span(start).placement.group
    other = groups.stated_group(context.catalog, context.tariff(start), otherwise, declared.gas, "otherwise").name
    year = classify(point.terms_on(start).but(readings=point.meters.between(start, end)), context.catalog, end)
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
