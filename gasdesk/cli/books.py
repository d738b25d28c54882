from argparse import Namespace

from gasdesk.base import clock
from gasdesk.base.files import write_bytes
from gasdesk.base.jsontext import JsonMapping
from gasdesk.base.rounding import ZERO
from gasdesk.base.words import tr
from gasdesk.cli.common import say
from gasdesk.cli.progress import watched
from gasdesk.cli.status import DONE, SOME_REFUSED
from gasdesk.readers.tables.writer import write_sheets, write_table
from gasdesk.report import books as tables
from gasdesk.report.account import signed
from gasdesk.report.document import Document, Row, Table, notes, row
from gasdesk.report.register import lines_sheet, register_data, register_document, register_sheets
from gasdesk.report.statement import statement_data, statement_document, statement_sheet
from gasdesk.services import clerk
from gasdesk.services.accounts.books import register_of
from gasdesk.services.firm import stored_firm
from gasdesk.services.printing import pdf_of
from gasdesk.services.workspace import Workspace


def balances(workspace: Workspace, options: Namespace) -> None:
    found = clerk.balances(workspace, options.on, watched)
    day = clerk.day_of("on", options.on) if options.on else clock.today()
    if options.out:
        write_table(
            options.out, *tables.sheet(tables.FULL_BALANCE_KEYS if options.full else tables.BALANCE_KEYS, found)
        )
    if options.pdf:
        write_bytes(options.pdf, pdf_of(workspace, tables.balances_document(found, day)))
    say(options, found, "" if options.json else tables.balances_document(found, day))


def statement(workspace: Workspace, options: Namespace) -> None:
    found = clerk.statement_of(workspace, options.point, options.customer)
    document = statement_document(found, stored_firm(workspace))
    if options.out:
        write_table(options.out, *statement_sheet(found))
    if options.pdf:
        write_bytes(options.pdf, pdf_of(workspace, document))
    say(options, statement_data(found), document)


def register(workspace: Workspace, options: Namespace) -> None:
    found = register_of(workspace, clerk.day_of("from", options.first), clerk.day_of("to", options.last), watched)
    if options.out:
        write_sheets(options.out, register_sheets(found, full=options.full))
    if options.lines:
        write_table(options.lines, *lines_sheet(found, full=options.full))
    if options.pdf:
        write_bytes(options.pdf, pdf_of(workspace, register_document(found)))
    say(options, register_data(found), "" if options.json else register_document(found))


def verify(workspace: Workspace, options: Namespace) -> int:
    faults = clerk.faults(workspace, options.accept, watched)
    lines = [f"{fault['point']}: {fault['text']}" for fault in faults]
    say(options, {"faults": faults}, "\n".join(lines) or tr("Every account is whole."))
    return SOME_REFUSED if faults else DONE


def _correction_row(correction: JsonMapping) -> Row:
    amounts = signed(correction["difference"]), signed(correction["charge"])
    cells = correction["point"], correction["corrects_printed_number"], *amounts, correction["printed_number"]
    return row(*cells, note=correction["reason"])


def correct(workspace: Workspace, options: Namespace) -> int:
    found = clerk.correct(workspace, options.points, options.reason, options.accept, save=options.save, watch=watched)
    rows = list(map(_correction_row, found["corrections"]))
    held_back = [f"{point['point']}: {point['text']}" for point in found["refused"]]
    for point in found["suspect"]:
        charge = signed(sum((correction["charge"] for correction in point["corrections"]), ZERO))
        waiting = tr("Its corrections, of {total}, wait for --accept.", total=charge)
        held_back.append(f"{point['point']}: {point['text']} {waiting}")

    blocks = notes(held_back, tone="warning")
    if rows:
        headers = [tr("Delivery point"), tr("Corrects"), tr("Difference"), tr("Charged"), tr("No.")]
        blocks.insert(0, Table(headers, "llrrl", rows))
    say(options, found, Document("", "", blocks) if blocks else tr("No bill needs a correction."))
    return SOME_REFUSED if held_back or (rows and not options.save) else DONE


def requalify(workspace: Workspace, options: Namespace) -> None:
    found = clerk.requalify(workspace, options.by, save=options.save, watch=watched)
    say(options, found, tables.regroupings_document(found))
