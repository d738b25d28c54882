"""An invoice checked line by line."""

import re
from collections.abc import Mapping

from gasdesk.base.words import Msg, Text
from gasdesk.catalog.model import Catalog
from gasdesk.invoices.audit import Audit
from gasdesk.invoices.coverage import check_days, check_groups
from gasdesk.invoices.items import items_of
from gasdesk.invoices.months_check import check_months
from gasdesk.invoices.parties import parties_of
from gasdesk.invoices.printed import PrintedInvoice
from gasdesk.invoices.rate_check import check_rates
from gasdesk.invoices.sizes import check_sizes
from gasdesk.invoices.sums import check_sums
from gasdesk.invoices.vat_check import check_vat
from gasdesk.invoices.volume_check import check_volume

_GROUP_AND_AREA = re.compile(r"(.+?)(?:\s*_\s*(.+)|(?<=[\dTt])\s+([A-Za-z]{2}))")


def with_area_apart(invoice: PrintedInvoice) -> PrintedInvoice:
    """Divide a group that is typed as it is printed, `W-3.6_PO` or `W-3.6 PO`, into the group and its tariff area."""
    for key in ("operator_group", "group"):
        group_and_area = _GROUP_AND_AREA.fullmatch(getattr(invoice, key) or "")
        if group_and_area:
            name, area = group_and_area[1], group_and_area[2] or group_and_area[3]
            invoice = invoice.but(**{key: name, "area": invoice.area or area.upper()})
    return invoice


def check_lines(
    invoice: PrintedInvoice,
    catalog: Catalog,
    *,
    own_contract: bool = False,
    confirmed: bool = False,
    readers_doubts: Mapping[str, Text] | None = None,
) -> Audit:
    """Check an invoice.

    `own_contract` is the user's word that the rates which differ from ours are her contract's, and `confirmed` that
    the figures in doubt are as printed.
    """
    invoice = with_area_apart(invoice)
    items = items_of(invoice, catalog.law)
    parties = parties_of(invoice, items, catalog)
    audit = Audit(invoice, parties, catalog.law, items, items, confirmed, doubts=dict(readers_doubts or {}))
    if not items:
        return audit
    check_sizes(audit)
    check_sums(audit)
    check_days(audit)
    check_groups(audit)
    check_volume(audit)
    check_months(audit)
    check_rates(audit, catalog.published, own_contract=own_contract)
    check_vat(audit)
    _say_what_was_assumed(audit)
    _say_what_is_not_checked(audit)
    return audit


def _say_what_was_assumed(audit: Audit) -> None:
    invoice, parties = audit.invoice, audit.parties
    if not invoice.seller:
        audit.doubts["seller"] = Msg("The seller is not named, so its rates cannot be checked or kept.")
    if parties.group_assumed and parties.group:
        text = Msg("None of this seller's groups is named; {group} is assumed.")
        audit.doubts["group"] = text(group=parties.group.name)
    if invoice.prices_are == "gross":
        audit.remarks.append(Msg("Its prices include VAT. The net ones here are worked back from them."))
    if not all(item.dated for item in audit.printed):
        text = Msg("The invoice does not date its change of price. The day is inferred from the quantities.")
        audit.remarks.append(text)
    if any(meter.estimated for meter in invoice.meters):
        audit.remarks.append(Msg("A reading is an estimate, so the use is estimated."))


def _say_what_is_not_checked(audit: Audit) -> None:
    invoice = audit.invoice
    if invoice.deducted:
        text = Msg("Whether the forecasts that it deducts, {deducted:zl}, are those that you were sent.")
        audit.unverified.append(text(deducted=invoice.deducted))
    if invoice.due is not None and invoice.due != audit.gross - (invoice.deducted or 0):
        text = Msg("The amount due, {due:zl}, differs from the total by earlier payments, arrears or interest.")
        audit.unverified.append(text(due=invoice.due))
    if invoice.is_forecast:
        audit.unverified.append(Msg("The use, which is the seller's guess. The next settlement puts it right."))
    else:
        text = Msg("Whether the readings are those on your meter, and the factor and the group the right ones.")
        audit.unverified.append(text)
