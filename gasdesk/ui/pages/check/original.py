"""The invoice itself, a PDF or a text, with each figure marked where it was found."""

from collections.abc import Callable, Container, Mapping

from PySide6.QtGui import QColor, QTextCursor
from PySide6.QtWidgets import QApplication, QPlainTextEdit, QTextEdit, QWidget

from gasdesk.base.words import tr
from gasdesk.readers.invoice.anonymous import without_personal_details
from gasdesk.readers.page_text import Box
from gasdesk.readers.source import Source
from gasdesk.report.charts import COLOURS
from gasdesk.ui.kit.layouts import column, line
from gasdesk.ui.kit.pdf_view import Mark, PdfView
from gasdesk.ui.kit.widgets import button

MARGIN = 24
"""Points of a page that are shown beyond its text."""


def copy_anonymously(source: Source, say: Callable[[str], object]) -> None:
    QApplication.clipboard().setText(without_personal_details(source.cells))
    say(tr("Copied, with names, addresses and numbers blanked out. Read it through before you send it."))


class Original(QWidget):
    def __init__(self, say: Callable[[str], object]) -> None:
        super().__init__()
        self.source: Source | None = None
        self.marks: list[Mark] = []
        self.pdf, self.text = PdfView(tr("The invoice")), QPlainTextEdit(readOnly=True)
        self.text.setAccessibleName(tr("The invoice"))
        self.text.setAcceptDrops(False)
        self._zoom = [button("−", lambda: self.pdf.zoom(-1)), button("+", lambda: self.pdf.zoom(1))]
        for zoom, name in zip(self._zoom, (tr("Zoom out"), tr("Zoom in")), strict=True):
            zoom.setAccessibleName(name)
        copy = button(
            tr("Copy without personal details"),
            lambda: copy_anonymously(self.source, say) if self.source else None,
            "link",
        )
        self.setLayout(column(self.pdf, self.text, line(*self._zoom, None, copy, gap=4), gap=6))

    def show_source(self, source: Source | None) -> None:
        self.source = source
        self.setVisible(source is not None)
        if source is None:
            return
        for widget in (self.pdf, *self._zoom):
            widget.setVisible(source.pdf is not None)
        self.text.setVisible(source.pdf is None)
        self.text.setPlainText(source.text)
        if source.pdf:
            boxes = [box for cell in source.cells for box in (cell.boxes[0], cell.boxes[-1]) if box]
            right = max(box.right for box in boxes) + MARGIN
            bottoms = {box.page: box.bottom + MARGIN for box in sorted(boxes, key=lambda box: box.bottom)}
            shown = [
                page._replace(width=min(right, page.width), height=min(bottoms.get(at, page.height), page.height))
                for at, page in enumerate(source.pages)
            ]
            self.pdf.show_pdf(source.pdf, source.pages, shown)

    def mark(self, places: Mapping[str, list[Box]], doubtful: Container[str], current: str) -> None:
        self.marks = [
            Mark(box, "orange" if field in doubtful else "blue", field == current)
            for field, boxes in places.items()
            for box in boxes
        ]
        if self.source and self.source.pdf:
            self.pdf.mark(self.marks)
        elif self.source:
            self.text.setExtraSelections(list(map(self._selection, self.marks)))

    def _selection(self, mark: Mark) -> QTextEdit.ExtraSelection:
        block = self.text.document().findBlockByNumber(int(mark.box.top))
        cursor, selection = QTextCursor(block), QTextEdit.ExtraSelection()
        cursor.setPosition(block.position() + min(int(mark.box.left), block.length() - 1))
        if mark.strong:
            self.text.setTextCursor(cursor)
        cursor.setPosition(
            block.position() + min(int(mark.box.right), block.length() - 1), QTextCursor.MoveMode.KeepAnchor
        )
        colour = QColor(COLOURS[mark.colour])
        colour.setAlpha(150 if mark.strong else 60)
        selection.cursor = cursor
        selection.format.setBackground(colour)
        return selection
