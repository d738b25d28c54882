"""Long work on the user's data, with its own connection, as the window goes on using the first."""

from collections.abc import Callable
from contextlib import closing
from pathlib import Path
from typing import TypeVar

from gasdesk.base import clock
from gasdesk.base.problems import Refused
from gasdesk.base.words import tr
from gasdesk.services.workspace import Workspace
from gasdesk.ui.kit.dialog import Dialog
from gasdesk.ui.kit.jobs import Job, Progress
from gasdesk.ui.kit.layouts import column
from gasdesk.ui.kit.widgets import guarded, tell
from gasdesk.ui.shell import Shell

T = TypeVar("T")
Work = Callable[[Job, Workspace], T]
SETTLED_AT_ONCE = 100
"""Points that can be summarised without keeping the window waiting."""
QUICK_TO_READ = 100_000
"""The bytes of a table that can be read so."""


def on_own_workspace(shell: Shell, work: Work[T]) -> Callable[[Job], T]:
    home = shell.workspace.home

    def run(job: Job) -> T:
        with closing(Workspace(home)) as workspace:
            return work(job, workspace)

    return run


class Waiting(Dialog):
    """Keeps the rest of the window from the data while a job writes to it. Closing it cancels the job."""

    def __init__(self, shell: Shell, text: str, work: Work[T], done: Callable[[T], object]) -> None:
        super().__init__(shell.window(), "gasdesk")
        self.progress = Progress()
        self.setLayout(column(self.progress, margin=20))
        self.setMinimumWidth(520)

        def finish(result: T) -> None:
            self.accept()
            guarded(shell.window(), lambda: done(result))()

        def refuse(refused: Refused) -> None:
            self.accept()
            tell(shell.window(), refused.text)

        self.progress.ended.connect(self.accept)
        self.progress.start(text, on_own_workspace(shell, work), finish, refuse)
        self.open()

    @property
    def busy(self) -> bool:
        return self.progress.busy

    def reject(self) -> None:
        self.progress.cancel()


def after_reading(shell: Shell, path: Path, read: Callable[[], T], then: Callable[[T], object]) -> None:
    """Go on with what is read from a file. A large one is read in the background."""
    if path.is_file() and path.stat().st_size > QUICK_TO_READ:
        Waiting(shell, tr("Reading…"), lambda _job, _own: read(), then)
    else:
        then(read())


def _is_waiting(shell: Shell) -> bool:
    return any(waiting.busy for waiting in shell.window().findChildren(Waiting))


def marks_are_pending(workspace: Workspace) -> bool:
    """Tell whether a change has yet to mark its bills. Someone who has saved none does not load the rules for this."""
    from gasdesk.store.documents import DocumentStore

    if not DocumentStore(workspace.database).exist():
        return False
    from gasdesk.services.accounts import marking

    return marking.is_pending(workspace)


def mark_bills(shell: Shell, then: Callable[[], object]) -> bool:
    """If a change has yet to mark its bills, as one of a tariff has, do that and `then` go on. Tell whether one had."""
    if _is_waiting(shell) or not marks_are_pending(shell.workspace):
        return False
    from gasdesk.services.accounts.books import with_marks

    Waiting(shell, tr("Checking the accounts…"), lambda job, own: bool(with_marks(own, job.watch)), lambda _: then())
    return True


def with_summaries(shell: Shell, then: Callable[[], object]) -> None:
    """Go on once the books' lines are up to date, or nearly."""
    from gasdesk.store.summaries import SummaryStore

    if _is_waiting(shell):
        return
    unsettled = SummaryStore(shell.workspace.database).unsettled(clock.today())
    if len(unsettled) <= SETTLED_AT_ONCE and not marks_are_pending(shell.workspace):
        then()
    else:
        from gasdesk.services.accounts.books import summaries

        Waiting(shell, tr("Checking the accounts…"), lambda job, own: bool(summaries(own, job.watch)), lambda _: then())
