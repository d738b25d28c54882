"""Reading invoices off the window's thread, and asking for a password where one is needed."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from PySide6.QtWidgets import QLineEdit

from gasdesk.base.jsontext import JsonObject
from gasdesk.base.problems import NEEDED, Refused, refusal
from gasdesk.base.words import tr
from gasdesk.readers.invoice.reader import Reading, read_invoice
from gasdesk.readers.source import Source
from gasdesk.ui.kit.dialog import FormDialog
from gasdesk.ui.kit.fields import TextField
from gasdesk.ui.kit.jobs import Job, Progress
from gasdesk.ui.kit.widgets import Label

Opener = Callable[[str | None], Source]
"""It opens one document, given its password or None."""


class Attempt(NamedTuple):
    source: Source | None = None
    reading: Reading | None = None
    refused: Refused | None = None

    @property
    def locked(self) -> bool:
        return self.refused is not None and self.refused.problems[0].field == "password"


def _attempt(opener: Callable[[], Source], sellers: Sequence[str]) -> Attempt:
    source = None
    try:
        source = opener()
        return Attempt(source, read_invoice(source, sellers))
    except Refused as refused:
        return Attempt(source, None, refused)


class FileReading:
    """One password is tried on all the files that are still locked. It lives only as long as their pages show."""

    def __init__(
        self,
        progress: Progress,
        openers: Sequence[Opener],
        sellers: Sequence[str],
        done: Callable[[list[Attempt]], object],
    ) -> None:
        self._progress, self._sellers, self._done = progress, sellers, done
        self._attempts = dict.fromkeys(openers, Attempt())

    def start(self, password: str | None = None) -> None:
        openers = [opener for opener, tried in self._attempts.items() if password is None or tried.locked]

        def work(job: Job) -> dict[Opener, Attempt]:
            watched = job.watch(openers, len(openers))
            return {opener: _attempt(partial(opener, password), self._sellers) for opener in watched}

        self._progress.start(tr("Reading…"), work, self._have_read)

    def _have_read(self, attempts: dict[Opener, Attempt]) -> None:
        self._attempts |= attempts
        if locked := next((tried.refused for tried in self._attempts.values() if tried.locked), None):
            self._ask_password(locked)
        else:
            self._finish()

    def _finish(self) -> None:
        self._done(list(self._attempts.values()))

    def _ask_password(self, why: Refused) -> None:
        def take(_values: JsonObject) -> None:
            if not field.edit.text():
                raise refusal("password", NEEDED)
            self.start(field.edit.text())

        field = TextField("password", tr("Password"), tr("It is used only to open the file, and is not stored."))
        field.edit.setEchoMode(QLineEdit.EchoMode.Password)
        dialog = FormDialog(self._progress, tr("Password"), take)
        dialog.lay_out(Label(why.text), dialog.form.add(field), action=tr("Open"))
        dialog.rejected.connect(lambda: self._finish())
        dialog.setMinimumWidth(440)
        dialog.open()
