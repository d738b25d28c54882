"""Tables out, as CSV or XLSX by the name's ending. Text never becomes a formula."""

import csv
from collections.abc import Callable, Container, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import date
from decimal import Decimal
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TextIO

from gasdesk.base.files import replacing
from gasdesk.base.problems import refusal
from gasdesk.base.words import NBSP, Msg, day, language
from gasdesk.readers.tables.cells import MOST_ROWS, too_many_rows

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


AddSheet = Callable[[str | None, Sequence[str]], WriteRow]


@contextmanager
def _xlsx(path: Path, as_text: Container[str] = ()) -> Iterator[AddSheet]:
    from xlsxwriter import Workbook
    from xlsxwriter.exceptions import FileCreateError

    with replacing(path) as target, TemporaryDirectory() as scratch:
        book = Workbook(target, {"constant_memory": True, "tmpdir": scratch})
        bold, text = book.add_format({"bold": True}), book.add_format({"num_format": "@"})
        dated = book.add_format({"num_format": "dd.mm.yyyy" if language() == "pl" else "yyyy-mm-dd"})
        decimals = [book.add_format({"num_format": f"#,##0.{'0' * places}".rstrip(".")}) for places in range(6)]

        def add_sheet(name: str | None, headers: Sequence[str]) -> WriteRow:
            sheet, rows = book.add_worksheet(name), count()
            for at, header in enumerate(headers):
                sheet.set_column(at, at, max(len(header) + 3, 13 if at else 26), text if header in as_text else None)
            sheet.freeze_panes(1, 0)

            def write(row: Sequence[object]) -> None:
                if (written := next(rows)) > MOST_ROWS:
                    raise too_many_rows("XLSX")
                for at, value in enumerate(row):
                    if isinstance(value, Decimal | int):
                        places = min(max(-int(Decimal(value).as_tuple().exponent), 0), 5)
                        sheet.write_number(written, at, value, decimals[places])
                    elif isinstance(value, date):
                        sheet.write_datetime(written, at, value, dated)
                    elif value:
                        # The library takes text like <r>…</r> for its own markup; a space after it prevents that.
                        shown = f"{value} " if str(value).startswith("<r>") else str(value)
                        sheet.write_string(written, at, shown, text if written else bold)

            write(headers)
            return write

        try:
            yield add_sheet
        finally:
            try:
                book.close()
            except FileCreateError as error:
                raise error.args[0] from None


def check_ending(path: Path) -> None:
    if path.suffix.lower() in (".xls", ".ods", ".pdf"):
        raise refusal("file", Msg("A table is written as .csv or .xlsx. Change the ending of {path}.", path=str(path)))


@contextmanager
def table_writer(path: Path, headers: Sequence[str]) -> Iterator[WriteRow]:
    """The file appears only if the block ends well."""
    check_ending(path)
    if path.suffix.lower() == ".xlsx":
        with _xlsx(path) as add_sheet:
            yield add_sheet(None, headers)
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
    with _xlsx(path, as_text) as add_sheet:
        for name, (headers, rows) in sheets.items():
            write = add_sheet(name, headers)
            for row in rows:
                write(row)


def write_table(path: Path, headers: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    with table_writer(path, headers) as write:
        for row in rows:
            write(row)
