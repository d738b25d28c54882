"""The steps of a supplier's month around its run: the reading sheet, the reminders and the closing."""

from argparse import Namespace

from gasdesk.base import clock
from gasdesk.base.files import write_bytes
from gasdesk.base.words import Msg
from gasdesk.cli.common import say, warn
from gasdesk.cli.progress import watched
from gasdesk.readers.tables.writer import check_ending, write_sheets, write_table
from gasdesk.report import closing as closing_report
from gasdesk.report.document import Document
from gasdesk.report.reading_sheet import reading_sheet_document, stop_data
from gasdesk.report.reminder import debtor_data, debtors_document, debtors_sheet
from gasdesk.services import clerk
from gasdesk.services.exports import export_reading_sheet
from gasdesk.services.points import cycles
from gasdesk.services.printing import pdf_of
from gasdesk.services.workspace import Workspace


def reading_sheet(workspace: Workspace, options: Namespace) -> None:
    """List the meters that are due."""
    month = clerk.month_of(options.month)
    stops = cycles.reading_sheet(workspace, month, watched)
    if options.out:
        export_reading_sheet(month, stops, options.out)
    if options.pdf:
        write_bytes(options.pdf, pdf_of(workspace, reading_sheet_document(month, stops)))
    say(options, {"rows": list(map(stop_data, stops))}, "" if options.json else reading_sheet_document(month, stops))


def reminders(workspace: Workspace, options: Namespace) -> None:
    """List the debtors, and write their letters."""
    if options.out:
        check_ending(options.out)
    debtors = clerk.remind(workspace, options.pdf, watched)
    if options.out:
        write_table(options.out, *debtors_sheet(debtors))
    if options.pdf and not debtors:
        warn(Msg("Nobody is overdue, so no PDF is written."))
    say(
        options,
        {"letters": list(map(debtor_data, debtors))},
        "" if options.json else debtors_document(debtors, clock.today()),
    )


def close(workspace: Workspace, options: Namespace) -> None:
    """Close or reopen a month. The terminal shows its summary, and the files have the lists too."""
    if options.out:
        check_ending(options.out)
    closing = clerk.close_month(workspace, options.month, reopen=options.reopen, watch=watched)
    if options.out:
        write_sheets(options.out, closing_report.closing_sheets(closing))
    if options.pdf:
        write_bytes(options.pdf, pdf_of(workspace, closing_report.closing_document(closing)))
    about = str(closing_report.about(closing))
    summary = Document(closing_report.title(closing), about, closing_report.summary_blocks(closing))
    say(options, closing_report.closing_data(closing) if options.json else None, summary)
