"""The clerk's tables: a month's run, the balances and the register, each as JSON, as a sheet and as a document."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from decimal import Decimal

from gasdesk.accounts.doubts import warnings_text
from gasdesk.accounts.month_rows import STATUS_NAMES, RunRow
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
    "printed_number": Msg("Printed number"),
    "corrects_printed_number": Msg("Printed number of the corrected bill"),
    "corrects_issued": Msg("Date of the corrected bill"),
    "withdrawn_on": Msg("Withdrawn on"),
    "date": Msg("Date"),
    "kind": Msg("Kind"),
    "amount": Msg("Amount"),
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


def _table(keys: Sequence[str], aligns: str, records: Iterable[JsonMapping]) -> Table:
    """For people, so a document's number is shown as it is printed."""

    def cell(key: str, record: JsonMapping) -> object:
        if key == "status":
            return STATUS_NAMES[record[key]]
        return record["printed_number" if key == "number" else key]

    rows = [row(*(cell(key, record) for key in keys), note=record.get("text", "")) for record in records]
    return Table([str(LABELS[key]) for key in keys], aligns, rows)


RUN_KEYS = ("point", "customer", "status", "from", "to", "m3", "usual_m3", "gross", "due", "number", "text")
FULL_RUN_KEYS = (*RUN_KEYS, "printed_number")


def run_data(run_row: RunRow) -> JsonObject:
    return {
        "point": run_row.point,
        "customer": run_row.customer,
        "status": run_row.status,
        "from": run_row.start,
        "to": run_row.end and run_row.end - DAY,
        "m3": None if run_row.m3 is None else int(run_row.m3),
        "usual_m3": None if run_row.usual is None else int(run_row.usual),
        "gross": run_row.gross,
        "due": run_row.due,
        "number": run_row.number,
        "printed_number": run_row.label or None,
        "text": str(run_row.text),
        "stale": run_row.stale,
    }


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
    table.headers[-2] = tr("Balance")  # The export's heading calls it the present one, but the day may be past.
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


_FULL_KEYS = ("printed_number", "corrects_printed_number", "corrects_issued", "withdrawn_on")
"""The columns that a released table of the register gains with `--full`."""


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
    }


def _withdrawn_text(sale: Sale) -> Text:
    return Msg("Withdrawn on {day}.", day=sale.withdrawn_on) if sale.withdrawn_on else ""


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


def lines_sheet(register: Register, *, full: bool) -> Sheet:
    keys = (*LINE_KEYS, *_FULL_KEYS[:-1]) if full else LINE_KEYS
    return sheet(keys, (line for sale in register.sales for line in _line_data(sale)))


def register_sheets(register: Register, *, full: bool) -> Mapping[str, Sheet]:
    """Only a `full` table has the withdrawn documents."""
    keys = (*SALE_KEYS, *_FULL_KEYS) if full else SALE_KEYS
    sales = [sale for sale in register.sales if full or not sale.withdrawn_on]
    return {
        tr("Documents"): sheet(keys, map(sale_data, sales)),
        tr("Lines"): lines_sheet(register, full=full),
        "VAT": sheet(_VAT_KEYS, _vat_data(register.totals.rows)),
    }


def sale_remark(sale: Sale) -> Text:
    return Joined(
        _withdrawn_text(sale),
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


def register_totals(register: Register) -> list[Block]:
    totals = register.totals
    count = tr("Documents: {count}.", count=len(register.sales))
    return [Total(tr("Gross"), money(totals.gross), count), vat_table(totals.rows)]


def register_document(register: Register) -> Document:
    records = (sale_data(sale) | {"text": sale_remark(sale)} for sale in register.sales)
    table = _table(("number", "issued", "point", "customer", "tax_id", "net", "vat", "gross"), "lllllrrr", records)
    subtitle = tr("Bills and corrections issued {days}.", days=days(register.first, register.last))
    return Document(tr("Register of sales and VAT"), subtitle, [*register_totals(register), table])
