"""Which tariff and which group hold on each day of a period, and which months it pays for."""

from datetime import date
from typing import NamedTuple

from gasdesk.base.days import DAY, add_months, months_between, next_month_start
from gasdesk.base.problems import Problem, Refused, refusal
from gasdesk.base.words import Msg, Words
from gasdesk.billing.groups import Placement
from gasdesk.billing.request import GroupChange, Request
from gasdesk.billing.terms import Terms
from gasdesk.catalog.model import Catalog, Seller, Tariff, open_groups
from gasdesk.catalog.schema import FORMAT, TariffFile

FIRST_READING_WITHIN = 31 * DAY

Cover = tuple[date, date, Tariff]


class Span(NamedTuple):
    start: date
    end: date
    tariff: Tariff
    placement: Placement


class Uncovered(NamedTuple):
    seller: Seller
    start: date
    end: date


def _own_rates_only() -> Tariff:
    file = TariffFile.model_construct(
        format=FORMAT,
        id="",
        company="",
        company_name="",
        name=Words("", ""),
        start=date.min,
        last=date.max - DAY,
        groups=open_groups(),
    )
    return Tariff(file, own=True, rates=[])


NO_TARIFF = _own_rates_only()
"""Stands in when the user gives both rates and no seller."""


def chosen(terms: Terms, catalog: Catalog) -> Seller | Tariff:
    """The seller whose tariffs the dates pick from, or the one tariff that is pinned."""
    if terms.tariff:
        tariff = catalog.seller_tariff(terms.tariff)
        if terms.seller and catalog.seller(terms.seller).id != tariff.file.company:
            raise refusal("tariff", Msg("This tariff is another seller's. Give the seller or the tariff, not both."))
        return tariff
    if terms.seller:
        return catalog.seller(terms.seller)
    own = terms.own_rates
    if own and own.price is not None and (own.subscription is not None or terms.prepaid):
        return NO_TARIFF
    raise refusal("seller", Msg("Choose a seller, or give your own price and subscription."), missing=True)


def tariff_near(source: Seller | Tariff, day: date) -> Tariff:
    return source if isinstance(source, Tariff) else source.nearest(day)


def covers(
    source: Seller | Tariff, start: date, end: date, *, beyond: bool = False, as_on: date | None = None
) -> list[Cover]:
    """With `beyond`, days that no tariff holds take the groups and rules of the nearest, though not its rates."""
    if isinstance(source, Tariff):
        return [(start, end, source)]
    if as_on:
        return [(start, end, covers(source, as_on, as_on + DAY, beyond=beyond)[0][2])]
    found, problems = [], []
    for first, stop, tariff in source.timeline.over(start, end):
        if tariff or beyond:
            found.append((first, stop, tariff or source.nearest(first)))
            continue
        text = Msg(
            "No tariff of {seller} is known for {first} – {last}. Change the dates, add that tariff, "
            "or pin a known one as a what-if.",
            seller=source.name,
            first=first,
            last=stop - DAY,
        )
        problems.append(Problem("seller", text, detail=Uncovered(source, first, stop)))
    if problems:
        raise Refused(*problems)
    return found


def moved_into(tariff: Tariff, start: date, end: date) -> tuple[date, date]:
    """The period moved by whole years if that fits the tariff, or else by days; cut short if it is too long."""
    for year in range(tariff.file.last.year, tariff.start.year - 1, -1):
        first, stop = (add_months(day, 12 * (year - start.year)) for day in (start, end))
        if tariff.start <= first < stop <= tariff.end:
            return first, stop
    first = max(min(start, tariff.end - (end - start)), tariff.start)
    return first, min(first + (end - start), tariff.end)


def _change_by(request: Request, day: date) -> GroupChange | None:
    return max((c for c in request.group_changes if c.start <= day), key=lambda change: change.start, default=None)


def group_on(request: Request, day: date) -> str | None:
    """The group that the user states for that day."""
    return change.group if request.group_changes and (change := _change_by(request, day)) else request.group


def with_operator_group_on(request: Request, day: date) -> Request:
    change = _change_by(request, day) if request.group_changes else None
    return request.but(operator_group=change.operator_group) if change and change.operator_group else request


def cut_at_group_changes(request: Request, parts: list[Cover]) -> list[Cover]:
    cut = []
    for start, end, tariff in parts:
        for day in sorted({change.start for change in request.group_changes if start < change.start < end}):
            cut.append((start, day, tariff))
            start = day
        cut.append((start, end, tariff))
    return cut


def contracts_first_day(request: Request, start: date) -> date:
    """The first reading may come some days after the contract begins."""
    began = request.contract_from
    return began if began and start - FIRST_READING_WITHIN <= began < start else start


def charged_months(request: Request, start: date, end: date) -> tuple[date, date]:
    """The whole months that a bill pays for: those whose first day it holds, and a contract's first."""
    if request.contract_start and not request.month_paid:
        return contracts_first_day(request, start).replace(day=1), next_month_start(end)
    return next_month_start(start), next_month_start(end)


def charged_days(request: Request, start: date, end: date) -> tuple[date, date]:
    """The same for the fixed distribution fee, which a contract's first and last month pay by days.

    They are in reverse where an earlier bill has charged days beyond the contract's end.
    """
    starts_by_days = request.contract_start and not request.fixed_fee_paid
    first = contracts_first_day(request, start) if starts_by_days else next_month_start(start)
    stop = end if request.contract_end else next_month_start(end)
    return first, stop


def month_count(request: Request, start: date, end: date) -> int:
    return int(months_between(*charged_months(request, start, end)))
