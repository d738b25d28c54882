"""A large batch from CSV to CSV, shared out among the processor's cores.

Each process reads the whole file and bills every nth block of rows, so only finished text passes between them.
"""

import gc
import heapq
import io
import os
import signal
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, suppress
from functools import cache
from itertools import groupby
from multiprocessing import get_context
from pathlib import Path
from typing import NamedTuple, Protocol

from gasdesk.base.problems import Refused
from gasdesk.base.words import language, set_language
from gasdesk.readers.tables.columns import BATCH
from gasdesk.readers.tables.reader import Table
from gasdesk.readers.tables.sources import from_file
from gasdesk.readers.tables.values import Options
from gasdesk.readers.tables.writer import csv_file, csv_rows
from gasdesk.services.batch.outcomes import from_table
from gasdesk.services.batch.output import cells, table_form
from gasdesk.services.batch.tally import Tally
from gasdesk.services.workspace import Workspace

FEWEST_ROWS = 20_000
"""Below this, starting another process costs more than it saves."""
MOST_PROCESSES = 4
BLOCK = 500


class Pipe(Protocol):
    def send(self, item: object, /) -> None: ...
    def recv(self) -> object: ...


class Block(NamedTuple):
    number: int
    text: str
    errors: list[str]
    tally: Tally


def processes_for(table: Table, target: Path) -> int:
    if not table.sheet.delimiter or table.sheet.size() < FEWEST_ROWS or target.suffix.lower() != ".csv":
        return 1
    return min(os.cpu_count() or 1, MOST_PROCESSES)


def _blocks(workspace: Workspace, table: Table, target: Path, share: int, shares: int) -> Iterator[Block]:
    outcomes = from_table(workspace.catalog, cache(workspace.values), table, lambda row: row // BLOCK % shares == share)
    more = table_form(target)[1]
    for number, block in groupby(outcomes, lambda outcome: outcome.row // BLOCK):
        text, errors, tally = io.StringIO(newline=""), [], Tally()
        write = csv_rows(text)
        for outcome in block:
            write(cells(outcome, more=more))
            tally.add(outcome)
            if outcome.error or outcome.doubts:
                errors.append(outcome.remark)
        yield Block(number, text.getvalue(), errors, tally)


def _work(
    pipe: Pipe, home: Path, lang: str, source: Path, options: Options, target: Path, share: int, shares: int
) -> None:
    """In another process. It ends with None, or with the error that stopped it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    gc.set_threshold(500_000)
    set_language(lang)
    ending: Exception | None = None
    try:
        with closing(Workspace(home)) as workspace:
            for block in _blocks(workspace, Table(from_file(source), BATCH, options), target, share, shares):
                pipe.send(block)
    except Refused as refused:
        ending = refused.in_words()
    except Exception as error:
        ending = RuntimeError(repr(error))
    with suppress(OSError):  # the first process has gone
        pipe.send(ending)


def _received(pipe: Pipe) -> Iterator[Block]:
    while isinstance(sent := pipe.recv(), Block):
        yield sent
    if isinstance(sent, Exception):
        raise sent


def write_csv(
    workspace: Workspace,
    table: Table,
    source: Path,
    target: Path,
    processes: int,
    report: Callable[[int, list[str]], object],
) -> Tally:
    """`report` gets the number of rows in each finished block, and its refusals."""
    context, tally = get_context("spawn"), Tally()
    with ExitStack() as stack:
        file = stack.enter_context(csv_file(target, table_form(target)[0]))
        streams = [_blocks(workspace, table, target, 0, processes)]
        for share in range(1, processes):
            ours, theirs = context.Pipe(duplex=False)
            job = workspace.home, language(), source, table.options, target, share, processes
            worker = context.Process(target=_work, args=(theirs, *job), daemon=True)
            worker.start()
            theirs.close()
            stack.callback(worker.join)
            stack.callback(worker.terminate)
            streams.append(_received(stack.enter_context(ours)))
        for block in heapq.merge(*streams, key=lambda block: block.number):
            file.write(block.text)
            tally.merge(block.tally)
            report(block.tally.billed + block.tally.refused, block.errors)
    return tally
