"""XLSX, XLS and ODS as sheets. Each is surveyed before it is loaded, since calamine lays it out whole in memory."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from datetime import date
from functools import cache
from io import BytesIO
from pathlib import Path
from typing import NamedTuple
from zipfile import ZipFile

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from gasdesk.base.files import MEGABYTE, too_large
from gasdesk.base.problems import Refused, refusal
from gasdesk.base.words import Msg, Text
from gasdesk.readers.tables.cells import Cells, Rows, Sheet
from gasdesk.readers.tables.workbooks import ods, xlsx
from gasdesk.readers.tables.workbooks.survey import Survey

LARGEST_UNPACKED = 600 * MEGABYTE
LARGEST_XLS = 50 * MEGABYTE


class _Book(NamedTuple):
    visible: list[str]
    active: str
    from_1904: bool
    survey: Callable[[str], Survey]
    values: Callable[[str], Iterable[Cells]]


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    try:
        yield
    except (Refused, KeyboardInterrupt, GeneratorExit, SystemExit):
        raise
    except BaseException:  # the reader's panics do not derive from Exception
        text = Msg("{path} is not a workbook that can be read. Remove any password, and save it again as XLSX or CSV.")
        raise refusal("file", text(path=str(path))) from None


def _zipped(data: bytes, name: str) -> _Book:
    archive = ZipFile(BytesIO(data))
    if sum(entry.file_size for entry in archive.infolist()) > LARGEST_UNPACKED:
        raise too_large(name, LARGEST_UNPACKED)
    survey: Callable[[str], Survey]
    if "content.xml" in archive.namelist():
        active, from_1904, survey = ods.active_sheet(archive), False, ods.surveys(archive, name).__getitem__
    else:
        parts = xlsx.Archive(archive, name)
        active, from_1904, survey = parts.active, parts.from_1904, parts.survey
    book = CalamineWorkbook.from_filelike(BytesIO(data))
    loaded = cache(book.get_sheet_by_name)

    def values(sheet: str) -> Iterable[Cells]:
        if (start := loaded(sheet).start) is None:
            return ()
        return ([*[""] * start[1], *cells] for cells in loaded(sheet).iter_rows())

    wanted = SheetVisibleEnum.Visible, SheetTypeEnum.WorkSheet
    visible = [sheet.name for sheet in book.sheets_metadata if (sheet.visible, sheet.typ) == wanted]
    return _Book(visible, active, from_1904, survey, values)


def _opened(path: Path) -> _Book:
    data = path.read_bytes()
    if data.startswith(b"PK"):
        return _zipped(data, str(path))
    if len(data) > LARGEST_XLS:
        raise too_large(str(path), LARGEST_XLS)
    from gasdesk.readers.tables.workbooks.xls import OldBook

    book = OldBook(data, str(path))
    return _Book(book.visible, book.active, book.from_1904, book.survey, book.values)


def _sheet(path: Path, book: _Book, name: str) -> Sheet:
    @cache
    def survey() -> Survey:
        with _reading(path):
            return book.survey(name)

    def rows() -> Rows:
        with _reading(path):
            yield from survey().rows(book.values(name))

    def remarks() -> list[Text]:
        return survey().remarks()

    sheet = Sheet(name, rows, lambda: survey().height, remarks=remarks, active=name == book.active)
    sheet = sheet._replace(merged=lambda row, at: (row, at) in survey().repeats)
    return sheet._replace(epoch=date(1904, 1, 1)) if book.from_1904 else sheet


def sheets_of(path: Path) -> list[Sheet]:
    """The visible sheets. Each is loaded when it is first read."""
    with _reading(path):
        book = _opened(path)
        if not book.visible:
            raise ValueError("no sheet")
    return [_sheet(path, book, name) for name in book.visible]
