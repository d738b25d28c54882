"""A PDF's pages as pictures. Importing this loads PDFium, so do it on first use."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from threading import Lock
from typing import NamedTuple

import pypdfium2 as pdfium

_ONE_THREAD = Lock()
"""PDFium must never run on two threads at once, even for different files."""


class Picture(NamedTuple):
    width: int
    height: int
    stride: int
    rgb: bytes


class PdfFile(NamedTuple):
    """It is opened anew for each use, which takes a millisecond and leaves nothing to close."""

    data: bytes

    @contextmanager
    def _opened(self) -> Iterator[pdfium.PdfDocument]:
        with _ONE_THREAD, closing(pdfium.PdfDocument(self.data)) as document:
            yield document

    def page_sizes(self) -> list[tuple[float, float]]:
        """Width and height, in points."""
        with self._opened() as document:
            return [document.get_page_size(index) for index in range(len(document))]

    def picture(self, index: int, scale: float) -> Picture:
        """`scale` is in pixels a point."""
        with self._opened() as document, closing(document[index].render(scale, rev_byteorder=True)) as bitmap:
            return Picture(bitmap.width, bitmap.height, bitmap.stride, bytes(bitmap.buffer))
