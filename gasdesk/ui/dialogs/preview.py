"""The very PDF that would be saved, shown and printed."""

from PySide6.QtGui import QPageSize
from PySide6.QtPrintSupport import QPrintDialog, QPrinter
from PySide6.QtWidgets import QProgressBar

from gasdesk.base.files import safe_name, write_bytes
from gasdesk.base.words import tr
from gasdesk.readers.pdf import PdfFile
from gasdesk.ui.errands import ShowPdf
from gasdesk.ui.kit import files
from gasdesk.ui.kit.dialog import Dialog
from gasdesk.ui.kit.pdf_view import PdfView
from gasdesk.ui.kit.spooling import NO_ANSWER, Spooler
from gasdesk.ui.kit.widgets import Label, button, guarded
from gasdesk.ui.shell import Shell


class Preview(Dialog):
    """While it prints, its closing button cancels that."""

    def __init__(self, shell: Shell, errand: ShowPdf) -> None:
        super().__init__(shell.window(), errand.title)
        self._shell, self.pdf, self._printed = shell, errand.pdf, errand.printed
        self._file = PdfFile(errand.pdf)
        pages = self._file.pages()
        self._lengths = errand.lengths or [len(pages)]
        self._spooler: Spooler | None = None
        view = PdfView(errand.title)
        view.show_pdf(self._file, pages)
        self._actions = [button(tr("Print…"), self._choose_printer, "primary"), button(tr("Save as PDF…"), self.save)]
        self._status = Label(tr("Pages: {count}.", count=len(pages)) if len(pages) > 1 else "", "muted", wrap=False)
        self._bar = QProgressBar(textVisible=False)
        self.lay_out(view, extra=[*self._actions, self._status, self._bar])
        self._bar.hide()
        self._actions[0].setDefault(True)
        self.resize(860, max(shell.window().height() - 50, 500))

    @property
    def busy(self) -> bool:
        """It is printing."""
        return self._spooler is not None and self._spooler.busy

    def save(self) -> None:
        """Write the file."""
        if path := files.to_save(self, "pdf", safe_name(self.windowTitle())):
            write_bytes(path, self.pdf)
            self._finish(list(range(len(self._lengths))))
            self._shell.saved(path)

    def _choose_printer(self) -> None:
        printer = QPrinter(QPrinter.PrinterMode.HighResolution)
        printer.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
        dialog = QPrintDialog(printer, self)
        dialog.setMinMax(1, sum(self._lengths))
        if dialog.exec():
            self.print_on(printer)

    def print_on(self, printer: QPrinter) -> None:
        """Start sending the pages that the printer is set to."""
        printer.setDocName(self.windowTitle())
        self._spooler = Spooler(self, printer, self._file, self._lengths)
        self._spooler.advanced.connect(self._show_progress)
        self._spooler.finished.connect(lambda places: guarded(self._shell.window(), lambda: self._finish(places))())
        self._spooler.failed.connect(lambda: self._show_idle(str(NO_ANSWER)))
        self._spooler.start()
        self._show_busy(busy=True)

    def _show_busy(self, *, busy: bool) -> None:
        self._bar.setVisible(busy)
        self.cancel.setText(tr("Cancel") if busy else tr("Close"))
        for action in self._actions:
            action.setEnabled(not busy)

    def _show_progress(self, done: int, count: int) -> None:
        self._bar.setRange(0, count)
        self._bar.setValue(done)
        self._status.setText(tr("Printing page {page} of {count}…", page=done, count=count))

    def _show_idle(self, text: str) -> None:
        self._show_busy(busy=False)
        self._status.setText(text)

    def _finish(self, places: list[int]) -> None:
        self.accept()
        if self._printed:
            self._printed(places)

    def reject(self) -> None:
        """Stop printing, or else close."""
        if self._spooler and self._spooler.busy:
            self._spooler.cancel()
            self._show_idle(tr("The printing was cancelled."))
        else:
            super().reject()
