"""The register of sales, and its lines for an invoicing program: as JSON, as sheets and as a document."""

from collections.abc import Iterable, Iterator, Mapping
from decimal import Decimal

from gasdesk.accounts.doubts import warnings_text
from gasdesk.accounts.figures import Charge
from gasdesk.accounts.register import Register, Sale
from gasdesk.base.jsontext import JsonObject
from gasdesk.base.words import Joined, Msg, Text, days, money, tr
from gasdesk.billing.names import KIND_NAMES
from gasdesk.report.bill import vat_table
from gasdesk.report.books import LABELS, Sheet, sheet, table_of
from gasdesk.report.document import Block, Document, Table, Total

EXCISE_NAMES = {False: Msg("exempt"), True: Msg("with excise")}
SALE_KEYS = (
    *("number", "corrects", "issued", "pay_by", "point", "customer", "tax_id", "from", "to", "m3", "kwh"),
    *("net", "vat", "gross", "rebates", "written_off", "vat_rates", "text"),
)
LINE_KEYS = (*SALE_KEYS[:9], "name", "quantity", "unit", "price", "vat_rate", "net", "text")
_VAT_KEYS = ("vat_rate", "net", "vat", "gross")


def _vat_data(rows: Iterable[tuple[Decimal, Decimal, Decimal]]) -> list[JsonObject]:
    return [dict(zip(_VAT_KEYS, (percent, net, vat, net + vat), strict=True)) for percent, net, vat in rows]


_FULL_KEYS = ("printed_number", "corrects_printed_number", "corrects_issued", "withdrawn_on")
_FULL_LINE_KEYS = (*_FULL_KEYS[:-1], "address", "group", "excise", "rebates", "document_vat", "document_gross")
"""The columns that released tables gain with `--full`. Each table then ends with the real invoice's number."""
_OF_THE_DOCUMENT = ("rebates", "document_vat", "document_gross")
"""They stand on a document's first line alone, so that their columns add up."""


def sale_data(sale: Sale) -> JsonObject:
    totals, corrected = sale.totals, sale.corrects
    return {
        "number": sale.number,
        "printed_number": sale.label,
        "corrects": corrected.number if corrected else None,
        "corrects_printed_number": corrected.label if corrected else None,
        "corrects_issued": corrected.issued if corrected else None,
        "issued": sale.issued,
        "pay_by": sale.pay_by,
        "point": sale.point,
        "customer": sale.customer,
        "tax_id": sale.tax_id,
        "from": sale.first,
        "to": sale.last,
        "m3": int(sale.m3),
        "kwh": int(sale.kwh),
        "net": totals.net,
        "vat": totals.vat,
        "gross": totals.gross,
        "rebates": sale.rebates,
        "written_off": sale.written_off,
        "vat_rates": ", ".join(f"{rate.percent}%" for rate in totals.rows),
        "text": str(Joined(_withdrawn_text(sale), warnings_text(sale.notices))),
        "vat_by_rate": _vat_data(totals.rows),
        "withdrawn": sale.withdrawn_on is not None,
        "withdrawn_on": sale.withdrawn_on,
        "address": sale.address,
        "group": sale.sold[-1].group if sale.sold else "",
        "excise": bool(sale.sold) and sale.sold[-1].excise,
        "invoice_number": sale.invoice_number,
    }


def _withdrawn_text(sale: Sale) -> Text:
    return Msg("Withdrawn on {day}.", day=sale.withdrawn_on) if sale.withdrawn_on else ""


def _unit_and_price(line: Charge) -> tuple[str, Decimal]:
    """Prices are in złoty, as an invoicing program wants them."""
    if line.kind in ("fuel", "distribution_variable"):
        return "kWh", line.rate.scaleb(-2)
    if line.kind == "distribution_fixed" and abs(line.quantity * line.rate - line.net) > 1:
        return "kWh/h × h", line.rate.scaleb(-2)
    is_monthly = line.kind in ("subscription", "trade_fee", "distribution_fixed")
    return tr("mo.") if is_monthly else tr("pc."), line.rate


def _line_data(sale: Sale, *, full: bool) -> Iterator[JsonObject]:
    head = sale_data(sale)
    head |= {"document_vat": sale.totals.vat, "document_gross": sale.totals.gross}
    head["excise"] = str(EXCISE_NAMES[head["excise"]])
    for line in sale.lines:
        unit, price = _unit_and_price(line)
        yield head | {
            "name": line.name or str(KIND_NAMES.get(line.kind) or LABELS[line.kind]),
            "from": line.first,
            "to": line.last,
            "quantity": line.quantity,
            "unit": unit,
            "price": price,
            "vat_rate": line.vat_rate,
            "net": line.net,
        }
        head = head | dict.fromkeys(_OF_THE_DOCUMENT)
    if full and sale.rebates and not sale.lines:  # A correction may give a rebate and nothing else.
        yield head | dict.fromkeys(("quantity", "unit", "price", "vat_rate")) | {"name": tr("Rebates")}


def register_data(register: Register) -> JsonObject:
    rows, net, vat, gross = register.totals
    documents = list(map(sale_data, register.sales))
    return {"documents": documents, "vat_by_rate": _vat_data(rows), "net": net, "vat": vat, "gross": gross}


def lines_sheet(register: Register, *, full: bool) -> Sheet:
    """With the last column filled in, a `full` table imports back."""
    keys = (*LINE_KEYS, *_FULL_LINE_KEYS, "invoice_number") if full else LINE_KEYS
    return sheet(keys, (line for sale in register.sales for line in _line_data(sale, full=full)))


def register_sheets(register: Register, *, full: bool) -> Mapping[str, Sheet]:
    """Only a `full` table has the withdrawn documents."""
    keys = (*SALE_KEYS, *_FULL_KEYS, "invoice_number") if full else SALE_KEYS
    sales = [sale for sale in register.sales if full or not sale.withdrawn_on]
    return {
        tr("Documents"): sheet(keys, map(sale_data, sales)),
        tr("Lines"): lines_sheet(register, full=full),
        "VAT": sheet(_VAT_KEYS, _vat_data(register.totals.rows)),
    }


def sale_remark(sale: Sale) -> Text:
    return Joined(
        _withdrawn_text(sale),
        Msg("Invoice {number}.", number=sale.invoice_number) if sale.invoice_number else "",
        Msg("Corrects no. {label} of {issued}.", **sale.corrects._asdict()) if sale.corrects else "",
        Msg("Written off: {amount:zl}.", amount=sale.written_off) if sale.written_off else "",
        Msg("Rebates, outside VAT: {amount:zl}.", amount=sale.rebates) if sale.rebates else "",
        warnings_text(sale.notices),
    )


def register_summary(register: Register) -> Text:
    if not register.sales:
        return Msg("No bill or correction was issued on these days.")
    rows, net, vat, gross = register.totals
    text = Msg("Documents: {count}. Net {net:zl}, VAT {vat:zl}, gross {gross:zl}.")
    rates = (Msg("At {percent}%: net {net:zl}, VAT {vat:zl}.", **rate._asdict()) for rate in rows)
    return Joined(text(count=len(register.sales), net=net, vat=vat, gross=gross), Joined(*rates), by="\n")


def documents_table(register: Register, title: str = "") -> Table:
    """List the documents for people."""
    records = (sale_data(sale) | {"text": sale_remark(sale)} for sale in register.sales)
    table = table_of(("number", "issued", "point", "customer", "tax_id", "net", "vat", "gross"), "lllllrrr", records)
    table.title = title
    return table


def register_document(register: Register) -> Document:
    """The sums come first."""
    totals, count = register.totals, tr("Documents: {count}.", count=len(register.sales))
    blocks: list[Block] = [
        Total(tr("Gross"), money(totals.gross), count),
        vat_table(totals.rows),
        documents_table(register),
    ]
    subtitle = tr("Bills and corrections issued {days}.", days=days(register.first, register.last))
    return Document(tr("Register of sales and VAT"), subtitle, blocks)
