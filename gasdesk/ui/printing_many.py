"""Laying out many saved documents in the background, and showing them as one PDF."""

from collections.abc import Callable, Iterable
from io import BytesIO

from gasdesk.base.words import tr
from gasdesk.report.document import Document
from gasdesk.services.printing import write_pdf
from gasdesk.services.watching import Watch
from gasdesk.services.workspace import Workspace
from gasdesk.ui import errands
from gasdesk.ui.background import Waiting
from gasdesk.ui.kit.jobs import Job
from gasdesk.ui.shell import Shell


def print_many(shell: Shell, title: str, documents: Callable[[Workspace, Watch], Iterable[Document]]) -> None:
    def work(job: Job, workspace: Workspace) -> bytes:
        target = BytesIO()
        write_pdf(workspace, target, title, documents(workspace, job.watch))
        return target.getvalue()

    Waiting(shell, tr("Preparing the printout…"), work, lambda pdf: shell.ask(errands.ShowPdf(title, pdf)))
