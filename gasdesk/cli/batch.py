from argparse import Namespace
from collections.abc import Iterable, Iterator
from contextlib import closing
from functools import cache

from gasdesk.base.files import keep_input
from gasdesk.base.problems import refusal
from gasdesk.base.validation import validated
from gasdesk.base.words import Msg
from gasdesk.cli.common import say, warn, warn_of_broken_tariffs
from gasdesk.cli.progress import Progress
from gasdesk.cli.status import DONE, SOME_REFUSED
from gasdesk.cli.tables import open_table
from gasdesk.readers.tables.columns import BATCH
from gasdesk.services.batch import parallel
from gasdesk.services.batch.outcomes import Outcome, from_points, from_table
from gasdesk.services.batch.output import write_batch
from gasdesk.services.batch.tally import Tally, tally_document
from gasdesk.services.points.questions import Period
from gasdesk.services.printing import stored_letterhead
from gasdesk.services.workspace import Workspace
from gasdesk.store.points import PointStore


def _reported(progress: Progress, outcomes: Iterable[Outcome]) -> Iterator[Outcome]:
    for outcome in outcomes:
        progress.report(1, [outcome.remark] if outcome.error or outcome.doubts else ())
        yield outcome


def _write(workspace: Workspace, options: Namespace, outcomes: Iterable[Outcome]) -> Tally:
    return write_batch(
        outcomes, stored_letterhead(workspace), table=options.out, folder=options.pdf_dir, pdf=options.pdf
    )


def _of_points(workspace: Workspace, options: Namespace) -> Tally:
    period = validated(Period, dict(zip(("from", "to"), options.points, strict=True)))
    with closing(Progress(PointStore(workspace.database).count())) as progress:
        return _write(workspace, options, _reported(progress, from_points(workspace, period.start, period.end)))


def _of_table(workspace: Workspace, options: Namespace) -> tuple[Tally, dict[str, int]]:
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
            tally = parallel.write_csv(workspace, table, options.file, options.out, processes, progress.report)
        else:
            outcomes = from_table(workspace.catalog, cache(workspace.values), table)
            tally = _write(workspace, options, _reported(progress, outcomes))
    for remark in (*table.conversions.values(), *table.passed.remarks()):
        warn(remark)
    return tally, {"passed_over": table.passed.count} if table.passed.count else {}


def run(workspace: Workspace, options: Namespace) -> int:
    if options.pdf and options.pdf.resolve() == options.out.resolve():
        raise refusal("--pdf", Msg("The table and the PDF need different names."))
    if options.points and options.dates_are:
        raise refusal("--dates-are", Msg("A stored point's contract says what its dates are. Leave this out."))
    warn_of_broken_tariffs(workspace)
    tally, passed = (_of_points(workspace, options), {}) if options.points else _of_table(workspace, options)
    if options.json and tally.month_ends:
        warn(tally.dates_remark)
    counts = {"billed": tally.billed, "refused": tally.refused, "gross": tally.gross} | passed
    say(options, counts | ({"doubtful": tally.doubtful} if tally.doubtful else {}), tally_document(tally))
    return SOME_REFUSED if tally.refused else DONE
