"""From a file or a pasted text to an invoice's figures and their places."""

from collections import Counter
from collections.abc import Sequence
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

from gasdesk.base.jsontext import JsonObject
from gasdesk.base.problems import excerpt, refusal
from gasdesk.base.words import Msg, Text
from gasdesk.billing.lines import BY_KWH, DISTRIBUTION_KINDS
from gasdesk.readers.invoice import labels
from gasdesk.readers.invoice.charges import USUAL_ORDER, Charge, charge_in
from gasdesk.readers.invoice.found import Found
from gasdesk.readers.invoice.heading import Heading
from gasdesk.readers.invoice.meters import meters_in
from gasdesk.readers.invoice.row import Row
from gasdesk.readers.invoice.totals import Table, table_of
from gasdesk.readers.invoice.wrapping import row_of, ways_to_rows
from gasdesk.readers.page_text import Box, lines_of
from gasdesk.readers.source import Expected, Source, bytes_source, file_source, text_source

MOST_LINES = 200
TITLE_ROWS = 15
_INVOICE = Expected(
    most_pages=20,
    most_letters=100_000,
    scanned=Msg(
        "{path} is a scan or a photo, with no text to read. Download the PDF from the seller's website, "
        "or type five values from it."
    ),
    too_long=Msg("{path} has more than {letters} letters. Keep only the invoice."),
    packed=Msg("{path} is neither a PDF nor plain text. Save the invoice as a PDF."),
)


class Reading(NamedTuple):
    figures: JsonObject
    """The keys of a `PrintedInvoice`, not yet validated: what is wrong or missing is for the user to mend."""
    places: dict[str, list[Box]]
    remarks: list[Text]


def source_of_text(text: str, name: str = "") -> Source:
    return text_source(text, name, _INVOICE)


def source_of_file(path: Path, password: str | None = None) -> Source:
    return file_source(path, password, _INVOICE)


def source_of_bytes(data: bytes, name: str, password: str | None = None) -> Source:
    return bytes_source(data, name, password, _INVOICE)


def _table(rows: list[Row]) -> Table:
    """A row that does not multiply out is read with the order of columns that the others prove."""
    charges = [charge for row in rows if (charge := charge_in(row))]
    orders = Counter(c.product.order for c in charges if c.product and c.proved and c.product.quantity != 1)
    if orders and (order := orders.most_common(1)[0][0]) != USUAL_ORDER:
        charges = [charge for row in rows if (charge := charge_in(row, order))]
    return table_of(rows, charges)


def _merit(table: Table) -> tuple[int, ...]:
    known = [charge for charge in table.charges if charge.kind != "other"]
    mixed = sum(len(set(labels.kinds_in(charge.row.folded)) - {"fuel"}) > 1 for charge in known)
    details = sum(len(charge.found.values) + len(charge.readings) for charge in known)
    names = sum(len(charge.found.values.get("name", "")) for charge in table.charges)
    return table.adds_up, sum(charge.proved for charge in known), len(known), -mixed, details, names


def _by_the_m3(charge: Charge) -> bool:
    return bool(charge.product and charge.product.figures[0].unit == "m3" and labels.kinds_in(charge.row.folded))


def _refuse_other_documents(name: str, rows: Sequence[Row], table: Table, heading: Heading) -> None:
    def says(label: str, among: Sequence[Row] = rows) -> bool:
        return any(row.has(label) for row in among)

    title = [row for row in rows[:TITLE_ROWS] if len(row.text) < 120]
    kinds = {charge.kind for charge in table.charges if charge.product} - {"other"}
    metered = any(charge.readings for charge in table.charges) or says("closing")
    if says("electricity") and "fuel" not in kinds:
        text = Msg("{path} is an invoice for electricity. gasdesk checks invoices for gas.")
    elif says("correction", title):
        text = Msg(
            "{path} is a correction, which gasdesk cannot read. Check the invoice that it corrects, "
            "or type in the lines as they stand after the correction."
        )
    elif says("forecast", title) and not metered:
        text = Msg("{path} is a forecast, with no readings to check. Open the invoice that settles the period.")
    elif not kinds and says("tariff"):
        text = Msg("{path} is a tariff, not an invoice. Add its rates on the Tariffs page.")
    elif not says("gas"):
        text = Msg("{path} is not an invoice for gas, as far as its text shows. Check that it is the right file.")
    elif "fuel" not in kinds and any(map(_by_the_m3, table.charges)):
        text = Msg("{path} prices gas by the m³. gasdesk checks invoices in kWh, which tariffs have used since 2014.")
    elif not kinds:
        text = Msg(
            "No table of charges was found in {path}. If it is an invoice, check that it has all its pages, "
            "or type it in line by line."
        )
    elif heading.several_points():
        text = Msg("{path} covers several delivery points. Type in one point's lines, or paste only its part.")
    elif len(table.charges) > MOST_LINES:
        text = Msg("{path} has more than {lines} lines of charges. Keep one period's.")
    else:
        return
    raise refusal("file", text(path=name, lines=MOST_LINES))


def _from_the_lines(found: Found, charges: Sequence[Charge]) -> None:
    """What the lines repeat is said once. The last line gives the group."""
    for charge in reversed(charges):
        line = charge.found
        if group := line.values.get("group"):
            name, _, area = group.partition("_")
            found.put("operator_group" if charge.kind in DISTRIBUTION_KINDS else "group", name, line.places["group"])
            found.put("area", area or None, line.places["group"])
            line.values["group"] = name
    by_kwh = [charge.found for charge in charges if charge.kind in BY_KWH]
    factors = [line for line in by_kwh if "factor" in line.values]
    if len({line.values["factor"] for line in factors}) == 1:
        found.values.pop("factor", None)
        found.put("factor", factors[0].values["factor"], [box for line in factors for box in line.places.pop("factor")])
        for line in factors:
            del line.values["factor"]
    if dated := [line for line in by_kwh if "from" in line.values and line.values["net"] >= 0]:
        found.copy(min(dated, key=lambda line: line.values["from"]), "from")
        found.copy(max(dated, key=lambda line: line.values["to"]), "to")


def read_invoice(source: Source, sellers: Sequence[str] = ()) -> Reading:
    """`sellers` are names to look for where the invoice does not label its seller."""
    lines = lines_of(source.cells)
    plain_rows = [row_of(line) for line in lines]
    heading, found = Heading(lines, plain_rows), Found()
    rows, table = max(
        ((rows, _table(rows)) for rows in ways_to_rows(source.cells, lines, plain_rows)),
        key=lambda way: _merit(way[1]),
    )
    _refuse_other_documents(source.name, plain_rows, table, heading)
    heading.read(found, sellers)
    _from_the_lines(found, table.charges)
    start = found.values.get("from")
    charges = [c for c in table.charges if c.net >= 0 or not start or c.found.values.get("to", start) >= start]
    heading.groups(found)
    for key in ("group", "operator_group"):
        name, _, area = found.values.get(key, "").partition("_")
        if area:
            found.values[key] = name
            found.put("area", area, found.places[key])
    for charge in table.charges:
        line = charge.found
        own = "operator_group" if charge.kind in DISTRIBUTION_KINDS else "group"
        if line.values.get("group") == found.values.get(own):
            line.values.pop("group", None)
        found.append("lines", line)
    if table.totals:
        for key in table.totals.found.values:
            found.copy(table.totals.found, key)
    volumes = [c.found.values["m3"] for c in charges if c.kind == "fuel" and "m3" in c.found.values]
    m3 = sum(volumes, Decimal(0)) if volumes else found.values.get("m3")
    for meter in meters_in([row for row in rows if not any(row is c.row for c in table.left_out)], charges, start, m3):
        found.append("meters", meter)
    text = Msg("This row is not part of the invoice's total, so it is left out: {row}")
    remarks: list[Text] = [text(row=excerpt(charge.row.text)) for charge in table.left_out]
    if any(len(c.readings) == 2 and c.readings[0].first > c.readings[1].first and c.net > 0 for c in charges):
        remarks.append(Msg("The higher reading is printed first. It is taken as the closing one."))
    return Reading(found.values, found.places, remarks)
