import sys
import time
from argparse import Namespace
from collections.abc import Iterable, Iterator

from gasdesk.base.files import keep_input
from gasdesk.base.parsing import parse_date
from gasdesk.base.problems import Invalid, refusal
from gasdesk.base.words import Msg, tr
from gasdesk.cli.common import say, warn, warn_of_broken_tariffs
from gasdesk.cli.main import DONE, SOME_REFUSED
from gasdesk.cli.tables import open_table
from gasdesk.desk import batch
from gasdesk.desk.batch import Outcome
from gasdesk.desk.batch_output import tally_document, write_batch
from gasdesk.desk.desk import Desk
from gasdesk.store.points import PointStore
from gasdesk.tables.columns import BATCH

BAR = 30
MOST_REPORTED = 50
_CLEAR = f"\r{' ' * (BAR + 20)}\r"


def _reported(outcomes: Iterable[Outcome], total: int) -> Iterator[Outcome]:
    """Names the first refused rows, and on a terminal keeps a progress bar below them."""
    terminal, drawn, refused = sys.stderr.isatty(), 0.0, 0
    try:
        for done, outcome in enumerate(outcomes, 1):
            if outcome.bill is None and (refused := refused + 1) <= MOST_REPORTED:
                warn(f"{_CLEAR * terminal}{tr('Row {row}:', row=str(outcome.row))} {outcome.error}")
            if terminal and time.monotonic() - drawn > 0.1:
                drawn, filled = time.monotonic(), BAR * done // max(total, done)
                print(f"\r[{'#' * filled:-<{BAR}}] {done}", end="", file=sys.stderr, flush=True)
            yield outcome
    finally:
        print(_CLEAR * terminal, end="", file=sys.stderr)


def _source(desk: Desk, options: Namespace) -> tuple[Iterator[Outcome], int]:
    if options.points:
        try:
            start, end = map(parse_date, options.points)
        except Invalid as error:
            raise refusal("--points", error.text) from None
        return batch.from_points(desk, start, end), PointStore(desk.database).count()
    for target in filter(None, (options.out, options.pdf)):
        keep_input(options.file, target)
    table = open_table(options, BATCH)
    table.check()
    for remark in table.remarks():
        warn(remark)
    return batch.from_table(desk, table), table.sheet.size()


def run(desk: Desk, options: Namespace) -> int:
    if options.pdf and options.pdf.resolve() == options.out.resolve():
        raise refusal("--pdf", Msg("The table and the PDF need different names."))
    warn_of_broken_tariffs(desk)
    outcomes = _reported(*_source(desk, options))
    tally = write_batch(outcomes, desk.letterhead(), table=options.out, folder=options.pdf_dir, pdf=options.pdf)
    say(options, {"billed": tally.billed, "refused": tally.refused, "gross": tally.gross}, tally_document(tally))
    return SOME_REFUSED if tally.refused else DONE
