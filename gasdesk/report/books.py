"""The clerk's tables: a month's run, the balances and next year's groups, as JSON, as a sheet and as a document."""

from collections.abc import Iterable, Sequence
from decimal import Decimal

from gasdesk.accounts.month_rows import STATUS_NAMES, RunRow
from gasdesk.accounts.summary import Summary
from gasdesk.base.days import DAY, Month
from gasdesk.base.jsontext import JsonMapping, JsonObject
from gasdesk.base.rounding import ZERO
from gasdesk.base.words import Joined, Msg, Text, language, tr
from gasdesk.points.requalification import Regrouping
from gasdesk.report.document import Document, Table, notes, row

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
    "id": "ID",
    "payer": Msg("Sender"),
    "title": Msg("Transfer title"),
    "invoice_number": Msg("Invoice number"),
    "excise": Msg("Excise"),
    "document_vat": Msg("VAT of the document"),
    "document_gross": Msg("Gross of the document"),
    "in_advance": Msg("Paid in advance"),
    "instalments_due": Msg("Instalments due"),
    "reminded_on": Msg("Last reminder"),
    "up_to_30_days": Msg("Up to 30 days"),
    "up_to_60_days": Msg("Up to 60 days"),
    "up_to_90_days": Msg("Up to 90 days"),
    "over_90_days": Msg("Over 90 days"),
}
_NUMBERS = ("number", "corrects", "id")
"""A spreadsheet would give them a thousands' mark."""


def sheet(keys: Sequence[str], records: Iterable[JsonMapping]) -> Sheet:
    """In English the headers are the JSON's keys, for scripts."""
    polish = language() == "pl"

    def cell(key: str, value: object) -> object:
        if polish and key == "status":
            return str(STATUS_NAMES[str(value)])
        return str(value) if key in _NUMBERS and value else value

    return [str(LABELS[key]) if polish else key for key in keys], ([cell(k, r[k]) for k in keys] for r in records)


def table_of(keys: Sequence[str], aligns: str, records: Iterable[JsonMapping]) -> Table:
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
    not_due = sum(found.status == "not_due" for found in rows)
    return Joined(
        Msg("Ready: {count}, for {gross:zl}.", count=ready, gross=to_save) if ready or not saved else "",
        Msg("Saved: {count}, for {gross:zl}.", count=saved, gross=billed) if saved else "",
        Msg("Needing a person: {count}.", count=waiting) if waiting else "",
        Msg("Not due: {count}.", count=not_due) if not_due else "",
    )


def run_document(month: Month, rows: Sequence[RunRow]) -> Document:
    keys = "point", "customer", "status", "from", "to", "m3", "gross", "number"
    listed = [run_data(found) for found in rows if found.status != "not_due"]
    blocks = [table_of(keys, "lllllrrr", listed), *notes([run_summary(rows)])]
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

FULL_BALANCE_KEYS = (*BALANCE_KEYS, "in_advance", "instalments_due", "reminded_on")


def balance_data(line: Summary) -> JsonObject:
    """Give one customer's JSON."""
    return {
        "point": line.point,
        "customer": line.customer,
        "group": line.groups,
        "read_on": line.read_on,
        "reading": None if line.dial is None else int(line.dial),
        "billed_to": line.billed_to,
        "balance": line.balance,
        "overdue": line.overdue,
        "overdue_since": line.overdue_since,
        "address": line.address,
        "text": str(line.state),
        "ended": line.ended,
        "in_advance": line.in_advance,
        "instalments_due": line.instalments_due,
        "reminded_on": line.reminded_on,
    }


def balances_document(records: Sequence[JsonMapping], today: object) -> Document:
    table = table_of(("point", "customer", "address", "overdue_since", "balance", "overdue"), "llllrr", records)
    table.headers[-2] = tr("Balance")  # The export's heading calls it the present one, but the day may be past.
    sums = (sum((record[key] for record in records), ZERO) for key in ("balance", "overdue"))
    table.rows.append(row(tr("Total"), "", "", "", *sums, strong=True))
    return Document(tr("Balances"), tr("On {day}, in zł. Above zero is owed to the seller.", day=today), [table])


def regrouping_data(found: Regrouping) -> JsonObject:
    data = {key: getattr(found, key) for key in ("point", "customer", "annual_m3", "old", "new")}
    return data | {"from": found.start, "text": str(found.text), "moves": found.terms is not None}


def regroupings_document(found: Iterable[JsonMapping]) -> Document:
    table = table_of(("point", "customer", "annual_m3", "old", "new", "from"), "llrlll", found)
    return Document("", "", [table])
