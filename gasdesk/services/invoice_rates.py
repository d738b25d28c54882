"""Keeping the rates that an invoice taught us."""

from gasdesk.base.jsontext import JsonObject
from gasdesk.base.words import Msg, Words, speaking
from gasdesk.catalog import drafts
from gasdesk.catalog.model import ANY_GROUP, Catalog, Company
from gasdesk.catalog.schema import FORMAT, OPERATOR_UNITS
from gasdesk.invoices.audit import Audit
from gasdesk.invoices.printed import PrintedInvoice
from gasdesk.services.invoice_checks import Checked
from gasdesk.services.workspace import Workspace


def _in_both(text: Msg) -> Words:
    said = []
    for code in Words._fields:
        with speaking(code):
            said.append(str(text))
    return Words(*said)


def _source(invoice: PrintedInvoice) -> Words:
    if invoice.number:
        return _in_both(Msg("your invoice no. {number}", number=invoice.number[:100]))
    return _in_both(Msg("your invoice for {first} – {last}", first=invoice.start, last=invoice.last))


def _blank(catalog: Catalog, company: Company | None, name: str, kind: str) -> JsonObject:
    """The one file that a company has for this."""
    kept = [tariff.id for tariff in company.tariffs if tariff.file.from_invoices] if company else []
    taken = {*catalog.tariffs, *catalog.own_files, *catalog.sellers, *catalog.operators}
    key = kept[0] if kept else drafts.free_id(f"{company.id if company else name[:40]} invoices", taken)
    return {
        "format": FORMAT,
        "id": key,
        "kind": kind,
        "from_invoices": True,
        "company": company.id if company else key,
        "company_name": company.name if company else name,
        "name": _in_both(
            Msg("Distribution rates from your invoices") if kind == "operator" else Msg("Rates from your invoices")
        ),
    }


def _sellers_file(catalog: Catalog, audit: Audit) -> JsonObject:
    seller = audit.parties.seller
    blank = _blank(catalog, seller, audit.invoice.seller, "tariff")
    if seller and seller.published:
        nearest = min(seller.published, key=lambda tariff: abs(tariff.end - audit.invoice.last))
        return blank | {"based_on": nearest.id}
    return blank | {"groups": [{"name": ANY_GROUP, "gas": audit.parties.gas, "capacity": "any"}]}


def keep_rates(workspace: Workspace, checked: Checked) -> int:
    """Gives how many were stored."""
    audit, source = checked.audit, _source(checked.audit.invoice)
    if of_seller := [rate for rate in checked.new_rates if rate.component not in OPERATOR_UNITS]:
        workspace.own.keep(_sellers_file(workspace.catalog, audit), of_seller, source)
    if of_operator := [rate for rate in checked.new_rates if rate.component in OPERATOR_UNITS]:
        blank = _blank(workspace.catalog, audit.parties.operator, audit.invoice.seller, "operator")
        workspace.own.keep(blank, of_operator, source)
    return len(checked.new_rates)
