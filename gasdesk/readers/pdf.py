"""A PDF's text with its places, and its pages as pictures. Importing this loads PDFium, so do it on first use."""

import math
import unicodedata
from collections import Counter
from collections.abc import Iterator
from contextlib import closing, contextmanager
from ctypes import c_double
from threading import Lock
from typing import NamedTuple

import pypdfium2 as pdfium
import pypdfium2.raw as raw

from gasdesk.base.problems import refusal
from gasdesk.base.words import Msg
from gasdesk.readers.page_text import Box, Cell

_ONE_THREAD = Lock()
"""PDFium must never run on two threads at once, even for different files."""
# Gaps between letters, as shares of a line's height.
WORD_GAP, CELL_GAP = 0.14, 0.65
ASCENT, DESCENT = 0.92, 0.23

Rectangle = tuple[float, float, float, float]


class Picture(NamedTuple):
    width: int
    height: int
    stride: int
    rgb: bytes


class PageShape(NamedTuple):
    """Of a page as it is shown, in points."""

    width: float
    height: float
    turn: int = 0
    """Degrees clockwise, beyond the page's own, that set most of its text upright."""


class PdfText(NamedTuple):
    cells: list[Cell]
    """In the file's own order, which is mostly cell by cell."""
    pages: list[PageShape]


class PdfFile(NamedTuple):
    """It is opened anew for each use, which takes a millisecond and leaves nothing to close."""

    data: bytes
    password: str | None = None
    name: str = "PDF"

    @contextmanager
    def _opened(self) -> Iterator[pdfium.PdfDocument]:
        try:
            with _ONE_THREAD, closing(pdfium.PdfDocument(self.data, password=self.password or None)) as document:
                yield document
        except (pdfium.PdfiumError, UnicodeError) as error:
            if getattr(error, "err_code", None) != raw.FPDF_ERR_PASSWORD and not isinstance(error, UnicodeError):
                text = Msg("{path} is damaged, or is not a PDF. Download it again from the seller.", path=self.name)
                raise refusal("file", text) from None
            if self.password:
                raise refusal("password", Msg("This password does not open {path}.", path=self.name)) from None
            text = Msg("{path} needs its password. The seller's e-mail says what it is.", path=self.name)
            raise refusal("password", text, missing=True) from None

    def pages(self) -> list[PageShape]:
        with self._opened() as document:
            return [PageShape(*document.get_page_size(index)) for index in range(len(document))]

    def picture(self, index: int, scale: float, turn: int = 0) -> Picture:
        """`scale` is in pixels a point."""
        with self._opened() as document, closing(document[index].render(scale, turn, rev_byteorder=True)) as bitmap:
            return Picture(bitmap.width, bitmap.height, bitmap.stride, bytes(bitmap.buffer))

    def text(self, most_pages: int, most_letters: int) -> PdfText:
        found, letters = PdfText([], []), 0
        with self._opened() as document:
            for index in range(len(document)):
                page = document[index]
                text = page.get_textpage()
                letters += text.count_chars()
                if len(document) > most_pages or letters > most_letters:
                    message = Msg(
                        "{path} has more than {pages} pages or {letters} letters. Save only the pages needed."
                    )
                    raise refusal("file", message(path=self.name, pages=most_pages, letters=most_letters))
                _read_page(index, page, list(_letters(text)), found)
        return found


class _Letter(NamedTuple):
    text: str
    direction: int
    """Degrees clockwise that would set it upright."""
    place: Rectangle


def _letters(text: pdfium.PdfTextPage) -> Iterator[_Letter]:
    handle = text.raw
    for index in range(text.count_chars()):
        code = raw.FPDFText_GetUnicode(handle, index)
        letter = "-" if code in (2, 0xAD, 0xFFFE) else chr(min(code, 0x10FFFF))  # PDFium's hyphens at a line's end
        if letter.isspace() or not letter.isprintable() or unicodedata.combining(letter):
            continue
        direction = -round(raw.FPDFText_GetCharAngle(handle, index) / (math.pi / 2)) % 4 * 90
        yield _Letter(letter, direction, _place(text, index, direction))


def _place(text: pdfium.PdfTextPage, index: int, direction: int) -> Rectangle:
    """As high as its line. For a font that states no ascent, PDFium gives only the box of the letter's ink."""
    rect, matrix, x, y = raw.FS_RECTF(), raw.FS_MATRIX(), c_double(), c_double()
    raw.FPDFText_GetLooseCharBox(text.raw, index, rect)
    raw.FPDFText_GetMatrix(text.raw, index, matrix)
    size = raw.FPDFText_GetFontSize(text.raw, index) * math.hypot(matrix.c, matrix.d)
    place = rect.left, rect.bottom, rect.right, rect.top
    _, top, right, bottom = _upright(place, direction)
    if bottom - top > 2 * size:  # a drawn font, with units of its own
        return place
    raw.FPDFText_GetCharOrigin(text.raw, index, x, y)
    left, baseline, _, _ = _upright((x.value, y.value, x.value, y.value), direction)
    x0, y0, x1, y1 = _upright((left, -baseline - DESCENT * size, right, ASCENT * size - baseline), -direction % 360)
    return x0, -y1, x1, -y0


def _upright(place: Rectangle, direction: int) -> Rectangle:
    """From PDF's left, bottom, right and top to left, top, right and bottom, after turning that far clockwise."""
    x0, y0, x1, y1 = place
    return {0: (x0, -y1, x1, -y0), 90: (y0, x0, y1, x1), 180: (-x1, y0, -x0, y1), 270: (-y1, -x1, -y0, -x0)}[direction]


def _read_page(index: int, page: pdfium.PdfPage, letters: list[_Letter], found: PdfText) -> None:
    directions = Counter(letter.direction for letter in letters)
    shown = directions.most_common(1)[0][0] if letters else page.get_rotation()
    x, y, far_x, far_y = _upright(page.get_bbox(), shown)
    found.pages.append(PageShape(far_x - x, far_y - y, (shown - page.get_rotation()) % 360))
    text, boxes = "", list[Box | None]()
    cell: Cell | None = None
    for letter in letters:
        left, top, right, bottom = _upright(letter.place, letter.direction)
        middle, height = (top + bottom) / 2, bottom - top
        gap = (left - cell.right) / max(cell.height, 0.1) if cell else 0
        if cell and cell.block[1] == letter.direction and -1 < gap < CELL_GAP and abs(middle - cell.middle) < height:
            raised = height < 0.8 * cell.height and cell.middle - middle > 0.1 * cell.height
            if raised and letter.text in "0123456789)*" and text[-1] not in "mM":
                continue  # a footnote's mark
            if raised or abs(middle - cell.middle) < 0.4 * cell.height:
                if gap > WORD_GAP:
                    text, boxes = text + " ", [*boxes, None]
                cell = cell._replace(right=max(right, cell.right))
                text += letter.text
                boxes.append(_box(index, letter, shown, x, y))
                continue
        if cell:
            found.cells.append(cell._replace(text=text, boxes=boxes))
        text, boxes = letter.text, [_box(index, letter, shown, x, y)]
        cell = Cell("", (), (index, letter.direction), left, right, middle, height)
    if cell:
        found.cells.append(cell._replace(text=text, boxes=boxes))


def _box(page: int, letter: _Letter, shown: int, x: float, y: float) -> Box:
    left, top, right, bottom = _upright(letter.place, shown)
    return Box(page, left - x, top - y, right - x, bottom - y)
