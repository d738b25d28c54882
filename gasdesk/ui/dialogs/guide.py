"""The user's guide, from the pages of the manual that ship with the program."""

from pathlib import Path

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QColor, QImage, QTextBlockFormat, QTextCursor, QTextDocument, QTextTable, QTextTableFormat
from PySide6.QtWidgets import QTextBrowser

from gasdesk.base.paths import shipped
from gasdesk.base.words import language, tr
from gasdesk.ui.kit.dialog import Dialog
from gasdesk.ui.kit.theme import colour
from gasdesk.ui.kit.widgets import button
from gasdesk.ui.shell import Shell

GUIDES = {
    ("pl", "home"): "przewodnik.md",
    ("pl", "firm"): "przewodnik-sprzedawcy.md",
    ("en", "home"): "consumers.md",
    ("en", "firm"): "clerks.md",
}
PICTURE_WIDTH = 720
ROOM_ABOVE_A_HEADING = 18


class _Pages(QTextBrowser):
    """It follows links to the manual's other pages, and no others."""

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName(tr("Guide"))
        self.setOpenLinks(False)
        self.anchorClicked.connect(self._follow)
        self.sourceChanged.connect(self._space_out)
        self.document().setDocumentMargin(16)

    def loadResource(self, kind: int, name: QUrl | str) -> object:
        if kind != QTextDocument.ResourceType.ImageResource.value:
            return super().loadResource(kind, name)
        ratio = self.devicePixelRatioF()
        picture = QImage(str(shipped("docs", QUrl(name).fileName())))
        picture = picture.scaledToWidth(round(PICTURE_WIDTH * ratio), Qt.TransformationMode.SmoothTransformation)
        picture.setDevicePixelRatio(ratio)
        return picture

    def show_page(self, name: str) -> None:
        """Show one of the manual's pages from its top."""
        self.setSource(QUrl.fromLocalFile(shipped("docs", name)), QTextDocument.ResourceType.MarkdownResource)

    def _follow(self, link: QUrl) -> None:
        name = link.fileName() or self.source().fileName()
        if link.isRelative() and Path(name).suffix == ".md" and shipped("docs", name).is_file():
            self.show_page(name)
            self._go_to_heading(link.fragment())

    def _go_to_heading(self, anchor: str) -> None:
        """Markdown's headings have no anchors in Qt, so they are found by their words."""
        block = self.document().begin()
        while block.isValid():
            if block.blockFormat().headingLevel() and block.text().lower().replace(" ", "-") == anchor:
                self.verticalScrollBar().setValue(int(self.document().documentLayout().blockBoundingRect(block).top()))
                return
            block = block.next()

    def _space_out(self) -> None:
        """Qt sets headings and tables' cells very close."""
        block = self.document().begin()
        while block.isValid():
            if block.blockFormat().headingLevel() > 1:
                room = QTextBlockFormat()
                room.setTopMargin(ROOM_ABOVE_A_HEADING)
                QTextCursor(block).mergeBlockFormat(room)
            block = block.next()
        for table in self.document().rootFrame().childFrames():
            if isinstance(table, QTextTable):
                look: QTextTableFormat = table.format()
                look.setCellPadding(6)
                look.setBorderBrush(QColor(colour("rule")))
                table.setFormat(look)


def show(shell: Shell) -> None:
    """Open the guide for the user's side and language, beside the window."""
    dialog, pages = Dialog(shell.window(), tr("Guide")), _Pages()
    back = button(tr("Back"), pages.backward)
    back.setEnabled(False)
    pages.backwardAvailable.connect(back.setEnabled)
    dialog.lay_out(pages, extra=[back])
    dialog.resize(880, 680)
    pages.show_page(GUIDES[language(), shell.side])
    dialog.show()
    pages.setFocus()
