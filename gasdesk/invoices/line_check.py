"""An invoice checked line by line."""

import re

from gasdesk.base.words import Msg
from gasdesk.billing.lines import BY_KWH
from gasdesk.catalog.model import Catalog
from gasdesk.invoices.audit import Audit
from gasdesk.invoices.items import items_of
from gasdesk.invoices.parties import parties_of
from gasdesk.invoices.printed import PrintedInvoice
from gasdesk.invoices.quantities import check_months, check_volume
from gasdesk.invoices.rate_check import check_rates, check_vat
from gasdesk.invoices.sums import check_sums

_GROUP_AND_AREA = re.compile(r"(.+?)(?:\s*_\s*(.+)|(?<=[\dTt])\s+([A-Za-z]{2}))")


def with_area_apart(invoice: PrintedInvoice) -> PrintedInvoice:
    """Divide a group that is typed as it is printed, `W-3.6_PO` or `W-3.6 PO`, into the group and its tariff area."""
    for key in ("operator_group", "group"):
        group_and_area = _GROUP_AND_AREA.fullmatch(getattr(invoice, key) or "")
        if group_and_area:
            name, area = group_and_area[1], group_and_area[2] or group_and_area[3]
            invoice = invoice.but(**{key: name, "area": invoice.area or area.upper()})
    return invoice


def check_lines(invoice: PrintedInvoice, catalog: Catalog, *, own_contract: bool = False) -> Audit:
    """Check an invoice. `own_contract` is the user's word that the rates which differ from ours are her contract's."""
    invoice = with_area_apart(invoice)
    items = items_of(invoice, catalog.law)
    audit = Audit(invoice, parties_of(invoice, items, catalog), catalog.law, items, items)
    if not items:
        return audit
    check_sums(audit)
    check_volume(audit)
    check_months(audit)
    check_rates(audit, catalog.published, own_contract=own_contract)
    check_vat(audit)
    _say_what_is_not_checked(audit)
    return audit


def _say_what_is_not_checked(audit: Audit) -> None:
    invoice, parties = audit.invoice, audit.parties
    by_kwh = [item for item in audit.printed if item.kind in BY_KWH and item.component]
    if by_kwh and (min(item.start for item in by_kwh), max(item.end for item in by_kwh)) != audit.days:
        audit.doubts["to"] = Msg("The lines for gas do not cover the same days as the period.")
    if not invoice.seller:
        audit.doubts["seller"] = Msg("The seller is not named, so its rates cannot be checked or kept.")
    if parties.group_assumed and parties.group:
        audit.doubts["group"] = Msg(
            "None of this seller's groups is named; {group} is assumed.", group=parties.group.name
        )
    if not all(item.dated for item in audit.printed):
        audit.remarks.append(
            Msg("The invoice does not date its change of price. The day is inferred from the quantities.")
        )
    if any(meter.estimated for meter in invoice.meters):
        audit.remarks.append(Msg("A reading is an estimate, so the use is estimated."))
    if invoice.due is not None and invoice.due != audit.gross:
        text = Msg("The amount due, {due:zl}, differs from the total by earlier payments, arrears or interest.")
        audit.unverified.append(text(due=invoice.due))
    audit.unverified.append(
        Msg("Whether the readings are those on your meter, and the factor and the group the right ones.")
    )
