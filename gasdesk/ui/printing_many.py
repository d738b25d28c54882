"""Laying out many documents in the background, and showing them as one PDF."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from io import BytesIO

from gasdesk.base.problems import Refused
from gasdesk.base.words import tr
from gasdesk.report.document import Document
from gasdesk.services.accounts.books import printouts_of
from gasdesk.services.printing import write_pdf
from gasdesk.services.watching import Watch
from gasdesk.services.workspace import Workspace
from gasdesk.store.documents import DocumentKey, DocumentStore
from gasdesk.ui import errands
from gasdesk.ui.background import Waiting
from gasdesk.ui.kit.jobs import Job
from gasdesk.ui.shell import Shell


def print_many(
    shell: Shell,
    title: str,
    documents: Callable[[Workspace, Watch], Iterable[Document]],
    printed: errands.Printed | None = None,
) -> None:
    """Show the documents, ready to be printed or saved."""

    def work(job: Job, workspace: Workspace) -> errands.ShowPdf:
        target = BytesIO()
        lengths = write_pdf(workspace, target, title, documents(workspace, job.watch))
        return errands.ShowPdf(title, target.getvalue(), lengths, printed)

    Waiting(shell, tr("Preparing the printout…"), work, shell.ask)


def print_documents(shell: Shell, title: str, documents: Sequence[DocumentKey]) -> None:
    """Show saved bills and corrections. Those that are then printed or saved count as printed."""

    def printed(places: list[int]) -> None:
        with suppress(Refused):  # Bills can be printed from a database that cannot be written.
            DocumentStore(shell.workspace.database).note_printed(documents[place] for place in places)
        shell.data_changed(tr("Documents printed or saved: {count}.", count=len(places)))

    if documents:
        print_many(shell, title, lambda own, watch: printouts_of(own, documents, watch), printed)
