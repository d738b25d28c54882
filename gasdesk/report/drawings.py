"""Small drawings that show where the figures are on an invoice and on a meter. The figures in them are made up."""

from dataclasses import dataclass

from gasdesk.base.words import tr
from gasdesk.report.charts import LINE, Pen

_DIGIT_WIDTH = 15


def _outline(pen: Pen, left: float, top: float, width: float, height: float, colour: str, line: float = 1) -> None:
    right, bottom = left + width, top + height
    pen.path([(left, top), (right, top), (right, bottom), (left, bottom), (left, top)], colour, line)


@dataclass
class MeterDrawing:
    """A meter's dial, with its black digits and its red ones."""

    height: float = 26

    def draw(self, pen: Pen, width: float) -> None:
        """Draw the dial, and beside it which digits count."""
        for place, digit in enumerate("14590123"):
            left = place * _DIGIT_WIDTH
            pen.rect(left, 3, _DIGIT_WIDTH - 1, 20, "dial" if place < 5 else "rose")
            pen.text(left + (_DIGIT_WIDTH - 1 - pen.width(digit)) / 2, 13, digit, "white")
        pen.text(8 * _DIGIT_WIDTH + 8, 13, tr("Type the black digits only."), "muted")


@dataclass
class InvoiceDrawing:
    """An invoice's page, with the five values ringed. Its labels are Polish, as on every real one."""

    height: float = 142

    def draw(self, pen: Pen, width: float) -> None:
        """Draw the page."""
        _outline(pen, 1, 1, width - 2, self.height - 2, "mist")
        pen.text(12, 16, "Faktura VAT", "muted")
        for left, top, length in ((width - 110, 13, 96), (12, 84, width - 26)):
            pen.rect(left, top, length, 5, "rule")
        self._ringed(pen, 41, "Okres rozliczeniowy", ("13.11.2026", "12.01.2027"), width)
        self._ringed(pen, 66, "Wskazanie od, do", ("13855", "14505"), width)
        self._ringed(pen, 105, "Razem, wartość brutto", ("2 474,17",), width)
        pen.text(12, 128, tr("Not “Do zapłaty”, which may hold an old balance."), "muted")

    @staticmethod
    def _ringed(pen: Pen, middle: float, label: str, values: tuple[str, ...], width: float) -> None:
        pen.text(12, middle, label)
        right = width - 14
        for value in reversed(values):
            left = right - pen.width(value) - 10
            _outline(pen, left, middle - LINE / 2 - 2, right - left, LINE + 4, "blue", 1.5)
            pen.text(left + 5, middle, value)
            right = left - 8
