"""XLSX, XLS and ODS. The size is checked first, since the reader lays a whole sheet out in memory."""

import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache, partial
from pathlib import Path

from python_calamine import CalamineSheet, CalamineWorkbook, SheetVisibleEnum

from gasdesk.base.files import MEGABYTE, too_large
from gasdesk.base.problems import Refused, refusal
from gasdesk.base.words import Msg
from gasdesk.readers.tables.cells import HEAD_ROWS, MOST_COLUMNS, MOST_ROWS, Rows, Sheet, too_many_rows

LARGEST_UNPACKED = 600 * MEGABYTE
MOST_CELLS = 30_000_000


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    try:
        yield
    except (Refused, KeyboardInterrupt, GeneratorExit, SystemExit):
        raise
    except BaseException:  # the reader's panics do not derive from Exception
        text = Msg("{path} is not a workbook that can be read. Remove any password, and save it again as XLSX or CSV.")
        raise refusal("file", text(path=str(path))) from None


def _extent(archive: zipfile.ZipFile, name: str) -> tuple[int, int]:
    """The farthest row and column of a filled cell. A sheet's own statement of its size may be wrong."""
    rows, columns, tail = 0, 1, b""
    with archive.open(name) as file:
        for chunk in iter(partial(file.read, 4 * MEGABYTE), b""):
            if cells := re.findall(rb' r="([A-Z]{1,3})(\d{1,9})"[^>/]*>', tail + chunk):
                letters = max({column for column, _ in cells}, key=lambda column: (len(column), column))
                columns = max(columns, sum((letter - 64) * 26**at for at, letter in enumerate(reversed(letters))))
                rows = max(rows, *map(int, {row for _, row in cells}))
            tail = chunk[-200:]
    return rows, columns


def _check_size(path: Path) -> None:
    with zipfile.ZipFile(path) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > LARGEST_UNPACKED:
            raise too_large(str(path), LARGEST_UNPACKED)
        for name in archive.namelist():
            if "worksheets/" in name and name.endswith(".xml"):
                rows, columns = _extent(archive, name)
                if rows > MOST_ROWS + HEAD_ROWS or columns > MOST_COLUMNS or rows * columns > MOST_CELLS:
                    raise too_many_rows(str(path))


def sheets_of(path: Path) -> list[Sheet]:
    """The visible sheets. Each is loaded when it is first read."""
    with _reading(path):
        if zipfile.is_zipfile(path):
            _check_size(path)
        with path.open("rb") as file:
            book = CalamineWorkbook.from_filelike(file)

    @cache
    def loaded(name: str) -> CalamineSheet:
        sheet = book.get_sheet_by_name(name)
        if sheet.height > MOST_ROWS + HEAD_ROWS or sheet.width > MOST_COLUMNS:
            raise too_many_rows(str(path))
        return sheet

    def rows(name: str) -> Rows:
        with _reading(path):
            if loaded(name).height:
                yield from enumerate(loaded(name).iter_rows(), 1)

    def size(name: str) -> int:
        with _reading(path):
            return loaded(name).height

    visible = [sheet.name for sheet in book.sheets_metadata if sheet.visible == SheetVisibleEnum.Visible]
    return [Sheet(name, partial(rows, name), partial(size, name)) for name in visible]
