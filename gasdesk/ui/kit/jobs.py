"""Long work on another thread, with progress and a way to stop it."""

import sys
import time
from collections.abc import Callable, Iterable, Iterator
from typing import Any, TypeVar

from PySide6.QtCore import QThread, Signal
from PySide6.QtWidgets import QProgressBar, QWidget

from gasdesk.base.problems import Refused
from gasdesk.base.words import tr
from gasdesk.ui.kit.widgets import Label, button, line, tell

T = TypeVar("T")


class Cancelled(Exception):
    pass


class Job(QThread):
    progress = Signal(int, int)

    def __init__(self, work: Callable[["Job"], object]) -> None:
        super().__init__()
        self._work = work
        self.result: object = None
        self.error: Exception | None = None

    def run(self) -> None:
        try:
            self.result = self._work(self)
        except Exception as error:
            self.error = error

    def watch(self, items: Iterable[T], total: int) -> Iterator[T]:
        """Reports each twentieth of a second, and raises `Cancelled` when asked to stop."""
        told = 0.0
        for done, item in enumerate(items):
            if self.isInterruptionRequested():
                raise Cancelled
            if time.monotonic() - told > 0.05:
                told = time.monotonic()
                self.progress.emit(done, max(total, done))
            yield item


class Progress(QWidget):
    """Runs one job at a time, and shows only while it does."""

    ended = Signal()

    def __init__(self, *, cancellable: bool = True) -> None:
        super().__init__()
        self._label, self._bar = Label(wrap=False), QProgressBar()
        self._bar.setTextVisible(False)
        self.cancel_button = button(tr("Cancel"), self.cancel)
        self.setLayout(line(self._label, self._bar, self.cancel_button, gap=12))
        self.cancel_button.setVisible(cancellable)
        self._job: Job | None = None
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
        self._job = job = Job(work)
        job.progress.connect(self._advance)
        job.finished.connect(self._finish)
        self._label.setText(text)
        self._bar.setAccessibleName(text)
        self._bar.setRange(0, 0)
        self.show()
        job.start()

    def _advance(self, done: int, total: int) -> None:
        self._bar.setRange(0, total)
        self._bar.setValue(done)

    def cancel(self) -> None:
        if self._job:
            self._job.requestInterruption()

    def stop(self) -> None:
        """Cancel, wait, and forget the result."""
        if job := self._job:
            self._job = None
            job.requestInterruption()
            job.wait()
            self.hide()

    def _finish(self) -> None:
        job = self._job
        if job is None or self.sender() is not job:
            return
        job.wait()
        self._job = None
        self.hide()
        if isinstance(job.error, Refused):
            self._refused(job.error)
        elif job.error is None:
            self._done(job.result)
        elif not isinstance(job.error, Cancelled):
            sys.excepthook(type(job.error), job.error, job.error.__traceback__)
        self.ended.emit()
