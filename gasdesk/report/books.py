"""The clerk's tables: a month's run, the balances and the register, each as JSON, as a sheet and as a document."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from decimal import Decimal

from gasdesk.accounts.month_run import STATUS_NAMES, RunRow, marks
from gasdesk.accounts.register import Register, Sale
from gasdesk.accounts.summary import Summary
from gasdesk.base.days import DAY, Month
from gasdesk.base.jsontext import JsonMapping, JsonObject
from gasdesk.base.rounding import ZERO
from gasdesk.base.words import Joined, Msg, Text, days, language, money, tr
from gasdesk.billing.names import KIND_NAMES
from gasdesk.points.requalification import Regrouping
from gasdesk.report.bill import vat_table
from gasdesk.report.document import Block, Document, Table, Total, notes, row

Sheet = tuple[list[str], Iterable[Sequence[object]]]

LABELS: dict[str, Text] = {
    "point": Msg("Delivery point"),
    "customer": Msg("Customer"),
    "status": Msg("Status"),
    "from": Msg("From"),
    "to": Msg("To"),
    "m3": "m³",
    "usual_m3": Msg("Usual, m³"),
    "kwh": "kWh",
    "net": Msg("Net"),
    "vat": "VAT",
    "gross": Msg("Gross"),
    "due": Msg("Amount due"),
    "number": Msg("No."),
    "text": Msg("Notices"),
    "group": Msg("Group"),
    "read_on": Msg("Last read"),
    "reading": Msg("Reading"),
    "billed_to": Msg("Billed to"),
    "balance": Msg("Present balance"),
    "overdue": Msg("Overdue"),
    "overdue_since": Msg("Due since"),
    "address": Msg("Address"),
    "vat_rates": Msg("VAT rate"),
    "corrects": Msg("Corrects"),
    "issued": Msg("Date of issue"),
    "pay_by": Msg("Pay by"),
    "tax_id": "NIP",
    "rebates": Msg("Rebates"),
    "written_off": Msg("Written off"),
    "name": Msg("Charge"),
    "quantity": Msg("Quantity"),
    "unit": Msg("Unit"),
    "price": Msg("Net price, zł"),
    "vat_rate": Msg("VAT rate"),
    "old": Msg("Present group"),
    "new": Msg("New group"),
    "annual_m3": Msg("Yearly use, m³"),
}
_NUMBERS = ("number", "corrects")
"""A spreadsheet would give them a thousands' mark."""


def sheet(keys: Sequence[str], records: Iterable[JsonMapping]) -> Sheet:
    """In English the headers are the JSON's keys, for scripts."""
    polish = language() == "pl"

    def cell(key: str, value: object) -> object:
        if polish and key == "status":
            return str(STATUS_NAMES[str(value)])
        return str(value) if key in _NUMBERS and value else value

    return [str(LABELS[key]) if polish else key for key in keys], ([cell(k, r[k]) for k in keys] for r in records)


def _table(keys: Sequence[str], aligns: str, records: Iterable[JsonMapping], note: str = "text") -> Table:
    def cell(key: str, value: object) -> object:
        return STATUS_NAMES[str(value)] if key == "status" else str(value) if key in _NUMBERS and value else value

    rows = [row(*(cell(key, record[key]) for key in keys), note=record.get(note, "")) for record in records]
    return Table([str(LABELS[key]) for key in keys], aligns, rows)


RUN_KEYS = ("point", "customer", "status", "from", "to", "m3", "usual_m3", "gross", "due", "number", "text")


def run_data(found: RunRow) -> JsonObject:
    m3, usual = (None if value is None else int(value) for value in (found.m3, found.usual))
    days = found.start, found.end and found.end - DAY
    values = found.point, found.customer, found.status, *days, m3, usual, found.gross, found.due, found.number
    return dict(zip(RUN_KEYS, (*values, str(found.text)), strict=True)) | {"stale": found.stale}


def gross_of(rows: Iterable[RunRow], status: str) -> tuple[int, Decimal]:
    """How many bills have that status, and their sum."""
    amounts = [found.gross for found in rows if found.status == status and found.gross is not None]
    return len(amounts), sum(amounts, ZERO)


def run_summary(rows: Sequence[RunRow]) -> Text:
    (ready, to_save), (saved, billed) = gross_of(rows, "ready"), gross_of(rows, "saved")
    waiting = sum(found.needs_a_person for found in rows)
    return Joined(
        Msg("Ready: {count}, for {gross:zl}.", count=ready, gross=to_save) if ready or not saved else "",
        Msg("Saved: {count}, for {gross:zl}.", count=saved, gross=billed) if saved else "",
        Msg("Needing a person: {count}.", count=waiting) if waiting else "",
    )


def run_document(month: Month, rows: Sequence[RunRow]) -> Document:
    keys = "point", "customer", "status", "from", "to", "m3", "gross", "number"
    blocks = [_table(keys, "lllllrrr", map(run_data, rows)), *notes([run_summary(rows)])]
    return Document(tr("Monthly run, {month}", month=month), "", blocks)


BALANCE_KEYS = (
    "point",
    "customer",
    "group",
    "read_on",
    "reading",
    "billed_to",
    "balance",
    "overdue",
    "overdue_since",
    "address",
    "text",
)


def balance_data(line: Summary) -> JsonObject:
    reading = line.read_on, None if line.dial is None else int(line.dial)
    values = line.point, line.customer, line.groups, *reading, line.billed_to, line.balance, line.overdue
    return dict(zip(BALANCE_KEYS, (*values, line.overdue_since, line.address, str(line.state)), strict=True)) | {
        "ended": line.ended
    }


def balances_document(records: Sequence[JsonMapping], today: object) -> Document:
    table = _table(("point", "customer", "address", "overdue_since", "balance", "overdue"), "llllrr", records)
    sums = (sum((record[key] for record in records), ZERO) for key in ("balance", "overdue"))
    table.rows.append(row(tr("Total"), "", "", "", *sums, strong=True))
    return Document(tr("Balances"), tr("On {day}, in zł. Above zero is owed to the seller.", day=today), [table])


def regrouping_data(found: Regrouping) -> JsonObject:
    data = {key: getattr(found, key) for key in ("point", "customer", "annual_m3", "old", "new")}
    return data | {"from": found.start, "text": str(found.text), "moves": found.terms is not None}


def regroupings_document(found: Iterable[JsonMapping]) -> Document:
    table = _table(("point", "customer", "annual_m3", "old", "new", "from"), "llrlll", found)
    return Document("", "", [table])


SALE_KEYS = (
    *("number", "corrects", "issued", "pay_by", "point", "customer", "tax_id", "from", "to", "m3", "kwh"),
    *("net", "vat", "gross", "rebates", "written_off", "vat_rates", "text"),
)
LINE_KEYS = (*SALE_KEYS[:9], "name", "quantity", "unit", "price", "vat_rate", "net", "text")
_VAT_KEYS = ("vat_rate", "net", "vat", "gross")


def _vat_data(rows: Iterable[tuple[Decimal, Decimal, Decimal]]) -> list[JsonObject]:
    return [dict(zip(_VAT_KEYS, (percent, net, vat, net + vat), strict=True)) for percent, net, vat in rows]


def sale_data(sale: Sale) -> JsonObject:
    totals, rates = sale.totals, ", ".join(f"{rate.percent}%" for rate in sale.totals.rows)
    values = (
        *sale[:9],
        int(sale.m3),
        int(sale.kwh),
        totals.net,
        totals.vat,
        totals.gross,
        sale.rebates,
        sale.written_off,
    )
    data = dict(zip(SALE_KEYS, (*values, rates, str(marks(sale.notices))), strict=True))
    return data | {"vat_by_rate": _vat_data(totals.rows)}


def _line_data(sale: Sale) -> Iterator[JsonObject]:
    """Prices are in złoty, as an invoicing program wants them."""
    head = sale_data(sale)
    for line in sale.lines:
        hourly = line.kind == "distribution_fixed" and abs(line.quantity * line.rate - line.net) > 1
        by_volume = line.kind in ("fuel", "distribution_variable")
        monthly = line.kind in ("subscription", "trade_fee", "distribution_fixed")
        unit = "kWh" if by_volume else "kWh/h × h" if hourly else tr("mo.") if monthly else tr("pc.")
        yield head | {
            "name": line.name or str(KIND_NAMES.get(line.kind) or LABELS[line.kind]),
            "from": line.first,
            "to": line.last,
            "quantity": line.quantity,
            "unit": unit,
            "price": line.rate.scaleb(-2) if by_volume or hourly else line.rate,
            "vat_rate": line.vat_rate,
            "net": line.net,
        }


def register_data(register: Register) -> JsonObject:
    rows, net, vat, gross = register.totals
    documents = list(map(sale_data, register.sales))
    return {"documents": documents, "vat_by_rate": _vat_data(rows), "net": net, "vat": vat, "gross": gross}


def lines_sheet(register: Register) -> Sheet:
    return sheet(LINE_KEYS, (line for sale in register.sales for line in _line_data(sale)))


def register_sheets(register: Register) -> Mapping[str, Sheet]:
    return {
        tr("Documents"): sheet(SALE_KEYS, map(sale_data, register.sales)),
        tr("Lines"): lines_sheet(register),
        "VAT": sheet(_VAT_KEYS, _vat_data(register.totals.rows)),
    }


def sale_remark(sale: Sale) -> Text:
    return Joined(
        Msg("Corrects no. {number}.", number=str(sale.corrects)) if sale.corrects else "",
        Msg("Written off: {amount:zl}.", amount=sale.written_off) if sale.written_off else "",
        Msg("Rebates, outside VAT: {amount:zl}.", amount=sale.rebates) if sale.rebates else "",
        marks(sale.notices),
    )


def register_summary(register: Register) -> Text:
    if not register.sales:
        return Msg("No bill or correction was issued on these days.")
    rows, net, vat, gross = register.totals
    text = Msg("Documents: {count}. Net {net:zl}, VAT {vat:zl}, gross {gross:zl}.")
    rates = (Msg("At {percent}%: net {net:zl}, VAT {vat:zl}.", **rate._asdict()) for rate in rows)
    return Joined(text(count=len(register.sales), net=net, vat=vat, gross=gross), Joined(*rates), by="\n")


def register_totals(register: Register) -> list[Block]:
    totals = register.totals
    count = tr("Documents: {count}.", count=len(register.sales))
    return [Total(tr("Gross"), money(totals.gross), count), vat_table(totals.rows)]


def register_document(register: Register) -> Document:
    records = (sale_data(sale) | {"text": sale_remark(sale)} for sale in register.sales)
    table = _table(("number", "issued", "point", "customer", "tax_id", "net", "vat", "gross"), "rllllrrr", records)
    subtitle = tr("Bills and corrections issued {days}.", days=days(register.first, register.last))
    return Document(tr("Register of sales and VAT"), subtitle, [*register_totals(register), table])
