"""A bar on the terminal, for long work."""

import sys
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from typing import TypeVar

from gasdesk.cli.common import warn

T = TypeVar("T")
BAR = 30
MOST_REPORTED = 50
_CLEAR = f"\r{' ' * (BAR + 20)}\r"


class Progress:
    """Names the first refused or doubtful rows, and on a terminal keeps a bar below them."""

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

    def close(self) -> None:
        print(_CLEAR * self._terminal, end="", file=sys.stderr)


def watched(items: Iterable[T], total: int, /) -> Iterator[T]:
    with closing(Progress(total)) as progress:
        for item in items:
            progress.report(1, ())
            yield item
