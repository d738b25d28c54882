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
from gasdesk.invoices.items import Item
from gasdesk.invoices.printed import PrintedInvoice

C = TypeVar("C", bound=Company)
Piece = tuple[date, date, Rate | None]
_LEGAL_FORM = re.compile(r"\W(sp\b|spolka\b|s\. ?a\b|sa\b).*")


class Parties(NamedTuple):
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
        """The name that the catalog has the line's rate under."""
        if item.kind in DISTRIBUTION_KINDS:
            return (
                (item.group and self.operator_group and groups.operators_name(item.group))
                or self.operator_group
                or ANY_GROUP
            )
        if self.group is None or self.group.name == ANY_GROUP:
            return ANY_GROUP
        return item.group or self.group.name

    def rates(self, catalog: Catalog, item: Item, component: str, start: date, end: date) -> list[Piece]:
        """What that catalog knows. It may be another than the one that the parties were found in."""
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
    """By any name that it trades under, with or without its legal form. A longer name may run on."""
    words = bare_name(name)
    matches = [
        (len(alias), company)
        for company in companies
        for alias in map(bare_name, company.names)
        if alias and (alias == words or (len("".join(alias)) > 4 and words[: len(alias)] == alias))
    ]
    return max(matches, key=lambda match: match[0])[1] if matches else None


def _named(among: Sequence[Group], name: str | None) -> Group | None:
    """`W-5.1` is our W-5."""
    names = [squash(name or ""), squash(re.sub(r"(?<=-[045])\.\d$", "", name or ""))]
    return next((group for wanted in names for group in among if wanted and squash(group.name) == wanted), None)


def _operator(invoice: PrintedInvoice, catalog: Catalog, group: Group | None) -> tuple[Operator | None, str | None]:
    """The one with that tariff area; or else one under the seller's name, which runs its own network."""
    if invoice.area and (group or not invoice.operator_group):
        for operator in catalog.operators.values():
            if invoice.area.upper() in operator.areas:
                return operator, invoice.area.upper()
        known = [code for operator in catalog.operators.values() for code in operator.areas]
        raise refusal("area", NOT_AMONG(text=excerpt(invoice.area), known=known))
    return company_named(invoice.seller, (o for o in catalog.operators.values() if not o.areas)), None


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
    kwh = sum((item.quantity or Decimal(0) for item in items if item.kind == "fuel"), Decimal(0))
    yearly = rounding.share(kwh / factor, YEAR_DAYS, (invoice.last - invoice.start).days + 1)
    with suppress(Refused):
        return groups.place(customer, catalog, tariff, None, yearly, factor).group
    return None


def parties_of(invoice: PrintedInvoice, items: Sequence[Item], catalog: Catalog) -> Parties:
    law, seller = catalog.law, company_named(invoice.seller, catalog.sellers.values())
    theirs = _named(law.operator_groups, groups.operators_name(invoice.operator_group or invoice.group or ""))
    ours = _named(seller.nearest(invoice.last).groups, invoice.group) if seller else None
    factor = next((item.factor for item in items if item.factor), None)
    by_factor = (
        gas for gas in law.gases if not factor or factor_range(law, gas)[0] <= factor <= factor_range(law, gas)[1]
    )
    gas = ours.gas if ours else theirs.gas if theirs else next(by_factor, "E")
    theirs = theirs if theirs and theirs.gas == gas else None
    by_capacity = next((item for item in items if item.component == "capacity_rate"), None)
    capacity = by_capacity and rounding.whole(
        (by_capacity.quantity or 0) / Decimal(gas_hours(by_capacity.start, by_capacity.end))
    )
    group = ours
    if seller and not ours:
        customer = Request.model_construct(gas=gas, operator_group=theirs and theirs.name, capacity_kwh_h=capacity)
        group = _assumed_group(invoice, items, catalog, seller, customer)
    assumed = group is not None and ours is None and group.by_volume
    operator, area = _operator(invoice, catalog, theirs)
    if area and not theirs:
        operator, area = _operator(invoice.but(area=None), catalog, None)
    return Parties(seller, group, assumed, operator, area, theirs.name if theirs else None, gas, capacity or None)
