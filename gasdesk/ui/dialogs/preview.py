"""The very PDF that would be saved, shown and printed."""

from PySide6.QtCore import QBuffer, QByteArray, QRectF
from PySide6.QtGui import QPageSize, QPainter
from PySide6.QtPdf import QPdfDocument
from PySide6.QtPdfWidgets import QPdfView
from PySide6.QtPrintSupport import QPrintDialog, QPrinter
from PySide6.QtWidgets import QWidget

from gasdesk.base.files import safe_name, write_bytes
from gasdesk.base.problems import refusal
from gasdesk.base.words import Msg, tr
from gasdesk.ui.kit import files
from gasdesk.ui.kit.dialog import Dialog
from gasdesk.ui.kit.widgets import button

PRINT_DPI = 300


class Preview(Dialog):
    def __init__(self, parent: QWidget, title: str, pdf: bytes) -> None:
        super().__init__(parent, title)
        self.pdf = pdf
        self._document = QPdfDocument(self)
        self._buffer = QBuffer(self._document)
        self._buffer.setData(QByteArray(pdf))
        self._buffer.open(QBuffer.OpenModeFlag.ReadOnly)
        self._document.load(self._buffer)
        view = QPdfView(self)
        view.setAccessibleName(title)
        view.setDocument(self._document)
        view.setPageMode(QPdfView.PageMode.MultiPage)
        view.setZoomMode(QPdfView.ZoomMode.FitToWidth)
        extra = [button(tr("Print…"), self._print, "primary"), button(tr("Save as PDF…"), self.save)]
        self.lay_out(view, extra=extra)
        extra[0].setDefault(True)
        self.resize(860, max(parent.window().height() - 50, 500))

    def save(self) -> None:
        if path := files.to_save(self, "pdf", safe_name(self.windowTitle())):
            write_bytes(path, self.pdf)
            self.accept()

    def _print(self) -> None:
        printer = QPrinter(QPrinter.PrinterMode.HighResolution)
        printer.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
        dialog = QPrintDialog(printer, self)
        dialog.setMinMax(1, self._document.pageCount())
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
        pages = range(max(printer.fromPage(), 1) - 1, printer.toPage() or self._document.pageCount())
        for page in pages:
            if page != pages[0]:
                printer.newPage()
            size = self._document.pagePointSize(page)
            scale = min(paper.width() / size.width(), paper.height() / size.height())
            image = self._document.render(page, (size * PRINT_DPI / 72).toSize())
            painter.drawImage(QRectF(0, 0, size.width() * scale, size.height() * scale), image)
        painter.end()
