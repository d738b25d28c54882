"""Tables out, as CSV or XLSX by the name's ending. Text never becomes a formula."""

import csv
import textwrap
from collections.abc import Callable, Container, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import date
from decimal import Decimal
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, TextIO

from gasdesk.base.files import replacing
from gasdesk.base.problems import refusal
from gasdesk.base.words import NBSP, Msg, day, language
from gasdesk.readers.tables.cells import MOST_ROWS, too_many_rows

if TYPE_CHECKING:
    from xlsxwriter import Workbook
    from xlsxwriter.format import Format

A4, FORM_LINE = 9, 15
WriteRow = Callable[[Sequence[object]], object]
_FORMULA_STARTS = frozenset("=+-@\t\r")


def guarded(text: str) -> str:
    """An apostrophe keeps it text in a spreadsheet. The table reader takes it off again."""
    return f"'{text}" if text.lstrip("' ")[:1] in _FORMULA_STARTS else text


def csv_rows(file: TextIO) -> WriteRow:
    """In Polish, with semicolons and decimal commas."""
    polish = language() == "pl"

    def cell(value: object) -> object:
        if isinstance(value, Decimal):
            return str(value).replace(".", ",") if polish else value
        if isinstance(value, str):
            return guarded(value.replace(NBSP, " ")) if value else value
        return day(value) if isinstance(value, date) else value

    writer = csv.writer(file, delimiter=";" if polish else ",", lineterminator="\r\n" if polish else "\n")
    return lambda row: writer.writerow(map(cell, row))


@contextmanager
def csv_file(path: Path, headers: Sequence[str]) -> Iterator[TextIO]:
    """In Polish it has the BOM that makes Excel read it as UTF-8 on a double click."""
    encoding = "utf-8-sig" if language() == "pl" else "utf-8"
    with replacing(path) as scratch, scratch.open("w", encoding=encoding, errors="replace", newline="") as file:
        csv_rows(file)(headers)
        yield file


@contextmanager
def _workbook(path: Path) -> Iterator["Workbook"]:
    from xlsxwriter import Workbook
    from xlsxwriter.exceptions import FileCreateError

    with replacing(path) as target, TemporaryDirectory() as scratch:
        book = Workbook(target, {"constant_memory": True, "tmpdir": scratch})
        try:
            yield book
        finally:
            try:
                book.close()
            except FileCreateError as error:
                raise error.args[0] from None


class _SheetWriter:
    """One sheet of a workbook, written row by row. `look` is added to the format of every cell."""

    def __init__(self, book: "Workbook", name: str | None, look: Mapping[str, object] | None = None) -> None:
        def made(**own: object) -> "Format":
            return book.add_format({**(look or {}), **own})

        self.sheet = book.add_worksheet(name)
        self.sheet.freeze_panes(1, 0)
        self.text, self._header = made(num_format="@"), made(bold=True)
        self._blank = made() if look else None
        self._dated = made(num_format="dd.mm.yyyy" if language() == "pl" else "yyyy-mm-dd")
        self._decimals = [made(num_format=f"#,##0.{'0' * places}".rstrip(".")) for places in range(6)]
        self._row = 0

    def write(self, cells: Sequence[object]) -> None:
        """The first row is the header."""
        if self._row > MOST_ROWS:
            raise too_many_rows("XLSX")
        for at, value in enumerate(cells):
            if isinstance(value, Decimal | int):
                places = min(max(-int(Decimal(value).as_tuple().exponent), 0), 5)
                self.sheet.write_number(self._row, at, value, self._decimals[places])
            elif isinstance(value, date):
                self.sheet.write_datetime(self._row, at, value, self._dated)
            elif value:
                # The library takes text like <r>…</r> for its own markup; a space after it prevents that.
                shown = f"{value} " if str(value).startswith("<r>") else str(value)
                self.sheet.write_string(self._row, at, shown, self.text if self._row else self._header)
            elif self._blank:
                self.sheet.write_blank(self._row, at, None, self._blank if value is None else self.text)
        self._row += 1


def _plain_sheet(book: "Workbook", name: str | None, headers: Sequence[str], as_text: Container[str] = ()) -> WriteRow:
    writer = _SheetWriter(book, name)
    for at, header in enumerate(headers):
        writer.sheet.set_column(
            at, at, max(len(header) + 3, 13 if at else 26), writer.text if header in as_text else None
        )
    writer.write(headers)
    return writer.write


def check_ending(path: Path) -> None:
    if path.suffix.lower() in (".xls", ".ods", ".pdf"):
        raise refusal("file", Msg("A table is written as .csv or .xlsx. Change the ending of {path}.", path=str(path)))


@contextmanager
def table_writer(path: Path, headers: Sequence[str]) -> Iterator[WriteRow]:
    """The file appears only if the block ends well."""
    check_ending(path)
    if path.suffix.lower() == ".xlsx":
        with _workbook(path) as book:
            yield _plain_sheet(book, None, headers)
    else:
        with csv_file(path, headers) as file:
            yield csv_rows(file)


def write_sheets(
    path: Path, sheets: Mapping[str, tuple[Sequence[str], Iterable[Sequence[object]]]], as_text: Container[str] = ()
) -> None:
    """Headers and rows by the sheet's name. A CSV takes the first alone. Columns `as_text` keep typed zeros."""
    if path.suffix.lower() != ".xlsx":
        write_table(path, *next(iter(sheets.values())))
        return
    with _workbook(path) as book:
        for name, (headers, rows) in sheets.items():
            write = _plain_sheet(book, name, headers, as_text)
            for row in rows:
                write(row)


def write_table(path: Path, headers: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    with table_writer(path, headers) as write:
        for row in rows:
            write(row)


def write_form(path: Path, title: str, widths: Mapping[str, int], rows: Iterable[Sequence[object]]) -> None:
    """Write a table that also prints well: ruled, one page wide, with its header on each. `widths` is by header."""
    if path.suffix.lower() != ".xlsx":
        write_table(path, list(widths), rows)
        return
    with _workbook(path) as book:
        writer = _SheetWriter(book, None, {"border": 1, "valign": "vcenter", "text_wrap": True})
        sheet = writer.sheet
        sheet.set_paper(A4)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.repeat_rows(0)
        sheet.set_margins(0.4, 0.4, 0.6, 0.4)
        sheet.set_header(f"&L{title.replace('&', '&&')}&R&P / &N")
        for at, width in enumerate(widths.values()):
            sheet.set_column(at, at, width)
        for number, cells in enumerate([list(widths), *rows]):
            texts = zip(map(str, cells), widths.values(), strict=True)
            lines = max(len(textwrap.wrap(text, width)) for text, width in texts)
            sheet.set_row(number, lines * FORM_LINE + 5)
            writer.write(cells)
