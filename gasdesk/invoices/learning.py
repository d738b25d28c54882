"""The rates that an invoice can teach us, and the files that collect them."""

from collections.abc import Iterator
from decimal import Decimal

from gasdesk.base.jsontext import JsonObject
from gasdesk.base.words import Msg, Text
from gasdesk.billing.lines import DISTRIBUTION_KINDS
from gasdesk.catalog.invoice_rates import blank_file
from gasdesk.catalog.model import ANY_GROUP, Catalog
from gasdesk.catalog.rates import Rate
from gasdesk.invoices.audit import Audit
from gasdesk.invoices.items import Item
from gasdesk.invoices.printed import PrintedInvoice
from gasdesk.invoices.sizes import has_a_possible_rate


def new_rates(audit: Audit, catalog: Catalog, *, own_contract: bool) -> Iterator[Rate]:
    """Give the rates of the proved lines, for those of their days on which the catalog has none.

    With `own_contract`, a rate that differs from ours is given too, unless ours is primary.
    """
    parties = audit.parties
    for item in _lines_to_learn_from(audit, own_contract=own_contract):
        component = str(item.component)
        may_replace = own_contract and item.place in audit.differing
        for start, end, published in parties.rates(catalog.published, item, component, item.start, item.end):
            if published and (not may_replace or published.evidence == "primary"):
                continue
            billed_now = [rate for _, _, rate in parties.rates(catalog, item, component, start, end)]
            if all(rate and rate.value == item.rate for rate in billed_now):
                continue
            group = parties.group_of(item)
            area = parties.area if item.kind in DISTRIBUTION_KINDS else None
            yield Rate(
                component, item.rate, start=start, end=end, groups="*" if group == ANY_GROUP else group, area=area
            )


def _lines_to_learn_from(audit: Audit, *, own_contract: bool) -> list[Item]:
    items = [item for item in proved_lines(audit) if _is_known_whose(audit, item)]
    if not own_contract:  # A trade fee that the tariff lacks is an offer's, and not the tariff's.
        items = [item for item in items if item.kind != "trade_fee" or item.place not in audit.differing]
    if not audit.of_kind("subscription"):  # A trade fee in its place says that there is none.
        items += [item._replace(kind="subscription", price=Decimal(0)) for item in items if item.kind == "trade_fee"]
    return items


def proved_lines(audit: Audit) -> list[Item]:
    """List the lines whose rate was surely read right, and has no finding against it.

    A forecast has none, since its rates may change before its days come.
    """
    if not audit.adds_up or audit.invoice.is_forecast:
        return []
    with_a_rate = [item for item in audit.printed if has_a_possible_rate(item) and item.quantity]
    undoubted = [item for item in with_a_rate if f"lines[{item.place}].price" not in audit.doubts]
    return [item for item in undoubted if item.place not in audit.faulted_rates]


def _is_known_whose(audit: Audit, item: Item) -> bool:
    """A rate is kept under a company and a group, so the invoice must name both."""
    if item.kind in DISTRIBUTION_KINDS:
        return bool(audit.parties.area or audit.invoice.seller)
    return bool(audit.invoice.seller) and not audit.parties.group_assumed


def source_of_rates(invoice: PrintedInvoice) -> Text:
    """Name the invoice, as the source of a rate."""
    if invoice.number:
        return Msg("your invoice no. {number}", number=invoice.number[:100])
    return Msg("your invoice for {first} – {last}", first=invoice.start, last=invoice.last)


def sellers_file(catalog: Catalog, audit: Audit) -> JsonObject:
    """Return the head of the file for the seller's rates. It takes its groups from the nearest published tariff."""
    seller = audit.parties.seller
    blank = blank_file(catalog, seller, audit.invoice.seller, "tariff")
    if seller and seller.published:
        nearest = min(seller.published, key=lambda tariff: abs(tariff.end - audit.invoice.last))
        return blank | {"based_on": nearest.id}
    return blank | {"groups": [{"name": ANY_GROUP, "gas": audit.parties.gas, "capacity": "any"}]}


def operators_file(catalog: Catalog, audit: Audit) -> JsonObject:
    """Return the head of the file for the operator's rates."""
    return blank_file(catalog, audit.parties.operator, audit.invoice.seller, "operator")
