"""A PDF's pages, as wide as the view. A page is drawn when it comes into sight."""

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QImage, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QScrollArea, QWidget

from gasdesk.readers.pdf import PdfFile

GAP = 8


def page_image(pdf: PdfFile, index: int, scale: float) -> QImage:
    picture = pdf.picture(index, scale)
    return QImage(picture.rgb, picture.width, picture.height, picture.stride, QImage.Format.Format_RGB888).copy()


class _Pages(QWidget):
    def __init__(self, pdf: PdfFile) -> None:
        super().__init__()
        self._pdf, self._sizes = pdf, pdf.page_sizes()
        self.places: list[QRectF] = []
        self._images: dict[int, QImage] = {}

    def fit(self, width: int) -> None:
        self.places, self._images, top = [], {}, GAP
        for page_width, page_height in self._sizes:
            height = round((width - 2 * GAP) * page_height / page_width)
            self.places.append(QRectF(GAP, top, width - 2 * GAP, height))
            top += height + GAP
        self.resize(width, top)

    def paintEvent(self, event: QPaintEvent) -> None:
        in_sight = QRectF(self.visibleRegion().boundingRect())
        self._images = {at: image for at, image in self._images.items() if self.places[at].intersects(in_sight)}
        with QPainter(self) as painter:
            painter.setPen(self.palette().mid().color())
            for index, place in enumerate(self.places):
                if place.intersects(QRectF(event.rect())):
                    if index not in self._images:
                        scale = place.width() * self.devicePixelRatioF() / self._sizes[index][0]
                        self._images[index] = page_image(self._pdf, index, scale)
                    painter.drawImage(place, self._images[index])
                    painter.drawRect(place)


class PdfView(QScrollArea):
    def __init__(self, name: str, pdf: PdfFile) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self._pages = _Pages(pdf)
        self.setWidget(self._pages)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._pages.fit(self.viewport().width())
