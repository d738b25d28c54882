"""From a file or a pasted text to an invoice's figures and their places."""

from collections.abc import Sequence
from datetime import date
from pathlib import Path
from typing import NamedTuple

from gasdesk.base.jsontext import JsonObject
from gasdesk.base.problems import excerpt, refusal
from gasdesk.base.words import Msg, Text
from gasdesk.readers.invoice.documents import Document, documents_in
from gasdesk.readers.invoice.figures import figures_of
from gasdesk.readers.invoice.found import Found, Marked
from gasdesk.readers.invoice.heading import day_to_pay
from gasdesk.readers.invoice.pages import lines_in
from gasdesk.readers.invoice.proof import Proof
from gasdesk.readers.invoice.refusals import why_not
from gasdesk.readers.invoice.schedule import Instalment, instalments_in
from gasdesk.readers.invoice.table import Table, table_of
from gasdesk.readers.invoice.wrapping import FileOrder
from gasdesk.readers.page_text import Box
from gasdesk.readers.source import Expected, Source, bytes_source, file_source, text_source

MOST_FORECASTS = 12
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
    """What was read of an invoice."""

    figures: JsonObject
    """The keys of a `PrintedInvoice`, not yet validated: what is wrong or missing is for the user to mend."""
    places: dict[str, list[Box]]
    remarks: list[Text]
    doubts: dict[str, Text]
    """By field: what only the page can show, and its figures alone would not."""


def source_of_text(text: str, name: str = "") -> Source:
    """Open a pasted text."""
    return text_source(text, name, _INVOICE)


def source_of_file(path: Path, password: str | None = None) -> Source:
    """Open a PDF or a text file."""
    return file_source(path, password, _INVOICE)


def source_of_bytes(data: bytes, name: str, password: str | None = None) -> Source:
    """Open a file that was kept with its invoice."""
    return bytes_source(data, name, password, _INVOICE)


def read_invoice(source: Source, known_sellers: Sequence[str] = ()) -> Reading:
    """Read the file's settlement, or else its first forecast. Any forecasts give the instalments.

    `known_sellers` are names to look for where the invoice does not label its seller.
    """
    file_order = {id(cell): place for place, cell in enumerate(source.cells)}
    documents = documents_in(lines_in(source.cells))
    settlements = [document for document in documents if not document.is_forecast]
    document = (settlements or documents)[0]

    table = table_of(document, file_order)
    if reason := why_not(document, table.proof.charges):
        raise refusal("file", reason(path=source.name))
    found = figures_of(document, table, known_sellers)

    scheduled = instalments_in(document, table.forecasts, after=_last_day_behind(document, found))
    forecasts = [each for each in documents if each.is_forecast][:MOST_FORECASTS]
    for instalment in _all_instalments(scheduled, forecasts, file_order):
        found.append("instalments", Found(amount=instalment.amount, pay_by=instalment.pay_by))
    return Reading(found.values, found.places, _remarks(table, len(settlements)), found.doubts | _doubts(table.proof))


def _last_day_behind(document: Document, found: Found) -> date:
    """What fell due by the end of a settlement's period, or before it was issued, is no instalment to come."""
    day: date = found.values.get("from" if document.is_forecast else "to", date.max)
    issued: date = found.values.get("issued", day)
    return day if document.is_forecast else max(day, issued)


def _all_instalments(
    scheduled: list[Instalment], forecasts: Sequence[Document], file_order: FileOrder
) -> list[Instalment]:
    """Each forecast is an instalment, unless the schedule has it already, whole or in parts."""
    amounts = [instalment.amount.value for instalment in scheduled]
    of_forecasts = [instalment for forecast in forecasts if (instalment := _as_instalment(forecast, file_order))]
    if sum(instalment.amount.value for instalment in of_forecasts) == sum(amounts):
        return scheduled
    days = {instalment.pay_by.value for instalment in scheduled if instalment.pay_by}
    return [*(each for each in of_forecasts if not (each.pay_by and each.pay_by.value in days)), *scheduled]


def _as_instalment(forecast: Document, file_order: FileOrder) -> Instalment | None:
    total = table_of(forecast, file_order).proof.total
    if total is None or total.gross_value is None:
        return None
    return Instalment(total.gross or Marked(total.gross_value), day_to_pay(forecast))


def _remarks(table: Table, settlements: int) -> list[Text]:
    """Say what was assumed, and what was left out."""
    remarks: list[Text] = []
    if any(charge.product and not charge.header.is_printed for charge in table.proof.charges):
        text = Msg("No header names the columns. Each figure is told by its unit and size, and the prices are {tax}.")
        remarks.append(text(tax=Msg("taken as gross") if table.proof.prices_are == "gross" else Msg("taken as net")))
    if settlements > 1:
        remarks.append(Msg("The file has {count} invoices. Only the first is read.", count=settlements))
    text = Msg("This row is not part of the invoice's total, so it is left out: {row}")
    return [*remarks, *(text(row=excerpt(charge.row.text)) for charge in table.left_out)]


def _doubts(proof: Proof) -> dict[str, Text]:
    if not proof.adds_up or proof.to_pay.due is None or proof.to_pay.agrees:
        return {}
    text = Msg("Nothing that was read leads from this total to the amount to pay, {due:zl}. A charge may be missing.")
    return {"gross": text(due=proof.to_pay.due.value)}
