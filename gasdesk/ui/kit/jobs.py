"""Long work on another thread, with progress and a way to stop it.

No Qt object may be touched from that thread, or the two can lock each other up. So the window polls the job
instead of being signalled, and while one runs, garbage is collected by the window's thread alone.
"""

import gc
import sys
from collections.abc import Callable, Iterable, Iterator
from threading import Thread
from typing import Any, ClassVar, TypeVar

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QProgressBar, QWidget

from gasdesk.base.problems import Refused
from gasdesk.base.words import tr
from gasdesk.ui.kit.layouts import line
from gasdesk.ui.kit.widgets import Label, button, tell

T = TypeVar("T")
POLL_MS, MANY_ITEMS = 40, 5000
SWITCH_SECONDS = 0.0003
"""One repaint needs the interpreter hundreds of times, and by default would wait 5 ms for each."""


class Cancelled(Exception):
    pass


class Job(Thread):
    def __init__(self, work: Callable[["Job"], object]) -> None:
        super().__init__(daemon=True)
        self._work = work
        self.done = self.total = 0
        self.cancelled = False
        self.result: object = None
        self.error: Exception | None = None

    def run(self) -> None:
        try:
            self.result = self._work(self)
        except Exception as error:
            self.error = error

    def watch(self, items: Iterable[T], total: int) -> Iterator[T]:
        """Counts the items, and raises `Cancelled` when asked to stop."""
        self.total = total
        for done, item in enumerate(items):
            if self.cancelled:
                raise Cancelled
            self.done = done
            yield item


class Progress(QWidget):
    """Runs one job at a time, and shows only while it does."""

    ended = Signal()
    _running: ClassVar[set[Job]] = set()

    def __init__(self, *, cancellable: bool = True) -> None:
        super().__init__()
        self._label, self._bar = Label(wrap=False), QProgressBar()
        self._bar.setTextVisible(False)
        cancel = button(tr("Cancel"), self.cancel)
        self.setLayout(line(self._label, self._bar, cancel, gap=12))
        cancel.setVisible(cancellable)
        self._job: Job | None = None
        self._timer = QTimer(self, interval=POLL_MS)
        self._timer.timeout.connect(self._poll)
        self.hide()

    @property
    def busy(self) -> bool:
        return self._job is not None

    def start(
        self,
        text: str,
        work: Callable[[Job], T],
        done: Callable[[T], object],
        refused: Callable[[Refused], object] | None = None,
    ) -> None:
        self.stop()
        self._done: Callable[[Any], object] = done
        self._refused = refused or (lambda error: tell(self.window(), error.text))
        self._label.setText(text)
        self._bar.setAccessibleName(text)
        self._bar.setRange(0, 0)
        self.show()
        self._job = Job(work)
        self._running.add(self._job)
        gc.disable()
        sys.setswitchinterval(SWITCH_SECONDS)
        self._job.start()
        self._timer.start()

    def cancel(self) -> None:
        if self._job:
            self._job.cancelled = True

    def stop(self) -> None:
        """Cancel, wait, and forget the result."""
        if job := self._job:
            self.cancel()
            job.join()
            self._running.discard(job)
            if not self._running:
                gc.enable()
                if job.done > MANY_ITEMS:
                    gc.collect()  # now, and not at the user's next click
            self._job = None
            self._timer.stop()
            self.hide()

    def _poll(self) -> None:
        if (job := self._job) is None:
            return
        if job.is_alive():
            self._bar.setRange(0, max(job.total, job.done))
            self._bar.setValue(job.done)
            gc.collect(0)
            return
        self.stop()
        if isinstance(job.error, Refused):
            self._refused(job.error)
        elif job.error is None:
            self._done(job.result)
        elif not isinstance(job.error, Cancelled):
            sys.excepthook(type(job.error), job.error, job.error.__traceback__)
        self.ended.emit()
