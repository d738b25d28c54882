"""Sending a PDF's pages to a printer, one at a time, so that the window goes on answering."""

from collections.abc import Iterator, Sequence
from itertools import accumulate, groupby

from PySide6.QtCore import QObject, QRectF, QTimer, Signal
from PySide6.QtGui import QPainter
from PySide6.QtPrintSupport import QPrinter

from gasdesk.base.problems import refusal
from gasdesk.base.words import Msg
from gasdesk.readers.pdf import PdfFile
from gasdesk.ui.kit.pdf_view import page_image

PRINT_DPI = 300
NO_ANSWER = Msg("The printer did not answer. Check it, or save the PDF instead.")


def chosen_pages(printer: QPrinter, count: int) -> list[int]:
    """List the pages that the printer's dialog asks for, counting from zero."""
    ranges = printer.pageRanges()
    is_all = ranges.isEmpty() or printer.printRange() != QPrinter.PrintRange.PageRange
    return [page for page in range(count) if is_all or ranges.contains(page + 1)]


def sides(pages: Sequence[int], document_of: Sequence[int], *, two_sided: bool) -> Iterator[int | None]:
    """Give the page for each side of paper. None is a blank back, so that each document starts a sheet of its own."""
    for _, of_one_document in groupby(pages, document_of.__getitem__):
        own_pages = list(of_one_document)
        yield from own_pages
        if two_sided and len(own_pages) % 2:
            yield None


class Spooler(QObject):
    """A printer can be painted on only by the window's thread, so each page is one turn of its events."""

    advanced = Signal(int, int)
    """The sides that are done, and how many there are."""
    finished = Signal(list)
    """The places of the documents whose pages have all been printed."""
    failed = Signal()

    def __init__(self, parent: QObject, printer: QPrinter, file: PdfFile, lengths: Sequence[int]) -> None:
        """`lengths` are the pages of each document in the file."""
        super().__init__(parent)
        self._printer, self._file, self._sizes = printer, file, file.pages()
        document_of = [place for place, length in enumerate(lengths) for _ in range(length)]
        pages = chosen_pages(printer, len(document_of))
        self._sides = self._in_printing_order(
            list(sides(pages, document_of, two_sided=printer.duplex() != QPrinter.DuplexMode.DuplexNone))
        )
        ends, printed = accumulate(lengths), set(pages)
        self._whole = [
            place
            for place, (length, end) in enumerate(zip(lengths, ends, strict=True))
            if printed.issuperset(range(end - length, end))
        ]
        self._done = 0
        self._painter = QPainter()
        self._timer = QTimer(self, interval=1)
        self._timer.timeout.connect(self._print_next)

    def _in_printing_order(self, one_copy: list[int | None]) -> list[int | None]:
        if self._printer.pageOrder() == QPrinter.PageOrder.LastPageFirst:
            one_copy.reverse()
        return one_copy * (1 if self._printer.supportsMultipleCopies() else self._printer.copyCount())

    @property
    def busy(self) -> bool:
        """Some pages are yet to be sent."""
        return self._timer.isActive()

    def start(self) -> None:
        """Begin, or refuse if there is nothing to print or nothing to print on."""
        if not self._sides:
            raise refusal("printer", Msg("The printout has none of those pages."))
        self._printer.setFullPage(True)
        if not self._painter.begin(self._printer):
            raise refusal("printer", NO_ANSWER)
        self._timer.start()

    def cancel(self) -> None:
        """Take the job back, as far as the printer allows."""
        if self.busy:
            self._timer.stop()
            self._printer.abort()
            self._painter.end()

    def _print_next(self) -> None:
        if self._done and not self._printer.newPage():
            self.cancel()
            self.failed.emit()
            return
        page = self._sides[self._done]
        if page is not None:
            self._draw(page)
        self._done += 1
        self.advanced.emit(self._done, len(self._sides))
        if self._done == len(self._sides):
            self._timer.stop()
            if self._painter.end():
                self.finished.emit(self._whole)
            else:
                self.failed.emit()

    def _draw(self, page: int) -> None:
        paper = self._printer.paperRect(QPrinter.Unit.DevicePixel)
        width, height, _ = self._sizes[page]
        scale = min(paper.width() / width, paper.height() / height)
        self._painter.drawImage(
            QRectF(0, 0, width * scale, height * scale), page_image(self._file, page, PRINT_DPI / 72)
        )
