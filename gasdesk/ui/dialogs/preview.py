"""The very PDF that would be saved, shown and printed."""

from pathlib import Path

from PySide6.QtCore import QRectF, Signal
from PySide6.QtGui import QPageSize, QPainter
from PySide6.QtPrintSupport import QPrintDialog, QPrinter
from PySide6.QtWidgets import QWidget

from gasdesk.base.files import safe_name, write_bytes
from gasdesk.base.problems import refusal
from gasdesk.base.words import Msg, tr
from gasdesk.readers.pdf import PdfFile
from gasdesk.ui.kit import files
from gasdesk.ui.kit.dialog import Dialog
from gasdesk.ui.kit.pdf_view import PdfView, page_image
from gasdesk.ui.kit.widgets import button

PRINT_DPI = 300


class Preview(Dialog):
    saved = Signal(Path)

    def __init__(self, parent: QWidget, title: str, pdf: bytes) -> None:
        super().__init__(parent, title)
        self.pdf = pdf
        self._file = PdfFile(pdf)
        view = PdfView(title)
        view.show_pdf(self._file, self._file.pages())
        extra = [button(tr("Print…"), self._print, "primary"), button(tr("Save as PDF…"), self.save)]
        self.lay_out(view, extra=extra)
        extra[0].setDefault(True)
        self.resize(860, max(parent.window().height() - 50, 500))

    def save(self) -> None:
        if path := files.to_save(self, "pdf", safe_name(self.windowTitle())):
            write_bytes(path, self.pdf)
            self.saved.emit(path)
            self.accept()

    def _print(self) -> None:
        printer = QPrinter(QPrinter.PrinterMode.HighResolution)
        printer.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
        dialog = QPrintDialog(printer, self)
        dialog.setMinMax(1, len(self._file.pages()))
        if dialog.exec():
            self.print_on(printer)
            self.accept()

    def print_on(self, printer: QPrinter) -> None:
        printer.setFullPage(True)
        printer.setDocName(self.windowTitle())
        painter = QPainter()
        if not painter.begin(printer):
            raise refusal("printer", Msg("The printer did not answer. Check it, or save the PDF instead."))
        paper = printer.paperRect(QPrinter.Unit.DevicePixel)
        sizes = self._file.pages()
        pages = range(max(printer.fromPage(), 1) - 1, printer.toPage() or len(sizes))
        for page in pages:
            if page != pages[0]:
                printer.newPage()
            width, height, _ = sizes[page]
            scale = min(paper.width() / width, paper.height() / height)
            painter.drawImage(QRectF(0, 0, width * scale, height * scale), page_image(self._file, page, PRINT_DPI / 72))
        painter.end()
