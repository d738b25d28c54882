"""A PDF, a text file or a pasted text, opened as cells with their places."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from gasdesk.base.files import MEGABYTE, decode, read_bytes
from gasdesk.base.problems import refusal
from gasdesk.base.words import Msg, tr
from gasdesk.readers.page_text import Cell, cells_of_text, plain_text

if TYPE_CHECKING:
    from gasdesk.readers.pdf import PageShape, PdfFile

LARGEST_FILE = 20 * MEGABYTE
FEWEST_LETTERS = 60
"""Fewer are a scanner's stamp, not the document's text."""
PACKED = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
"""How workbooks and word processors' files begin."""
_PICTURES = (b"\xff\xd8\xff", b"\x89PNG", b"GIF8", b"II*\0", b"MM\0*", b"RIFF")


class Expected(NamedTuple):
    """A kind of document: its limits, and what to say of a file that cannot be one."""

    most_pages: int
    most_letters: int
    scanned: Msg
    too_long: Msg
    packed: Msg


class Source(NamedTuple):
    """A document's text, and what is needed to show it."""

    name: str
    cells: list[Cell]
    text: str = ""
    pdf: "PdfFile | None" = None
    pages: Sequence["PageShape"] = ()

    @property
    def data(self) -> bytes:
        """The PDF as it came, or else the text."""
        return self.pdf.data if self.pdf else self.text.encode(errors="replace")


def text_source(text: str, name: str, expected: Expected) -> Source:
    name = name or tr("The pasted text")
    if len(text) > expected.most_letters:
        raise refusal("file", expected.too_long(path=name, letters=expected.most_letters))
    text = plain_text(text)
    return Source(name, cells_of_text(text), text)


def file_source(path: Path, password: str | None, expected: Expected) -> Source:
    """Open a file on the disk."""
    return bytes_source(read_bytes(path, LARGEST_FILE), path.name, password, expected)


def bytes_source(data: bytes, name: str, password: str | None, expected: Expected) -> Source:
    """Open a file's contents. They decide the format, not the name's ending."""
    if b"%PDF-" in data[:1024] or (name.lower().endswith(".pdf") and not data.startswith(_PICTURES)):
        from gasdesk.readers.pdf import PdfFile

        pdf = PdfFile(data, password, name)
        cells, pages = pdf.text(expected.most_pages, expected.most_letters)
        if sum(len(cell.text) for cell in cells) < FEWEST_LETTERS:
            raise refusal("file", expected.scanned(path=name))
        return Source(name, cells, pdf=pdf, pages=pages)
    if data.startswith(_PICTURES) or data[4:8] == b"ftyp":
        raise refusal("file", expected.scanned(path=name))
    if data.startswith(PACKED):
        raise refusal("file", expected.packed(path=name))
    return text_source(decode(data, name), name, expected)
