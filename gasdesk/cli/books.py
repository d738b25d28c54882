from argparse import Namespace

from gasdesk.base import clock
from gasdesk.base.files import write_bytes
from gasdesk.base.words import tr
from gasdesk.cli.common import say
from gasdesk.cli.progress import watched
from gasdesk.cli.status import DONE, SOME_REFUSED
from gasdesk.readers.tables.writer import write_sheets, write_table
from gasdesk.report import books as tables
from gasdesk.report.account import signed
from gasdesk.report.document import Document, Table, notes, row
from gasdesk.services.accounts import clerk
from gasdesk.services.accounts.register import register_of
from gasdesk.services.printing import pdf_of
from gasdesk.services.workspace import Workspace


def balances(workspace: Workspace, options: Namespace) -> None:
    found = clerk.balances(workspace, watched)
    if options.out:
        write_table(options.out, *tables.sheet(tables.BALANCE_KEYS, found))
    say(options, found, "" if options.json else tables.balances_document(found, clock.today()))


def register(workspace: Workspace, options: Namespace) -> None:
    found = register_of(workspace, clerk.day_of("from", options.first), clerk.day_of("to", options.last), watched)
    if options.out:
        write_sheets(options.out, tables.register_sheets(found))
    if options.lines:
        write_table(options.lines, *tables.lines_sheet(found))
    if options.pdf:
        write_bytes(options.pdf, pdf_of(workspace, tables.register_document(found)))
    say(options, tables.register_data(found), "" if options.json else tables.register_document(found))


def verify(workspace: Workspace, options: Namespace) -> int:
    faults = clerk.faults(workspace, watched)
    lines = [f"{fault['point']}: {fault['text']}" for fault in faults]
    say(options, {"faults": faults}, "\n".join(lines) or tr("Every account is whole."))
    return SOME_REFUSED if faults else DONE


def correct(workspace: Workspace, options: Namespace) -> int:
    found = clerk.correct(workspace, options.points, options.reason, save=options.save, watch=watched)
    rows = [
        row(
            c["point"],
            str(c["corrects"]),
            *(signed(c[key]) for key in ("difference", "charge")),
            str(c["number"] or ""),
            note=c["reason"],
        )
        for c in found["corrections"]
    ]
    table = Table([tr("Delivery point"), tr("Corrects"), tr("Difference"), tr("Charged"), tr("No.")], "lrrrr", rows)
    refused = notes((f"{one['point']}: {one['text']}" for one in found["refused"]), tone="warning")
    say(options, found, Document("", "", [table, *refused]) if rows or refused else tr("No bill needs a correction."))
    return SOME_REFUSED if refused or (rows and not options.save) else DONE


def requalify(workspace: Workspace, options: Namespace) -> None:
    found = clerk.requalify(workspace, options.by, save=options.save, watch=watched)
    say(options, found, tables.regroupings_document(found))
