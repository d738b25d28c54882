"""A4 pages to write plain text and simple shapes on. y runs down from the top."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache, lru_cache
from itertools import groupby
from typing import BinaryIO

from reportlab import rl_config
from reportlab.lib.colors import Color, HexColor
from reportlab.lib.pagesizes import A4
from reportlab.lib.utils import ImageReader
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import Canvas

from gasdesk.base.words import NBSP, language
from gasdesk.report.charts import COLOURS, Point
from gasdesk.report.fonts import BOLD, REGULAR, font_file

WIDTH, HEIGHT = A4
QUIET_MODULES = 4
INKS = COLOURS | {
    "paper": "#ffffff",
    "black": "#000000",
    "text": "#17212b",
    "muted": "#55616e",
    "rule": "#d3d9e0",
    "accent": "#1560b3",
    "tint": "#edf3fa",
    "warning": "#7a4b00",
    "warning_tint": "#fdf3dc",
}


@cache
def _ink(name: str) -> Color:
    return HexColor(INKS[name])


@cache
def register_fonts() -> None:
    rl_config.useA85 = 0  # binary streams are smaller, and much quicker to write
    for name in (REGULAR, BOLD):
        pdfmetrics.registerFont(TTFont(name, font_file(name)))


@lru_cache(maxsize=20_000)
def _unit_width(text: str, bold: bool) -> float:
    return pdfmetrics.stringWidth(text, BOLD if bold else REGULAR, 1)


def text_width(text: str, size: float, bold: bool = False) -> float:
    return _unit_width(text, bold) * size


def _words(text: str, room: float, bold: bool) -> Iterator[str]:
    """A word too long for a line is cut."""
    for word in text.split(" "):
        while len(word) > 1 and _unit_width(word, bold) > room:
            cut = max(1, int(len(word) * room / _unit_width(word, bold) * 0.9))
            yield word[:cut]
            word = word[cut:]
        yield word


def wrap(text: str, width: float, size: float, bold: bool = False) -> list[str]:
    room, space = width / size + 0.01, _unit_width(" ", bold)
    lines: list[list[str]] = [[]]
    used = -space
    for word in _words(text, room, bold):
        needed = space + _unit_width(word, bold)
        if lines[-1] and used + needed > room:
            lines.append([])
            used = -space
        lines[-1].append(word)
        used += needed
    return [" ".join(line) for line in lines] if text else []


class Sheet:
    """What is drawn is held until the page ends, so that the page can still be shrunk or thrown away."""

    def __init__(self, target: BinaryIO, title: str) -> None:
        register_fonts()
        self._canvas = Canvas(target, A4, initialFontName=REGULAR, lang=language(), pageCompression=1)  # type: ignore[arg-type]
        self._canvas.setTitle(title)
        self._canvas.setAuthor("")
        self._canvas.setSubject("")
        self._canvas.setCreator("gasdesk")
        self.discard()

    def discard(self) -> None:
        self._shapes: list[Callable[[], object]] = []
        self._texts: list[tuple[float, float, str, float, str, bool]] = []

    def flush(self, scale: float = 1, top: float = 0, x: float = 0) -> None:
        """Put what is held on the page, scaled about a point."""
        canvas = self._canvas
        canvas.saveState()
        canvas.transform(scale, 0, 0, scale, x * (1 - scale), (HEIGHT - top) * (1 - scale))
        for shape in self._shapes:
            shape()
        writer, font, ink = canvas.beginText(), None, ""  # one text object is far quicker than one a string
        for x, baseline, text, size, colour, bold in self._texts:
            if font != (bold, size):
                font = bold, size
                writer.setFont(BOLD if bold else REGULAR, size)
            if ink != colour:
                writer.setFillColor(_ink(ink := colour))
            writer.setTextOrigin(x, HEIGHT - baseline)
            writer.textLine(text.replace(NBSP, " "))
        canvas.drawText(writer)
        canvas.restoreState()
        self.discard()

    def end_page(self) -> None:
        self.flush()
        self._canvas.showPage()

    def save(self) -> None:
        self._canvas.save()

    def text(self, x: float, baseline: float, text: str, size: float, colour: str = "text", bold: bool = False) -> None:
        self._texts.append((x, baseline, text, size, colour, bold))

    def right(
        self, x: float, baseline: float, text: str, size: float, colour: str = "text", bold: bool = False
    ) -> None:
        self.text(x - text_width(text, size, bold), baseline, text, size, colour, bold)

    def rect(self, x: float, y: float, width: float, height: float, colour: str) -> None:
        def draw() -> None:
            self._canvas.setFillColor(_ink(colour))
            self._canvas.rect(x, HEIGHT - y - height, width, height, stroke=0, fill=1)

        self._shapes.append(draw)

    def path(self, points: Sequence[Point], colour: str, width: float, dashed: bool) -> None:
        def draw() -> None:
            self._canvas.setStrokeColor(_ink(colour))
            self._canvas.setLineWidth(width)
            self._canvas.setDash([2, 2] if dashed else [])
            path = self._canvas.beginPath()
            for index, (x, y) in enumerate(points):
                (path.lineTo if index else path.moveTo)(x, HEIGHT - y)
            self._canvas.drawPath(path)

        self._shapes.append(draw)

    def code(self, text: str, x: float, y: float, size: float) -> None:
        """A QR code with its white margin, at the lowest error correction, as the banks ask."""
        from reportlab.graphics.barcode import qrencoder

        code = qrencoder.QRCode(None, qrencoder.QRErrorCorrectLevel.L)
        code.addData(qrencoder.QR8bitByte(text.encode()))
        code.make()
        step = size / (len(code.modules) + 2 * QUIET_MODULES)
        self.rect(x, y, size, size, "paper")

        def draw() -> None:
            path = self._canvas.beginPath()
            for down, modules in enumerate(code.modules, QUIET_MODULES + 1):
                across = QUIET_MODULES
                for dark, run in groupby(map(bool, modules)):
                    length = len(list(run))
                    if dark:
                        path.rect(x + across * step, HEIGHT - y - down * step, length * step, step)
                    across += length
            self._canvas.setFillColor(_ink("black"))
            self._canvas.drawPath(path, stroke=0, fill=1)

        self._shapes.append(draw)

    def image(self, image: ImageReader, x: float, y: float, width: float, height: float) -> None:
        """Fitted into the box, at its top right."""
        box = x, HEIGHT - y - height, width, height
        self._shapes.append(lambda: self._canvas.drawImage(image, *box, preserveAspectRatio=True, anchor="ne"))


class ChartPen:
    """Draws a chart at a place on a sheet, smaller than on a screen."""

    SCALE, SIZE = 0.66, 12.5

    def __init__(self, sheet: Sheet, x: float, y: float) -> None:
        self._sheet, self._x, self._y = sheet, x, y

    def _at(self, x: float, y: float) -> Point:
        return self._x + x * self.SCALE, self._y + y * self.SCALE

    def rect(self, x: float, y: float, width: float, height: float, colour: str) -> None:
        self._sheet.rect(*self._at(x, y), width * self.SCALE, height * self.SCALE, colour)

    def path(self, points: Sequence[Point], colour: str, width: float = 1, dashed: bool = False) -> None:
        self._sheet.path([self._at(*point) for point in points], colour, width * self.SCALE, dashed)

    def text(self, x: float, middle: float, text: str, colour: str = "text") -> None:
        self._sheet.text(*self._at(x, middle + self.SIZE / 3), text, self.SIZE * self.SCALE, colour)

    def width(self, text: str) -> float:
        return text_width(text, self.SIZE)
