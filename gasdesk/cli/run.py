from argparse import Namespace

from gasdesk.base.problems import refusal
from gasdesk.base.words import Msg
from gasdesk.cli.common import say, warn, warn_of_broken_tariffs
from gasdesk.cli.progress import watched
from gasdesk.cli.status import DONE, SOME_REFUSED
from gasdesk.readers.tables.writer import check_ending, write_table
from gasdesk.report import books
from gasdesk.services import clerk
from gasdesk.services.workspace import Workspace


def run(workspace: Workspace, options: Namespace) -> int:
    if options.out:
        check_ending(options.out)
        if options.pdf and options.pdf.resolve() == options.out.resolve():
            raise refusal("--pdf", Msg("The table and the PDF need different names."))
    warn_of_broken_tariffs(workspace)
    month, rows = clerk.run_month(
        workspace, options.month, options.accept, save=options.save, estimate=options.estimate, watch=watched
    )
    if options.out:
        keys = books.FULL_RUN_KEYS if options.full else books.RUN_KEYS
        write_table(options.out, *books.sheet(keys, map(books.run_data, rows)))
    if options.pdf and books.gross_of(rows, "saved")[0]:
        clerk.write_bills(month, rows, options.pdf, watched, only_unprinted=options.unprinted)
    elif options.pdf:
        warn(Msg("No bill of {month} is saved yet, so no PDF is written.", month=month.month))
    if options.json:
        say(options, {"rows": list(map(books.run_data, rows))}, "")
    else:
        say(options, None, books.run_document(month.month, rows))
    return SOME_REFUSED if any(row.needs_a_person for row in rows) else DONE
