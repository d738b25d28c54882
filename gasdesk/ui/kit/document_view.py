"""A document on the screen. All its text is escaped on the way into the markup."""

from html import escape

from PySide6.QtCore import QEvent, Qt, QUrl
from PySide6.QtGui import QResizeEvent, QTextCursor, QTextDocument
from PySide6.QtWidgets import QTextBrowser

from gasdesk.report.document import Block, Document, Facts, Figure, Notes, Table, Total
from gasdesk.ui.kit.charts import as_image
from gasdesk.ui.kit.theme import colour

MARGIN = 14
_TABLE = '<table width="100%" cellspacing="0" cellpadding="{padding}" style="margin:4px 0 8px" {more}>{rows}</table>'


def _table(rows: str, padding: int = 0, more: str = "") -> str:
    return _TABLE.format(rows=rows, padding=padding, more=more)


def _small(text: str) -> str:
    return f'<span style="color:{colour("muted")};font-size:13px">{escape(text)}</span>'


def _grid(block: Table) -> str:
    aligns = ["right" if align == "r" else "left" for align in block.aligns]
    rule = f"border-top:1px solid {colour('rule')};"

    # Left to itself, Qt spreads a note's width over all the columns alike.
    grid = [block.headers, *(row.cells for row in block.rows)]
    sizes = [min(max(map(len, column)), 36) + 4 for column in zip(*grid, strict=True)]
    starts = [
        f'<td align="{align}" width="{100 * size / sum(sizes):.1f}%"' for align, size in zip(aligns, sizes, strict=True)
    ]

    def cells(texts: list[str], style: str) -> str:
        pairs = zip(starts, texts, strict=True)
        return "".join(f'{start} style="padding:4px 5px 2px;{style}">{text}</td>' for start, text in pairs)

    rows = [cells(list(map(_small, block.headers)), "")]
    for row in block.rows:
        rows.append(cells(list(map(escape, row.cells)), rule + "font-weight:600;" * row.strong))
        if row.note:
            rows.append(f'<td colspan="{len(aligns)}" style="padding:0 5px 4px">{_small(row.note)}</td>')
    return _table("".join(f"<tr>{row}</tr>" for row in rows))


def _markup(block: Block) -> str:
    if isinstance(block, Total):
        ink, tint = ("warning", "warning_tint") if block.warning else ("accent", "tint")
        note = f"<br>{_small(block.note)}" if block.note else ""
        label = (
            f'<td valign="middle"><span style="font-size:17px;font-weight:600">{escape(block.label)}</span>{note}</td>'
        )
        style = f"font-size:24px;font-weight:600;white-space:nowrap;color:{colour(ink)}"
        value = f'<td valign="middle" align="right" style="{style}">{escape(block.value)}</td>'
        return _table(f"<tr>{label}{value}</tr>", 10, f'bgcolor="{colour(tint)}"')
    if isinstance(block, Facts):
        cells = [f'<td width="33%">{_small(label)}<br>{escape(value)}</td>' for label, value in block.pairs]
        return _table("".join(f"<tr>{''.join(cells[at : at + 3])}</tr>" for at in range(0, len(cells), 3)), 4)
    if isinstance(block, Table):
        return _grid(block)
    if isinstance(block, Notes) and block.tone == "warning":
        rows = "".join(
            f'<tr><td style="padding:4px 10px;color:{colour("warning")}">{escape(i)}</td></tr>' for i in block.items
        )
        return _table(rows, 0, f'bgcolor="{colour("warning_tint")}"')
    items = block.items if isinstance(block, Notes) else []
    small = isinstance(block, Notes) and block.tone == "small"
    return "".join(f'<p style="margin:2px 4px 4px">{_small(item) if small else escape(item)}</p>' for item in items)


class DocumentView(QTextBrowser):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setOpenLinks(False)
        self.setAcceptDrops(False)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.document().setDocumentMargin(MARGIN)
        self.shown: Document | None = None
        self._drawn_width = 0

    def _room(self) -> int:
        """As if the scroll bar were always there, so that its coming changes nothing."""
        return max(self.width() - 2 * MARGIN - 18, 200)

    def show_document(self, document: Document | None, *, from_top: bool = False) -> None:
        self.shown, self._drawn_width = document, self._room()
        parts = []
        for index, block in enumerate(document.blocks if document else ()):
            if not isinstance(block, Total) and block.title:
                parts.append(f'<p style="font-size:15px;font-weight:600;margin:12px 4px 4px">{escape(block.title)}</p>')
            if isinstance(block, Figure):
                image = as_image(block.chart, self._room(), self.devicePixelRatioF())
                self.document().addResource(QTextDocument.ResourceType.ImageResource, QUrl(f"chart:{index}"), image)
                parts.append(f'<p style="margin:2px 0"><img src="chart:{index}" width="{self._room()}"></p>')
            else:
                parts.append(_markup(block))
        position = 0 if from_top else self.verticalScrollBar().value()
        if self.verticalScrollBar().isVisible():  # or its going and coming back lays the text out three times
            self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.document().setHtml("".join(parts))
        self.moveCursor(QTextCursor.MoveOperation.Start)  # or it would scroll to the end when first shown
        self.document().size()  # finishes the layout, so that the bar knows its range
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAsNeeded)
        self.verticalScrollBar().setValue(position)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if self._drawn_width != self._room():
            self.show_document(self.shown)

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange and getattr(self, "shown", None):
            self.show_document(self.shown)
