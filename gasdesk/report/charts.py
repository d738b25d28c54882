"""Charts that draw themselves with a `Pen`, so the window and the PDF show the same one.

Floats here are positions on a page. No figure that a user reads comes from them, bar the axes' round marks.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple, Protocol

from gasdesk.base.days import Month
from gasdesk.base.words import number, tr

Point = tuple[float, float]
LINE = 16.0
"""The height of a line of text, in the units that a chart is drawn in."""
COLOURS = {
    "blue": "#2b7bd6",
    "sky": "#8dc0f5",
    "orange": "#e08a2e",
    "green": "#2f9e77",
    "violet": "#9a6bd0",
    "rose": "#d6577c",
    "slate": "#7d8b9b",
    "mist": "#b9c3ce",
    "sand": "#d9b25f",
    "dial": "#3b4450",
    "white": "#ffffff",
}
SERIES_COLOURS = ("blue", "orange", "green", "violet", "rose", "slate", "sand")


class Pen(Protocol):
    """The origin is at the top left. A colour is a key of `COLOURS`, or `text`, `muted` or `rule`."""

    def rect(self, x: float, y: float, width: float, height: float, colour: str) -> None: ...
    def path(self, points: Sequence[Point], colour: str, width: float = 1, dashed: bool = False) -> None: ...
    def text(self, x: float, middle: float, text: str, colour: str = "text") -> None: ...
    def width(self, text: str) -> float: ...


class Chart(Protocol):
    @property
    def height(self) -> float: ...
    def draw(self, pen: Pen, width: float) -> None: ...


def _fitted(pen: Pen, text: str, width: float) -> str:
    while len(text) > 2 and pen.width(text) > width:
        text = text[:-2] + "…"
    return text


def _legend(pen: Pen, entries: Sequence[tuple[str, str]], top: float, width: float) -> float:
    """Gives the height that it took."""
    x, y = 0.0, top
    for label, colour in entries:
        label = _fitted(pen, label, width / 2)
        size = pen.width(label) + 28
        if x and x + size - 14 > width:
            x, y = 0, y + LINE
        pen.rect(x, y + LINE / 2 - 4.5, 9, 9, colour)
        pen.text(x + 14, y + LINE / 2, label, "muted")
        x += size
    return y + LINE - top if entries else 0


class Bar(NamedTuple):
    label: str
    parts: Sequence[Decimal]
    total: str


@dataclass
class StackedBars:
    legend: Sequence[tuple[str, str]]
    bars: Sequence[Bar]

    @property
    def height(self) -> float:
        return len(self.bars) * 24 + LINE * (1 if len(self.legend) < 4 else 2) + 2

    def draw(self, pen: Pen, width: float) -> None:
        left = min(max(pen.width(bar.label) + 10 if bar.label else 0 for bar in self.bars), width * 0.35)
        right = max(pen.width(bar.total) + 10 if bar.total else 0 for bar in self.bars)
        longest = max(float(sum(part for part in bar.parts if part > 0)) for bar in self.bars) or 1
        for index, bar in enumerate(self.bars):
            x, y = left, index * 24.0
            pen.text(0, y + 9, _fitted(pen, bar.label, left - 6))
            for part, (_, colour) in zip(bar.parts, self.legend, strict=True):
                if part > 0:
                    size = float(part) / longest * (width - left - right)
                    pen.rect(x, y + 2, max(size - 1, 0.5), 14, colour)
                    x += size
            pen.text(x + 7, y + 9, bar.total)
        _legend(pen, self.legend, len(self.bars) * 24.0, width)


def round_marks(low: float, high: float, count: int = 5) -> list[tuple[float, str]]:
    """Round values that span `low` to `high`, with their labels."""
    rough = ((high - low) or abs(high) / 50 or 1) / count
    power = math.floor(math.log10(rough))
    step = next(Decimal(size).scaleb(power) for size in (1, 2, 5, 10) if size * 10**power >= rough * 0.999)
    first, last = math.floor(low / float(step)), math.ceil(high / float(step))
    return [(float(step * index), number(step * index)) for index in range(first, max(last, first + 1) + 1)]


def _frame(
    pen: Pen, width: float, height: float, values: Sequence[float], unit: str, legend: Sequence[tuple[str, str]]
) -> tuple[float, float, Callable[[float], float]]:
    """Draws the legend and the value axis. Gives the plot's left and bottom, and the y of a value."""
    top = _legend(pen, legend, 0, width) + LINE + 10
    pen.text(0, top - LINE, unit, "muted")
    marks = round_marks(min(values), max(values))
    left, bottom = max(pen.width(label) for _, label in marks) + 8, height - LINE - 4

    def y(value: float) -> float:
        return bottom - (value - marks[0][0]) / (marks[-1][0] - marks[0][0]) * (bottom - top)

    for value, label in marks:
        pen.path([(left, y(value)), (width, y(value))], "rule")
        pen.text(left - 6 - pen.width(label), y(value), label, "muted")
    return left, bottom, y


def _x_labels(pen: Pen, labels: Sequence[tuple[float, str]], bottom: float, width: float) -> None:
    free = 0.0
    for x, label in labels:
        start = min(max(x - pen.width(label) / 2, 0), width - pen.width(label))
        if start >= free:
            pen.text(start, bottom + LINE * 0.7, label, "muted")
            free = start + pen.width(label) + 10


class Series(NamedTuple):
    label: str
    colour: str
    stretches: Sequence[Sequence[Point]]
    """Each is drawn unbroken, so a gap in what is known stays a gap."""


def joined(steps: Iterable[list[Point]]) -> list[list[Point]]:
    """Steps as stretches: one that starts where the last ended goes on with it."""
    stretches: list[list[Point]] = []
    for step in steps:
        if stretches and stretches[-1][-1][0] == step[0][0]:
            stretches[-1] += step
        else:
            stretches.append(step)
    return stretches


@dataclass
class Lines:
    series: Sequence[Series]
    x_labels: Sequence[tuple[float, str]]
    unit: str
    rules: Sequence[float] = ()
    dots: Sequence[Point] = ()
    from_zero: bool = True
    height: float = 230

    def draw(self, pen: Pen, width: float) -> None:
        points = [point for series in self.series for stretch in series.stretches for point in stretch]
        if not points:
            return
        values = [value for _, value in points] + [0.0] * self.from_zero
        legend = [(series.label, series.colour) for series in self.series if series.label]
        left, bottom, y = _frame(pen, width, self.height, values, self.unit, legend)
        low, high = min(x for x, _ in points), max(x for x, _ in points)

        def x(value: float) -> float:
            return left + 6 + ((value - low) / (high - low) if high > low else 0.5) * (width - left - 12)

        _x_labels(pen, [(x(at), label) for at, label in self.x_labels if low <= at <= high], bottom, width)
        for at in self.rules:
            pen.path([(x(at), bottom), (x(at), y(max(values)))], "muted", 0.8, dashed=True)
        for series in self.series:
            for stretch in series.stretches:
                pen.path([(x(at), y(value)) for at, value in stretch], series.colour, 2)
        for at, value in self.dots:
            pen.rect(x(at) - 3, y(value) - 3, 6, 6, "text")


class ColumnSeries(NamedTuple):
    """A value for each column, or None where it is not known."""

    label: str
    colour: str
    values: Sequence[Decimal | None]
    in_part: Sequence[bool] = ()
    """Which values are for only a part of their column's time. They are drawn hollow."""


@dataclass
class Columns:
    labels: Sequence[str]
    series: Sequence[ColumnSeries] = field(default_factory=list)
    unit: str = ""
    height: float = 210

    def draw(self, pen: Pen, width: float) -> None:
        values = [0.0, *(float(value) for series in self.series for value in series.values if value is not None)]
        values.append(max(values) * 1.06)  # Room for a figure above the highest bar.
        legend = [(series.label, series.colour) for series in self.series]
        has_parts = any(any(series.in_part) for series in self.series)
        unit = tr("{unit}; a hollow bar is a part of a month", unit=self.unit) if has_parts else self.unit
        left, bottom, y = _frame(pen, width, self.height, values, unit, legend)
        step = (width - left) / len(self.labels)
        size = min(step * 0.72 / len(self.series), 56)
        inset = (step - size * len(self.series)) / 2
        _x_labels(pen, [(left + step * (at + 0.5), label) for at, label in enumerate(self.labels)], bottom, width)
        room_for_figure = (size if len(self.series) > 1 else step) - 2
        figures = [number(value) for series in self.series for value in series.values if value is not None]
        figures_fit = all(pen.width(figure) <= room_for_figure for figure in figures)
        for order, series in enumerate(self.series):
            for at, value in enumerate(series.values):
                if value is None:
                    continue
                x, top = left + step * at + inset + order * size, min(y(float(value)), bottom - 1)
                if series.in_part and series.in_part[at]:
                    right = x + size - 2
                    pen.path([(x + 1, bottom), (x + 1, top), (right, top), (right, bottom)], series.colour, 1.5)
                else:
                    pen.rect(x, top, size - 1, bottom - top, series.colour)
                if figures_fit:
                    figure = number(value)
                    pen.text(x + (size - pen.width(figure)) / 2, top - LINE / 2, figure, "muted")


def month_name(month: Month) -> str:
    """Return a month's name in three letters, for an axis."""
    return tr("Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec").split()[month.number - 1]
