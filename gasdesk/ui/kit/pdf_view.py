"""A PDF's pages, as wide as the view or larger, with marks on them. A page is drawn when it comes into sight."""

from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPaintEvent, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QScrollArea, QWidget

from gasdesk.readers.page_text import Box
from gasdesk.readers.pdf import PageShape, PdfFile
from gasdesk.report.charts import COLOURS

GAP = 8
ZOOM_STEP, MOST_ZOOM = 1.4, 4.0
LEGIBLE = 11
"""A line's height in pixels."""
MOST_PIXELS = 5000
"""On a page's longer side."""


class Mark(NamedTuple):
    box: Box
    colour: str
    """A key of the charts' colours."""
    strong: bool = False


def page_image(pdf: PdfFile, index: int, scale: float, turn: int = 0) -> QImage:
    picture = pdf.picture(index, scale, turn)
    return QImage(picture.rgb, picture.width, picture.height, picture.stride, QImage.Format.Format_RGB888).copy()


class _Pages(QWidget):
    def __init__(self, pdf: PdfFile, shapes: Sequence[PageShape], shown: Sequence[PageShape]) -> None:
        super().__init__()
        self._pdf, self._shapes, self._shown = pdf, shapes, shown
        self._places: list[QRectF] = []
        self._images: dict[int, QImage] = {}
        self.marks: Sequence[Mark] = ()

    def fit(self, width: int) -> None:
        self._places, self._images, top = [], {}, GAP
        for shown in self._shown:
            height = min(round((width - 2 * GAP) * shown.height / max(shown.width, 1)), 4 * MOST_PIXELS)
            self._places.append(QRectF(GAP, top, width - 2 * GAP, height))
            top += height + GAP
        self.resize(width, top)

    def place_of(self, box: Box) -> QRectF:
        page = self._places[box.page]
        scale = page.width() / max(self._shown[box.page].width, 1)
        size = (box.right - box.left) * scale, (box.bottom - box.top) * scale
        return QRectF(page.x() + box.left * scale, page.y() + box.top * scale, *size).adjusted(-1, -1, 1, 1)

    def _image(self, index: int) -> QImage:
        if index not in self._images:
            width, height, turn = self._shapes[index]
            scale = self._places[index].width() * self.devicePixelRatioF() / max(self._shown[index].width, 1)
            self._images[index] = page_image(self._pdf, index, min(scale, MOST_PIXELS / max(width, height, 1)), turn)
        return self._images[index]

    def paintEvent(self, event: QPaintEvent) -> None:
        in_sight = QRectF(self.visibleRegion().boundingRect())
        self._images = {at: image for at, image in self._images.items() if self._places[at].intersects(in_sight)}
        with QPainter(self) as painter:
            painter.setPen(self.palette().mid().color())
            for index, place in enumerate(self._places):
                if place.intersects(QRectF(event.rect())):
                    image, shown = self._image(index), self._shown[index]
                    scale = image.width() / max(self._shapes[index].width, 1)
                    painter.drawImage(place, image, QRectF(0, 0, shown.width * scale, shown.height * scale))
                    painter.drawRect(place)
            for mark in self.marks if self._places else ():
                colour = QColor(COLOURS[mark.colour])
                if mark.strong:
                    painter.setPen(colour)
                    painter.drawRect(self.place_of(mark.box).adjusted(-1, -1, 1, 1))
                colour.setAlpha(90 if mark.strong else 55)
                painter.fillRect(self.place_of(mark.box), colour)


class PdfView(QScrollArea):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self._pages: _Pages | None = None
        self._zoom = 1.0

    def show_pdf(self, pdf: PdfFile, shapes: Sequence[PageShape], shown: Sequence[PageShape] = ()) -> None:
        """`shown` is as much of each page, from its top left, as is not blank."""
        self._pages, self._zoom = _Pages(pdf, shapes, shown or shapes), 1
        self.setWidget(self._pages)
        self._fit()

    def mark(self, marks: Sequence[Mark]) -> None:
        """The first strong one is brought into sight, large enough to read."""
        if self._pages:
            self._pages.marks = marks
            self._pages.update()
            for mark in [mark for mark in marks if mark.strong][:1]:
                while self._pages.place_of(mark.box).height() < LEGIBLE and self._zoom < MOST_ZOOM:
                    self.zoom(1)
                centre = self._pages.place_of(mark.box).center().toPoint()
                self.ensureVisible(centre.x(), centre.y(), 120, self.viewport().height() // 2)

    def zoom(self, steps: int) -> None:
        """About the middle of the view."""
        before, self._zoom = self._zoom, min(max(self._zoom * ZOOM_STEP**steps, 1), MOST_ZOOM)
        middles = [
            (bar, bar.value() + bar.pageStep() / 2) for bar in (self.horizontalScrollBar(), self.verticalScrollBar())
        ]
        self._fit()
        for bar, middle in middles:
            bar.setValue(round(middle * self._zoom / before - bar.pageStep() / 2))

    def _fit(self) -> None:
        if self._pages:
            self._pages.fit(max(int(self.viewport().width() * self._zoom), 4 * GAP))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit()

    def wheelEvent(self, event: QWheelEvent) -> None:
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.zoom(1 if event.angleDelta().y() > 0 else -1)
        else:
            super().wheelEvent(event)
