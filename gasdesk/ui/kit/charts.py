"""The report's charts, drawn with QPainter."""

from collections.abc import Sequence

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QImage, QPaintDevice, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QApplication, QWidget

from gasdesk.report.charts import Chart, Point
from gasdesk.ui.kit import theme


class _Pen:
    def __init__(self, painter: QPainter) -> None:
        font = QFont(QApplication.font())
        font.setPixelSize(13)
        painter.setFont(font)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        self._painter, self._metrics = painter, QFontMetricsF(font)

    def rect(self, x: float, y: float, width: float, height: float, colour: str) -> None:
        self._painter.fillRect(QRectF(x, y, width, height), QColor(theme.colour(colour)))

    def path(self, points: Sequence[Point], colour: str, width: float = 1, dashed: bool = False) -> None:
        self._painter.setPen(
            QPen(QColor(theme.colour(colour)), width, Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine)
        )
        self._painter.drawPolyline([QPointF(*point) for point in points])

    def text(self, x: float, middle: float, text: str, colour: str = "text") -> None:
        self._painter.setPen(QColor(theme.colour(colour)))
        self._painter.drawText(QPointF(x, middle + 4.5), text)

    def width(self, text: str) -> float:
        return self._metrics.horizontalAdvance(text)


def _paint(chart: Chart, device: QPaintDevice, width: float) -> None:
    with QPainter(device) as painter:
        chart.draw(_Pen(painter), width)


def as_image(chart: Chart, width: int, ratio: float) -> QImage:
    image = QImage(int(width * ratio), int(chart.height * ratio), QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(ratio)
    image.fill(QColor(theme.colour("base")))
    _paint(chart, image, width)
    return image


class ChartView(QWidget):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.chart: Chart | None = None

    def show_chart(self, chart: Chart | None) -> None:
        self.chart = chart
        self.setFixedHeight(int(chart.height) if chart else 0)
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.chart:
            _paint(self.chart, self, self.width())
