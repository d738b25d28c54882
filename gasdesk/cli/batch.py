import sys
import time
from argparse import Namespace
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing

from gasdesk.base.files import keep_input
from gasdesk.base.problems import refusal
from gasdesk.base.validation import validated
from gasdesk.base.words import Msg
from gasdesk.cli.common import say, warn, warn_of_broken_tariffs
from gasdesk.cli.status import DONE, SOME_REFUSED
from gasdesk.cli.tables import open_table
from gasdesk.readers.tables.columns import BATCH
from gasdesk.services.batch import parallel
from gasdesk.services.batch.outcomes import Outcome, from_points, from_table
from gasdesk.services.batch.output import write_batch
from gasdesk.services.batch.tally import Tally, tally_document
from gasdesk.services.point_questions import Period
from gasdesk.services.printing import stored_letterhead
from gasdesk.services.workspace import Workspace
from gasdesk.store.points import PointStore

BAR = 30
MOST_REPORTED = 50
_CLEAR = f"\r{' ' * (BAR + 20)}\r"


class Progress:
    """Names the first refused rows, and on a terminal keeps a bar below them."""

    def __init__(self, total: int) -> None:
        self._total, self._terminal = total, sys.stderr.isatty()
        self._done, self._refused, self._drawn = 0, 0, 0.0

    def report(self, count: int, refusals: Sequence[str]) -> None:
        self._done += count
        for text in refusals:
            self._refused += 1
            if self._refused <= MOST_REPORTED:
                self.close()
                warn(text)
        if self._terminal and time.monotonic() - self._drawn > 0.1:
            self._drawn, filled = time.monotonic(), BAR * self._done // max(self._total, self._done)
            print(f"\r[{'#' * filled:-<{BAR}}] {self._done}", end="", file=sys.stderr, flush=True)

    def watch(self, outcomes: Iterable[Outcome]) -> Iterator[Outcome]:
        for outcome in outcomes:
            self.report(1, () if outcome.bill else [outcome.refusal])
            yield outcome

    def close(self) -> None:
        print(_CLEAR * self._terminal, end="", file=sys.stderr)


def _write(workspace: Workspace, options: Namespace, outcomes: Iterable[Outcome]) -> Tally:
    return write_batch(
        outcomes, stored_letterhead(workspace), table=options.out, folder=options.pdf_dir, pdf=options.pdf
    )


def _of_points(workspace: Workspace, options: Namespace) -> Tally:
    period = validated(Period, dict(zip(("from", "to"), options.points, strict=True)))
    with closing(Progress(PointStore(workspace.database).count())) as progress:
        return _write(workspace, options, progress.watch(from_points(workspace, period.start, period.end)))


def _of_table(workspace: Workspace, options: Namespace) -> Tally:
    for target in filter(None, (options.out, options.pdf)):
        keep_input(options.file, target)
    table = open_table(options, BATCH)
    table.check()
    if options.dates_are:
        table.options.defaults["dates_are"] = options.dates_are
    for remark in table.remarks():
        warn(remark)
    processes = 1 if options.pdf or options.pdf_dir else parallel.processes_for(table, options.out)
    with closing(Progress(table.sheet.size())) as progress:
        if processes > 1:
            return parallel.write_csv(workspace, table, options.file, options.out, processes, progress.report)
        return _write(workspace, options, progress.watch(from_table(workspace, table)))


def run(workspace: Workspace, options: Namespace) -> int:
    if options.pdf and options.pdf.resolve() == options.out.resolve():
        raise refusal("--pdf", Msg("The table and the PDF need different names."))
    if options.points and options.dates_are:
        raise refusal("--dates-are", Msg("A stored point's contract says what its dates are. Leave this out."))
    warn_of_broken_tariffs(workspace)
    tally = _of_points(workspace, options) if options.points else _of_table(workspace, options)
    if options.json and tally.month_ends:
        warn(tally.dates_remark)
    say(options, {"billed": tally.billed, "refused": tally.refused, "gross": tally.gross}, tally_document(tally))
    return SOME_REFUSED if tally.refused else DONE
