"""Tables out, as CSV or XLSX by the name's ending. Text never becomes a formula."""

import csv
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import date
from decimal import Decimal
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


@contextmanager
def _xlsx(path: Path, headers: Sequence[str]) -> Iterator[WriteRow]:
    from xlsxwriter import Workbook
    from xlsxwriter.exceptions import FileCreateError

    with TemporaryDirectory() as scratch:
        book = Workbook(path, {"constant_memory": True, "tmpdir": scratch})
        sheet = book.add_worksheet()
        bold, text = book.add_format({"bold": True}), book.add_format({"num_format": "@"})
        dated = book.add_format({"num_format": "dd.mm.yyyy" if language() == "pl" else "yyyy-mm-dd"})
        decimals = [book.add_format({"num_format": f"#,##0.{'0' * count}".rstrip(".")}) for count in range(5)]
        for at, header in enumerate(headers):
            sheet.set_column(at, at, max(len(header) + 3, 13 if at else 26))
        sheet.freeze_panes(1, 0)
        written = 0

        def write(row: Sequence[object]) -> None:
            nonlocal written
            if written > MOST_ROWS:
                raise too_many_rows("XLSX")
            for at, value in enumerate(row):
                if isinstance(value, Decimal | int):
                    sheet.write_number(
                        written, at, value, decimals[min(max(-int(Decimal(value).as_tuple().exponent), 0), 4)]
                    )
                elif isinstance(value, date):
                    sheet.write_datetime(written, at, value, dated)
                elif value:
                    # The library takes text of the form <r>…</r> for its own markup; a space after it prevents that.
                    shown = f"{value} " if str(value).startswith("<r>") else str(value)
                    sheet.write_string(written, at, shown, text if written else bold)
            written += 1

        try:
            yield write
        finally:
            try:
                book.close()
            except FileCreateError as error:
                raise error.args[0] from None


@contextmanager
def table_writer(path: Path, headers: Sequence[str]) -> Iterator[WriteRow]:
    """The file appears only if the block ends well."""
    if path.suffix.lower() in (".xls", ".ods", ".pdf"):
        raise refusal("file", Msg("A table is written as .csv or .xlsx. Change the ending of {path}.", path=str(path)))
    if path.suffix.lower() == ".xlsx":
        with replacing(path) as scratch, _xlsx(scratch, headers) as write:
            write(headers)
            yield write
    else:
        with csv_file(path, headers) as file:
            yield csv_rows(file)


def write_table(path: Path, headers: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    with table_writer(path, headers) as write:
        for row in rows:
            write(row)
