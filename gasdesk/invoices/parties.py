"""Who an invoice is from, in the catalog's terms: its seller, its operator, and the customer's groups."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from datetime import date
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple, TypeVar

from gasdesk.base import rounding
from gasdesk.base.days import gas_hours
from gasdesk.base.problems import NOT_AMONG, Refused, excerpt, refusal
from gasdesk.base.words import fold, squash
from gasdesk.billing import groups
from gasdesk.billing.conversion import factor_range
from gasdesk.billing.lines import DISTRIBUTION_KINDS
from gasdesk.billing.request import Request
from gasdesk.billing.seasons import YEAR_DAYS
from gasdesk.catalog.model import ANY_GROUP, Catalog, Company, Operator, Seller
from gasdesk.catalog.rates import Rate
from gasdesk.catalog.schema import Group
from gasdesk.invoices.items import Item, quantity_of
from gasdesk.invoices.printed import PrintedInvoice

C = TypeVar("C", bound=Company)
Piece = tuple[date, date, Rate | None]
SHORTEST_OPEN_NAME = 5
"""A shorter name, such as ONE, could begin any other."""
_LEGAL_FORM = re.compile(r"\W(sp\b|spolka\b|s\. ?a\b|sa\b).*")


class Parties(NamedTuple):
    """Each is None where the invoice names none that we know."""

    seller: Seller | None
    group: Group | None
    group_assumed: bool
    """The invoice names no group of this seller's."""
    operator: Operator | None
    area: str | None
    operator_group: str | None
    gas: str
    capacity: Decimal | None

    def group_of(self, item: Item) -> str:
        """Return the name that the catalog has the line's rate under."""
        if item.kind in DISTRIBUTION_KINDS:
            if self.operator_group is None:
                return ANY_GROUP
            return groups.operators_name(item.group) if item.group else self.operator_group
        if self.group is None or self.group.name == ANY_GROUP:
            return ANY_GROUP
        return item.group or self.group.name

    def rates(self, catalog: Catalog, item: Item, component: str, start: date, end: date) -> list[Piece]:
        """Return what that catalog knows of a line's rate. The parties may have been found in another."""
        if item.kind in DISTRIBUTION_KINDS:
            if self.operator and (operator := catalog.operators.get(self.operator.id)):
                return operator.timeline(component, self.group_of(item), self.area).over(start, end)
        elif self.seller and (seller := catalog.sellers.get(self.seller.id)):
            return seller.rates(component, self.group_of(item), self.operator_group).over(start, end)
        return [(start, end, None)]


@lru_cache(maxsize=256)
def bare_name(name: str) -> tuple[str, ...]:
    """Return a company's folded words, without its legal form."""
    return tuple(re.findall(r"\w+", _LEGAL_FORM.sub("", fold(name))))


def company_named(name: str, companies: Iterable[C]) -> C | None:
    """Find a company by any name that it trades under, with or without its legal form. A longer name may run on."""
    words = bare_name(name)
    matches = []
    for company in companies:
        for alias in filter(None, map(bare_name, company.names)):
            may_run_on = len("".join(alias)) >= SHORTEST_OPEN_NAME
            if alias == words or (may_run_on and words[: len(alias)] == alias):
                matches.append((len(alias), company))
    return max(matches, key=lambda match: match[0])[1] if matches else None


def _named(among: Sequence[Group], name: str | None) -> Group | None:
    """`W-5.1` is our W-5."""
    names = [squash(name or ""), squash(re.sub(r"(?<=-[045])\.\d$", "", name or ""))]
    return next((group for wanted in names for group in among if wanted and squash(group.name) == wanted), None)


def _operator(invoice: PrintedInvoice, catalog: Catalog, group: str | None) -> tuple[Operator | None, str | None]:
    """The one with that tariff area, if we know the group. Or else the seller itself, if it runs its own network."""
    if invoice.area and (group or not invoice.operator_group):
        area, operators = invoice.area.upper(), catalog.operators.values()
        operator = next((operator for operator in operators if area in operator.areas), None)
        if operator is None:
            known = [code for operator in operators for code in operator.areas]
            raise refusal("area", NOT_AMONG(text=excerpt(invoice.area), known=known))
        if group:
            return operator, area
    without_areas = [operator for operator in catalog.operators.values() if not operator.areas]
    return company_named(invoice.seller, without_areas), None


def _assumed_group(
    invoice: PrintedInvoice, items: Sequence[Item], catalog: Catalog, seller: Seller, customer: Request
) -> Group | None:
    """The one with the invoice's subscription, or else the one that the use points to."""
    tariff, law = seller.nearest(invoice.last), catalog.law
    for item in items:
        for group in tariff.groups if item.component == "subscription" else ():
            rate = seller.rates("subscription", group.name, customer.operator_group).on(max(item.start, invoice.start))
            if rate and rate.value == item.rate and group.gas == customer.gas:
                return group
    factor = invoice.factor or law.gases["E"].typical_factor or Decimal(1)
    kwh = quantity_of(item for item in items if item.kind == "fuel")
    yearly = rounding.share(kwh / factor, YEAR_DAYS, (invoice.last - invoice.start).days + 1)
    with suppress(Refused):
        return groups.place(customer, catalog, tariff, None, yearly, factor).group
    return None


def _gas_by_factor(items: Sequence[Item], catalog: Catalog) -> str:
    factor = next((item.factor for item in items if item.factor), None)
    for gas in catalog.law.gases:
        lowest, highest = factor_range(catalog.law, gas)
        if factor is None or lowest <= factor <= highest:
            return gas
    return "E"


def _capacity(items: Sequence[Item]) -> Decimal | None:
    """A line by capacity counts kWh/h times hours."""
    for item in items:
        if item.component == "capacity_rate" and item.quantity:
            return rounding.whole(item.quantity / Decimal(gas_hours(item.start, item.end))) or None
    return None


def parties_of(invoice: PrintedInvoice, items: Sequence[Item], catalog: Catalog) -> Parties:
    """Find the companies and the groups that the invoice names. A seller's group that it does not name is assumed."""
    seller = company_named(invoice.seller, catalog.sellers.values())
    named_group = _named(seller.nearest(invoice.last).groups, invoice.group) if seller else None
    operators_name = groups.operators_name(invoice.operator_group or invoice.group or "")
    operators_group = _named(catalog.law.operator_groups, operators_name)

    known_group = named_group or operators_group
    gas = known_group.gas if known_group else _gas_by_factor(items, catalog)
    operator_group = operators_group.name if operators_group and operators_group.gas == gas else None
    capacity = _capacity(items)

    group = named_group
    if seller and named_group is None:
        customer = Request.model_construct(gas=gas, operator_group=operator_group, capacity_kwh_h=capacity)
        group = _assumed_group(invoice, items, catalog, seller, customer)
    is_assumed = named_group is None and group is not None and group.by_volume
    operator, area = _operator(invoice, catalog, operator_group)
    return Parties(seller, group, is_assumed, operator, area, operator_group, gas, capacity)
