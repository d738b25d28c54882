"""The rates that an invoice can teach us."""

from collections.abc import Iterator
from decimal import Decimal

from gasdesk.billing.lines import DISTRIBUTION_KINDS
from gasdesk.catalog.model import ANY_GROUP, Catalog
from gasdesk.catalog.rates import Rate
from gasdesk.invoices.audit import Audit
from gasdesk.invoices.rebilling import usable


def new_rates(audit: Audit, catalog: Catalog, known: Catalog, *, own_contract: bool) -> Iterator[Rate]:
    """Those of proved lines, for the line's days on which we have none. One that differs from ours needs
    `own_contract`, and never replaces a primary one. `known` is the catalog without any invoice's rates."""
    parties = audit.parties
    faulted = {at for finding in audit.findings if finding.code in ("excise", "rate") for at in finding.lines}
    items = list(filter(usable, audit.printed)) if audit.adds_up else []
    if not own_contract:
        items = [item for item in items if item.kind != "trade_fee" or item.place not in audit.differing]
    if not audit.of_kind("subscription"):  # a trade fee in its place says that there is none
        items += [x._replace(kind="subscription", price=Decimal(0)) for x in items if x.kind == "trade_fee"]
    for item in items:
        component, of_operator = str(item.component), item.kind in DISTRIBUTION_KINDS
        named = parties.area if of_operator and parties.area else audit.invoice.seller
        unsure = f"lines[{item.place}].price" in audit.doubts or (parties.group_assumed and not of_operator)
        if unsure or item.place in faulted or not named or not item.quantity:
            continue
        group = parties.group_of(item)
        for start, end, ours in parties.rates(known, item, component, item.start, item.end):
            if ours and not (own_contract and item.place in audit.differing and ours.evidence != "primary"):
                continue
            if any(
                not now or now.value != item.rate for _, _, now in parties.rates(catalog, item, component, start, end)
            ):
                groups, area = "*" if group == ANY_GROUP else group, parties.area if of_operator else None
                yield Rate(component, item.rate, start=start, end=end, groups=groups, area=area)
