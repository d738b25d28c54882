"""The rate of each component on each day: the tariff's, the operator's or the user's own."""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from gasdesk.base.days import DAY, add_months
from gasdesk.base.problems import DAYS_REVERSED, Invalid, Problem, Refused, refusal
from gasdesk.base.validation import within
from gasdesk.base.words import Msg
from gasdesk.billing import estimated_rates
from gasdesk.billing.groups import ASK_USE
from gasdesk.billing.lines import DISTRIBUTION_KINDS, Line
from gasdesk.billing.network import operator_of
from gasdesk.billing.periods import Span
from gasdesk.billing.request import Request
from gasdesk.billing.terms import OwnRates
from gasdesk.catalog.model import ANY_GROUP, Catalog, Operator
from gasdesk.catalog.rates import Rate
from gasdesk.catalog.schema import LIMITS

Piece = tuple[date, date, Rate | None]
"""Days with one rate. None is a rate that is not known."""

COMPONENT_NAMES = {
    "price": Msg("price of gas"),
    "heating_price": Msg("price of gas with excise"),
    "subscription": Msg("subscription"),
    "trade_fee": Msg("trade fee"),
    "one_off": Msg("one-off fee or bonus"),
    "extra_settlement": Msg("fee for an extra settlement"),
    "variable": Msg("variable distribution rate"),
    "fixed": Msg("fixed distribution rate"),
    "capacity_rate": Msg("capacity rate"),
}


class Gap(NamedTuple):
    """Days on which a rate is needed and not known."""

    component: str
    start: date
    end: date
    group: str | None
    operator: Operator | None = None
    area: str | None = None

    @property
    def last(self) -> date:
        return self.end - DAY

    def goes_with(self, other: "Gap") -> bool:
        """Would one invoice give both rates? An operator's rates change with the year."""
        return (self.group, self.start.year) == (other.group, other.start.year)


def tariff_pieces(span: Span, component: str) -> list[Piece]:
    """The tariff's own rates. Days outside a pinned tariff take those of its nearest day."""
    start, end, tariff, placement = span
    if placement.operator_group is None and component in tariff.by_operator_group:
        raise refusal("annual_m3", ASK_USE, missing=True)
    line = tariff.timeline(component, placement.group.name, placement.operator_group)
    if tariff.start <= start and end <= tariff.end:
        return line.over(start, end)
    first = min(max(start, tariff.start), tariff.file.last)
    pieces = line.over(first, max(min(end, tariff.end), first + DAY))
    pieces[0] = (start, *pieces[0][1:])
    pieces[-1] = (pieces[-1][0], end, pieces[-1][2])
    return pieces


def promotion_start(request: Request, spans: Sequence[Span]) -> date | None:
    return request.contract_from or (spans[0].start if request.contract_start else None)


def promoted(span: Span, component: str, regular: Rate | None) -> Rate | None:
    """The rate during an offer's promotion. Excise adds to it what it adds to the regular price."""
    promotion = span.tariff.file.promotion
    if promotion is None or regular is None:
        return regular
    value = {"price": promotion.price, "trade_fee": promotion.trade_fee}.get(component)
    if component == "heating_price" and promotion.price is not None:
        plain = span.tariff.timeline("price", span.placement.group.name).on(
            min(max(regular.start, span.tariff.start), span.tariff.file.last)
        )
        value = plain and promotion.price + regular.value - plain.value
    if value is None or (regular.basis == "cap" and value > regular.value):
        return regular
    return regular._replace(value=value, basis="tariff", approved=None)


def own_pieces(request: Request, catalog: Catalog, span: Span, component: str) -> list[Piece]:
    """Return the user's own rate on the span's days, or nothing if she gives none for this component."""
    own = request.own_rates or OwnRates()
    value = {"price": own.price, "heating_price": own.price, "subscription": own.subscription}.get(component)
    if value is None:
        return []
    rate = Rate(component, value)
    if own.until is None or span.end <= own.until + DAY:
        return [(span.start, span.end, rate)]
    later = max(span.start, own.until + DAY), span.end
    estimate = estimated_rates.carried_on(rate, own.until, later, catalog.law) if request.estimated_rates else None
    pieces: list[Piece] = [(span.start, later[0], rate), (*later, estimate)]
    return [piece for piece in pieces if piece[0] < piece[1]]


def _overlaid(pieces: list[Piece], request: Request, component: str) -> list[Piece]:
    """With the user's dated rates in place of whatever holds on their days."""
    for dated in request.dated_rates:
        if dated.component == component.removeprefix("heating_"):
            own, first, stop = Rate(component, dated.value), dated.start, dated.last + DAY
            cut = (
                (
                    (start, min(end, first), rate),
                    (max(start, first), min(end, stop), own),
                    (max(start, stop), end, rate),
                )
                for start, end, rate in pieces
            )
            pieces = [part for parts in cut for part in parts if part[0] < part[1]]
    return pieces


def check_dated_rates(request: Request) -> None:
    problems = []
    for index, dated in enumerate(request.dated_rates):
        if dated.last < dated.start:
            problems.append(Problem(f"dated_rates[{index}].to", DAYS_REVERSED))
        try:
            within(LIMITS[dated.component], dated.value)
        except Invalid as error:
            problems.append(Problem(f"dated_rates[{index}].value", error.text))
        for other in request.dated_rates[:index]:
            if other.component == dated.component and other.start <= dated.last and dated.start <= other.last:
                text = Msg("An earlier row gives this rate for some of these days. Make the dates not overlap.")
                problems.append(Problem(f"dated_rates[{index}].from", text))
    if problems:
        raise Refused(*problems)


def regular_pieces(request: Request, catalog: Catalog, span: Span, component: str) -> list[Piece]:
    """Before any promotion. A tariff's rates pass its own days only where it is pinned, or as estimates."""
    tariff, pieces = span.tariff, tariff_pieces(span, component)
    beyond = (span.start < tariff.start or span.end > tariff.end) and not request.tariff
    # Days without a trade fee simply have none, unless we know too little of them to say so.
    estimate = request.estimated_rates and (component != "trade_fee" or pieces[0][2] or tariff.file.from_invoices)
    if beyond:
        pieces = [(span.start, span.end, None)]
    if estimate:
        return [(a, b, rate or estimated_rates.of_seller(catalog, span, component, (a, b))) for a, b, rate in pieces]
    return pieces


def as_on(span: Span, rates_of: date | None) -> Span:
    """The days whose rates are looked up: its own, or that one."""
    return span if rates_of is None else span._replace(start=rates_of, end=rates_of + DAY)


def held(found: list[Piece], span: Span, rates_of: date | None) -> list[Piece]:
    """That one day's rate holds for all of the span."""
    return found if rates_of is None else [(span.start, span.end, found[0][2])]


def seller_pieces(
    request: Request, catalog: Catalog, spans: Sequence[Span], component: str, rates_of: date | None = None
) -> list[Piece]:
    pieces: list[Piece] = []
    for span in spans:
        if own := own_pieces(request, catalog, span, component):
            pieces += own
            continue
        regular = held(regular_pieces(request, catalog, as_on(span, rates_of), component), span, rates_of)
        if promotion := span.tariff.file.promotion:
            over = add_months(promotion_start(request, spans) or span.tariff.start, promotion.months)
            for start, end, rate in regular:
                parts = ((start, min(end, over), promoted(span, component, rate)), (max(start, over), end, rate))
                pieces += [part for part in parts if part[0] < part[1]]
        else:
            pieces += regular
    if rates_of:
        dated = _overlaid([(rates_of, rates_of + DAY, None)], request, component)[0][2]
        return [(start, end, dated or rate) for start, end, rate in pieces]
    return _overlaid(pieces, request, component) if request.dated_rates else pieces


def operator_pieces(request: Request, catalog: Catalog, spans: Sequence[Span], component: str) -> list[Piece]:
    operator, area = operator_of(request.distribution, catalog, any_area=request.estimated_rates)
    typed = getattr(request.distribution, component)
    pieces: list[Piece] = []
    for start, end, _, placement in spans:
        if typed is not None or operator is None:
            pieces.append((start, end, None if typed is None else Rate(component, typed)))
            continue
        group = placement.operator_group
        if group is None and not operator.one_group:
            raise refusal("annual_m3", ASK_USE, missing=True, detail=Gap(component, start, end, None, operator, area))
        for first, stop, rate in operator.timeline(component, group or ANY_GROUP, area).over(start, end):
            if rate is None and request.estimated_rates:
                days = first, stop
                rate = estimated_rates.of_operator(catalog.law, operator, area, group or ANY_GROUP, component, days)
            pieces.append((first, stop, rate))
    return _overlaid(pieces, request, component) if request.dated_rates else pieces


def estimated_gaps(request: Request, catalog: Catalog, spans: Sequence[Span], lines: Sequence[Line]) -> list[Gap]:
    """Of the operator's rates that were estimated, where its area and the group are known."""
    operator, area = operator_of(request.distribution, catalog, any_area=True)
    if operator is None or (operator.areas and not area):
        return []
    return [
        Gap(rate.component, rate.start, rate.end, span.placement.operator_group, operator, area)
        for line in lines
        for rate in line.rates
        for span in spans
        if line.kind in DISTRIBUTION_KINDS
        and rate.evidence == "estimated"
        and span.placement.operator_group
        and span.start <= rate.start < span.end
    ]


def seller_gap(span: Span, component: str, start: date, end: date) -> Problem:
    group = span.placement.group.name
    text = Msg("{tariff}: the {what} of group {group} is not known for {first} – {last}. Give it as your own rate.")
    figures = {"what": COMPONENT_NAMES[component], "group": group, "first": start, "last": end - DAY}
    field = "own_rates.subscription" if component == "subscription" else "own_rates.price"
    return Problem(field, text(tariff=span.tariff.title, **figures), True, Gap(component, start, end, group))


def operator_gap(request: Request, catalog: Catalog, span: Span, component: str, start: date, end: date) -> Problem:
    operator, area = operator_of(request.distribution, catalog, any_area=True)
    gap, what = Gap(component, start, end, span.placement.operator_group, operator, area), COMPONENT_NAMES[component]
    if operator is None:
        return Problem(f"distribution.{component}", Msg("Give the {what} from an invoice.", what=what), True, gap)
    text = Msg("{operator}: the {what} of group {group} is not known for {first} – {last}. Give it from an invoice.")
    figures = {
        "operator": operator.name_in(area),
        "what": what,
        "group": gap.group or ANY_GROUP,
        "first": start,
        "last": end - DAY,
    }
    return Problem(f"distribution.{component}", text(**figures), True, gap)
