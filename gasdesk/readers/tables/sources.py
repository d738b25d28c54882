"""Any file or pasted text as rows of cells. Text is streamed, so a large file takes little memory."""

import csv
import io
import re
from collections import Counter, deque
from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice
from pathlib import Path
from typing import TextIO

from gasdesk.base import jsontext
from gasdesk.base.encodings import encoding_of
from gasdesk.base.files import MEGABYTE, file_refusal, not_text, read_bytes, read_text, too_large
from gasdesk.base.jsontext import JsonObject
from gasdesk.base.problems import refusal
from gasdesk.base.words import Msg, tr
from gasdesk.readers.bank.formats import reader_for
from gasdesk.readers.bank.statements import HEADERS, Statement, remarks_on, rows_of, without_copies
from gasdesk.readers.tables.cells import (
    HEAD_ROWS,
    MOST_CELLS,
    MOST_COLUMNS,
    MOST_ROWS,
    Cells,
    Rows,
    Sheet,
    too_many_cells,
    too_many_rows,
)

LARGEST_FILE = 300 * MEGABYTE
LARGEST_JSON = 50 * MEGABYTE
MOST_JSON_VALUES = 3_000_000
LONGEST_ROW = MEGABYTE
FIRST_LINES = 4000
"""The bytes that a format is told by."""


def _delimiter(head: str) -> str:
    """The one that gives the most lines of one length. A tie goes against the comma, which may be a decimal mark."""

    def score(mark: str) -> int:
        try:
            rows = csv.reader(io.StringIO(head, newline=""), delimiter=mark)
            lengths = Counter(len(row) for row in rows for _ in range(1 + "".join(row).count("\n") * (len(row) > 1)))
        except csv.Error:
            return 0
        wide = {length: count for length, count in lengths.items() if length > 1}
        return max(wide.values(), default=0) if mark == "," else sum(wide.values())

    return max("\t;|,", key=score)


def _text_sheet(name: str, opener: Callable[[], TextIO], size: int) -> Sheet:
    try:
        with opener() as file:
            head = "".join(islice(iter(partial(file.readline, 100_000), ""), 2 * HEAD_ROWS))
    except UnicodeError:
        raise not_text(name) from None
    if "\0" in head:
        raise not_text(name)
    declared = re.match(r'"?sep=([^\r\n"])"?[;,\t]*(?:[\r\n]|$)', head, re.IGNORECASE)
    delimiter = declared[1] if declared else _delimiter(head)

    def rows() -> Rows:
        number = letters = 0

        def lines(file: TextIO) -> Iterator[str]:
            nonlocal letters
            for line in iter(partial(file.readline, LONGEST_ROW), ""):
                if (letters := letters + len(line)) >= LONGEST_ROW:
                    raise too_many_rows(name)
                yield line

        try:
            with opener() as file:
                if declared:
                    file.readline()
                for number, cells in enumerate(csv.reader(lines(file), delimiter=delimiter, skipinitialspace=True), 1):
                    letters = 0
                    if len(cells) > MOST_COLUMNS:
                        raise too_many_rows(name)
                    yield number, cells
        except UnicodeError:
            raise not_text(name) from None
        except csv.Error:
            text = Msg("Row {row} of {path} cannot be read. Look for a quotation mark that is never closed.")
            raise refusal("file", text(row=str(number + 1), path=name)) from None
        except OSError as error:
            raise file_refusal(Path(name), error, writing=False) from None

    def tail() -> list[Cells]:
        try:
            with opener() as file:
                last = deque(iter(partial(file.readline, 10_000), ""), HEAD_ROWS)
            return [cells for line in last for cells in csv.reader([line], delimiter=delimiter)]
        except (UnicodeError, csv.Error, OSError):
            return []  # reading the rows says what is wrong

    return Sheet("", rows, lambda: size, delimiter, tail=tail)


def from_text(text: str) -> list[Sheet]:
    """From the clipboard. Lines like `01.2026 11,402`, with only spaces between, are taken apart too."""
    if len(text) > LARGEST_JSON:
        raise too_large(tr("The pasted text"), LARGEST_JSON)
    if max(text.count("\n"), text.count("\r")) > MOST_ROWS + HEAD_ROWS:
        raise too_many_rows(tr("The pasted text"))
    text = text.lstrip("\ufeff")
    if reader := reader_for(text[:FIRST_LINES], tr("The pasted text")):
        content = re.sub(r"\A\s*<\?xml[^>]*>", "", text)  # Its declared encoding is no longer the text's.
        return [_statement_sheet(reader(content.encode(errors="replace"), tr("The pasted text")))]
    lines = [line.strip() for line in text.splitlines() if line.strip()]
    if lines and not set(text) & set("\t;") and all(re.search(r"\d \s*\d+[.,]\d+$", line[-60:]) for line in lines):
        text = "\n".join("\t".join(line.rsplit(None, 1)) for line in lines)
    return [_text_sheet(tr("The pasted text"), lambda: io.StringIO(text, newline=""), len(lines))]


def _records_sheet(path: Path, name: str, records: list[JsonObject], shared: JsonObject) -> Sheet:
    keys = list(dict.fromkeys(key for record in (*records, shared) for key in record))
    if len(keys) > MOST_COLUMNS or len(records) > MOST_ROWS:
        raise too_many_rows(str(path))
    if len(keys) * len(records) > MOST_CELLS:
        raise too_many_cells(str(path), MOST_CELLS)

    def rows() -> Rows:
        yield 0, keys
        yield from enumerate((list(map((shared | record).get, keys)) for record in records), 1)

    return Sheet(name, rows, lambda: len(records), active=bool(re.match("ga[sz]", name, re.IGNORECASE)))


def _json_sheets(path: Path) -> list[Sheet]:
    """Lists of records, bare or each under a key, as the myORLEN eBOK gives its readings. A unit may be beside them."""
    text = read_text(path, LARGEST_JSON)
    if sum(map(text.count, ",[{")) > MOST_JSON_VALUES:
        raise too_many_cells(str(path), MOST_JSON_VALUES)
    data = jsontext.loads(text, "file")
    parts = {"": data} if isinstance(data, list) else data
    units = {
        key: unit for key, unit in parts.items() if isinstance(unit, str) and re.match("(?i)unit|jedn|curr|walu", key)
    }
    lists = {
        key: rows for key, rows in parts.items() if rows and isinstance(rows, list) and set(map(type, rows)) == {dict}
    }
    if not lists:
        raise refusal("file", Msg("{path} holds no list of records.", path=str(path)))
    return [_records_sheet(path, name, records, units) for name, records in lists.items()]


def _statement_sheet(found: list[Statement]) -> Sheet:
    statements = without_copies(found)
    table: list[Cells] = [HEADERS, *rows_of(statements)]
    sheet = Sheet("", lambda: enumerate(table), lambda: len(table), remarks=lambda: remarks_on(statements))
    return sheet._replace(bank_format=statements[0].format if statements else "")


def _chunks(path: Path) -> Iterator[bytes]:
    with path.open("rb") as file:
        yield from iter(partial(file.read, MEGABYTE), b"")


def from_file(path: Path) -> list[Sheet]:
    """The content decides the format, not the name's ending."""
    try:
        if path.stat().st_size > LARGEST_FILE:
            raise too_large(str(path), LARGEST_FILE)
        if not path.is_file() and not path.is_dir():
            raise not_text(str(path))  # a pipe or a device cannot be read twice
        start = next(_chunks(path), b"")
        if start.startswith(b"%PDF"):
            raise refusal(
                "file", Msg("{path} is a PDF, not a table. Download it as CSV, XLSX or MT940.", path=str(path))
            )
        if start.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
            from gasdesk.readers.tables.workbooks.opening import sheets_of

            return sheets_of(path)
        encoding = encoding_of(_chunks(path))
        if reader := reader_for(start[:FIRST_LINES].decode(encoding, "ignore"), str(path)):
            return [_statement_sheet(reader(read_bytes(path, LARGEST_JSON), str(path)))]
        if re.match(r"(?i)\s*<(?:!doctype|html|table|\?xml|meta|head)", start[:400].decode(encoding, "ignore")):
            text = Msg(
                "{path} is a web page or XML, whatever its name. Open it in a spreadsheet, and save it as XLSX. "
                "From a bank, download MT940, camt.053 or CSV."
            )
            raise refusal("file", text(path=str(path)))
        if re.match(r"\s*(?:\{|\[\s*[{\]])", start[:400].decode(encoding, "ignore")):
            return _json_sheets(path)
        lines = sum(max(chunk.count(b"\n"), chunk.count(b"\r")) for chunk in _chunks(path))
        if lines > MOST_ROWS + HEAD_ROWS:
            raise too_many_rows(str(path))
        sheet = _text_sheet(str(path), lambda: path.open(encoding=encoding, newline=""), lines)
        return [sheet._replace(code_page={"cp1250": "Windows-1250", "iso-8859-2": "ISO-8859-2"}.get(encoding, ""))]
    except OSError as error:
        raise file_refusal(path, error, writing=False) from None
