"""Documents laid out on A4. Importing this loads reportlab, so do it on first use."""

import math
from functools import lru_cache
from io import BytesIO
from typing import BinaryIO

from reportlab.lib.units import mm
from reportlab.lib.utils import ImageReader

from gasdesk.base.words import tr
from gasdesk.report.document import Block, Codes, Document, Envelope, Facts, Figure, Notes, Slip, Table, Total
from gasdesk.report.letterhead import Letterhead
from gasdesk.report.pdf_canvas import HEIGHT, WIDTH, ChartPen, Sheet, text_width, wrap

LEFT, RIGHT, TOP, BOTTOM = 44.0, WIDTH - 44, 40.0, HEIGHT - 44
ROOM = RIGHT - LEFT
SMALLEST_SCALE = 0.85
BODY, SMALL, LEADING, PAD = 9.5, 8.0, 1.28, 5.0
WINDOW = 118 * mm, 52 * mm, 72 * mm, 28 * mm
"""Left, top, width and height of what shows in a DL envelope's right-hand window, with the page folded in three."""
BELOW_THE_WINDOW, CODE = 90 * mm, 28 * mm
CODES_ACROSS, SMALL_CODE, BOX_HEIGHT = 6, 25 * mm, 8 * mm
CODE_ROW = SMALL_CODE + 2 * BODY * LEADING + 4


@lru_cache(maxsize=1)
def _picture(data: bytes) -> ImageReader:
    return ImageReader(BytesIO(data))


def _column_widths(table: Table) -> list[float]:
    """Each column as wide as its content. Spare room is shared; a lack is taken from the widest."""
    widths = [text_width(header, SMALL, True) + 2 * PAD for header in table.headers]
    for row in table.rows:
        widths = [
            max(w, text_width(cell, BODY, row.strong) + 2 * PAD) for w, cell in zip(widths, row.cells, strict=True)
        ]
    most = max(widths)
    while sum(min(width, most) for width in widths) > ROOM:
        most *= 0.97
    spare = (ROOM - sum(min(width, most) for width in widths)) / len(widths)
    return [min(width, most) + spare for width in widths]


def _kept_with_title(block: Block) -> float:
    if isinstance(block, Figure):
        return block.chart.height * ChartPen.SCALE
    if isinstance(block, Codes):
        return CODE_ROW * min(math.ceil(len(block.items) / CODES_ACROSS), 3)
    return 20 * min(len(block.rows), 4) if isinstance(block, Table) else 20


class Pdf:
    """One file, in which each document starts a page."""

    def __init__(self, target: BinaryIO, title: str, letterhead: Letterhead | None = None) -> None:
        self._sheet, self._letterhead = Sheet(target, title), letterhead
        self._y, self._page, self._bottom, self._footer = TOP, 1, BOTTOM, ""

    def save(self) -> None:
        self._sheet.save()

    def add(self, document: Document) -> int:
        """Return how many pages it takes. One that runs a little over one page is shrunk onto it."""
        self._footer = " · ".join(filter(None, [document.title if document.envelope else "gasdesk", document.subtitle]))
        self._y, self._page, self._bottom = TOP, 1, math.inf
        if document.envelope:
            self._envelope(document, document.envelope)
            self._sheet.flush()  # the address must stay where the envelope's window is
        top = self._y
        self._lay_out(document, top, math.inf)
        scale = (BOTTOM - top) / max(self._y - top, 1)
        if scale < SMALLEST_SCALE:
            self._sheet.discard()
            self._lay_out(document, top, BOTTOM)
        elif scale < 1:
            self._sheet.flush(scale, top, LEFT if document.envelope else WIDTH / 2)
        self._end_page()
        return self._page - 1

    def _lay_out(self, document: Document, top: float, bottom: float) -> None:
        self._y, self._bottom = top, bottom
        if not document.envelope:
            self._head(document)
        for block in document.blocks:
            if isinstance(block, Total):
                self._total(block)
                continue
            if block.title:
                self._need(44 + _kept_with_title(block))
                self._y += 6
                self._lines([block.title], LEFT, 11, "accent", bold=True)
                self._y += 3
            if isinstance(block, Facts):
                self._facts(block)
            elif isinstance(block, Table):
                self._table(block)
            elif isinstance(block, Notes):
                self._notes(block)
            elif isinstance(block, Slip):
                self._slip(block)
            elif isinstance(block, Codes):
                self._codes(block)
            else:
                self._figure(block)
            self._y += 6

    def _end_page(self) -> None:
        self._sheet.text(LEFT, HEIGHT - 32, wrap(self._footer, ROOM - 60, SMALL)[0], SMALL, "muted")
        self._sheet.right(RIGHT, HEIGHT - 32, tr("Page {page}", page=self._page), SMALL, "muted")
        self._sheet.end_page()
        self._y, self._page = TOP, self._page + 1

    def _need(self, height: float) -> bool:
        """Turn the page if that much does not fit, and say so."""
        turn = self._y + height > self._bottom and self._y > TOP
        if turn:
            self._end_page()
        return turn

    def _lines(self, lines: list[str], x: float, size: float, colour: str = "text", bold: bool = False) -> None:
        for line in lines:
            self._need(size * LEADING)
            self._sheet.text(x, self._y + size, line, size, colour, bold)
            self._y += size * LEADING

    def _head(self, document: Document) -> None:
        if (head := self._letterhead) and any(head):
            self._lines(wrap(head.name, ROOM - 150, 12, True), LEFT, 12, bold=True)
            self._lines(wrap(head.address, ROOM - 150, BODY), LEFT, BODY, "muted")
            if head.logo:
                self._sheet.image(_picture(head.logo), RIGHT - 130, TOP, 130, 50)
            self._y += 10
        self._lines(wrap(document.title, ROOM - 140, 19, True), LEFT, 19, bold=True)
        self._lines(wrap(document.subtitle, ROOM, BODY), LEFT, BODY, "muted")
        self._sheet.rect(LEFT, self._y + 5, ROOM, 1.2, "accent")
        self._y += 14

    def _envelope(self, document: Document, head: Envelope) -> None:
        for at, text in enumerate(head.sender):
            size = BODY if at else 12
            self._lines(wrap(text, ROOM - 150, size, not at)[:2], LEFT, size, "muted" if at else "text", bold=not at)
        if self._letterhead and self._letterhead.logo:
            self._sheet.image(_picture(self._letterhead.logo), RIGHT - 130, TOP, 130, 50)
        left, top, width, height = WINDOW
        for size in (11, 9, 7, 5):
            lines = [line for text in head.recipient for line in wrap(text, width, size)]
            if len(lines) * size * LEADING <= height:
                break
        self._y = top
        self._lines(lines, left, size)
        self._y = top - 8
        self._lines(wrap(document.title, left - LEFT - 40, 17, True), LEFT, 17, bold=True)
        self._lines(wrap(document.subtitle, left - LEFT - 40, BODY), LEFT, BODY, "muted")
        self._y += 4
        self._pairs(head.pairs, LEFT, left - LEFT - 40)
        self._y = max(self._y, BELOW_THE_WINDOW)

    def _pairs(self, pairs: list[tuple[str, str]], x: float, width: float) -> None:
        """One under another, each value beside its label."""
        indent = max((text_width(label, BODY) for label, _ in pairs), default=0) + 10
        for label, value in pairs:
            self._sheet.text(x, self._y + BODY, label, BODY, "muted")
            self._lines(wrap(value, width - indent, BODY, True)[:2], x + indent, BODY, bold=True)
            self._y += 1

    def _slip(self, block: Slip) -> None:
        if not block.pairs:
            self._total(block.total)
            return
        top, x, room = self._y, LEFT + 2 * PAD, ROOM - CODE - 6 * PAD
        self._sheet.rect(LEFT, top, ROOM, CODE + 2 * PAD, "tint")
        self._sheet.right(x + room, top + 27, block.total.value, 20, "accent", True)
        self._y += 9
        self._lines([block.total.label], x, 12.5, bold=True)
        self._lines([block.total.note], x, SMALL, "muted")
        self._y += 7
        self._pairs(block.pairs, x, room)
        if block.code:
            self._sheet.code(block.code, RIGHT - CODE - PAD, top + PAD, CODE)
        self._y = top + CODE + 2 * PAD

    def _codes(self, block: Codes) -> None:
        self._lines(wrap(block.note, ROOM, BODY), LEFT, BODY)
        self._y += 4
        has_codes = any(item.code for item in block.items)
        height = CODE_ROW if has_codes else CODE_ROW - SMALL_CODE
        for start in range(0, len(block.items), CODES_ACROSS):
            self._need(height)
            for column, item in enumerate(block.items[start : start + CODES_ACROSS]):
                x = LEFT + column * ROOM / CODES_ACROSS
                self._sheet.text(x + PAD, self._y + BODY, item.label, BODY)
                self._sheet.text(x + PAD, self._y + BODY * (1 + LEADING), item.value, BODY, bold=True)
                if item.code:
                    self._sheet.code(item.code, x, self._y + 2 * BODY * LEADING, SMALL_CODE)
            self._y += height

    def _facts(self, block: Facts) -> None:
        across = 4 if len(block.pairs) in (4, 7, 8) else 3
        column = ROOM / across
        for start in range(0, len(block.pairs), across):
            pairs = [
                (label, wrap(value, column - 10, BODY, True)) for label, value in block.pairs[start : start + across]
            ]
            height = (SMALL + max(len(lines) for _, lines in pairs) * BODY) * LEADING + 5
            self._need(height)
            top = self._y
            for index, (label, lines) in enumerate(pairs):
                self._y = top
                self._lines([label], LEFT + index * column, SMALL, "muted")
                self._lines(lines, LEFT + index * column, BODY, bold=True)
            self._y = top + height

    def _cells(self, cells: list[list[str]], widths: list[float], aligns: str, size: float, bold: bool) -> None:
        x = LEFT
        for lines, width, align in zip(cells, widths, aligns, strict=True):
            for index, line in enumerate(lines):
                baseline = self._y + size + index * size * LEADING
                if align == "r":
                    self._sheet.right(x + width - PAD, baseline, line, size, bold=bold)
                else:
                    self._sheet.text(x + PAD, baseline, line, size, bold=bold)
            x += width
        self._y += max(1, *map(len, cells)) * size * LEADING

    def _table(self, table: Table) -> None:
        widths = _column_widths(table)

        def wrapped(cells: list[str], size: float, bold: bool) -> list[list[str]]:
            return [wrap(cell, width - 2 * PAD, size, bold) for cell, width in zip(cells, widths, strict=True)]

        headers = wrapped(table.headers, SMALL, True)
        header_height = max(map(len, headers)) * SMALL * LEADING + 6
        for index, row in enumerate(table.rows):
            cells, note = wrapped(row.cells, BODY, row.strong), wrap(row.note, ROOM - 2 * PAD, SMALL)
            height = (max(map(len, cells)) * BODY + len(note) * SMALL) * LEADING + 6
            spare = max(BOX_HEIGHT - height, 0) if table.boxes else 0
            height += spare
            if self._need(height + header_height * (index == 0)) or index == 0:
                self._sheet.rect(LEFT, self._y, ROOM, header_height, "tint")
                self._y += 2.5
                self._cells(headers, widths, table.aligns, SMALL, True)
                self._y += 3.5
            for box in range(1, table.boxes + 1):
                self._sheet.rect(RIGHT - sum(widths[-box:]), self._y, 0.4, height, "muted")
            self._y += 2.5 + spare / 2
            self._cells(cells, widths, table.aligns, BODY, row.strong)
            self._lines(note, LEFT + PAD, SMALL, "muted")
            self._y += 3.5 + spare / 2
            self._sheet.rect(LEFT, self._y, ROOM, 0.4, "rule")

    def _total(self, block: Total) -> None:
        room = ROOM - 30 - text_width(block.value, 16, True)
        label, note = wrap(block.label, room, 11.5, True), wrap(block.note, room, SMALL)
        height = (len(label) * 11.5 + len(note) * SMALL) * LEADING + 15
        self._need(height)
        self._sheet.rect(LEFT, self._y, ROOM, height, "tint")
        self._sheet.right(RIGHT - PAD, self._y + height / 2 + 5.5, block.value, 16, "accent", True)
        self._y += 7
        self._lines(label, LEFT + PAD, 11.5, bold=True)
        self._lines(note, LEFT + PAD, SMALL, "muted")
        self._y += 14

    def _notes(self, block: Notes) -> None:
        size, colour = (SMALL, "muted") if block.tone == "small" else (BODY, "text")
        for item in block.items:
            if block.tone == "warning":
                lines = wrap(item, ROOM - 2 * PAD, size)
                self._need(height := len(lines) * size * LEADING + 6)
                self._sheet.rect(LEFT, self._y, ROOM, height, "warning_tint")
                self._y += 2.5
                self._lines(lines, LEFT + PAD, size, "warning")
                self._y += 3.5
            else:
                self._lines(wrap(item, ROOM, size), LEFT, size, colour)
                self._y += size / 5

    def _figure(self, block: Figure) -> None:
        self._need(height := block.chart.height * ChartPen.SCALE)
        block.chart.draw(ChartPen(self._sheet, LEFT, self._y), ROOM / ChartPen.SCALE)
        self._y += height


def as_pdf(document: Document, letterhead: Letterhead | None = None) -> bytes:
    target = BytesIO()
    pdf = Pdf(target, document.title, letterhead)
    pdf.add(document)
    pdf.save()
    return target.getvalue()
