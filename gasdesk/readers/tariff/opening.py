"""Any source as lines of text, in which a tab stands between the cells of a known grid."""

import re
from collections.abc import Iterable
from datetime import date
from pathlib import Path
from typing import NamedTuple

from gasdesk.base.files import read_bytes
from gasdesk.base.problems import refusal
from gasdesk.base.words import Msg
from gasdesk.readers.page_text import Cell, lines_of, plain_text
from gasdesk.readers.source import LARGEST_FILE, PACKED, Expected, Source, file_source, text_source
from gasdesk.readers.tables import sources
from gasdesk.readers.tables.cells import Formatted, Sheet

_TARIFF = Expected(
    most_pages=150,
    most_letters=600_000,
    scanned=Msg(
        "{path} is a scan or a photo, with no text to read. Find the price table on the seller's website "
        "and paste it, or type the tariff in."
    ),
    too_long=Msg("{path} has more than {letters} letters. Keep only the price table."),
    packed=Msg("{path} is neither a PDF nor plain text. Copy its price table and paste it."),
)
_CSV_ROW = re.compile(
    r'^[;,"]*[^\s;,"][^;,"\n]{0,23}"? *(?:;[; "–-]*\d+[.,]?\d*|,[, "–-]*\d+[.,]\d+)"? *(?:[;,]|$)', re.M
)
_COMMAS_IN_CSV = re.compile(r'\d\.\d+"?,|,"?\d+\.\d|"\d+,\d+"')


class Opened(NamedTuple):
    """A source, ready to be read."""

    name: str
    ways: list[list[str]]
    """Its lines. A PDF has them in two orders, since either may be the one that keeps a table's rows together."""


def _cell_text(cell: object) -> str:
    if isinstance(cell, float):
        return f"{cell:.12g} {cell.look.unit if isinstance(cell, Formatted) else ''}".strip()
    if isinstance(cell, date):
        return f"{cell:%d.%m.%Y}"
    return "" if cell is None else " ".join(str(cell).split())


def _of_sheets(name: str, sheets: Iterable[Sheet]) -> Opened:
    lines, letters = [], 0
    for sheet in sheets:
        lines.append(f"[{sheet.name}]" if sheet.name else "")
        for _, cells in sheet.rows():
            lines.append("\t".join(map(_cell_text, cells)))
            letters += len(lines[-1]) + 1
            if letters > _TARIFF.most_letters:
                raise refusal("file", _TARIFF.too_long(path=name, letters=_TARIFF.most_letters))
    return Opened(name, [plain_text("\n".join(lines)).split("\n")])


def _in_file_order(cells: Iterable[Cell]) -> list[list[Cell]]:
    lines: list[list[Cell]] = []
    for cell in cells:
        last = lines[-1][-1] if lines else None
        if last and last.block == cell.block and abs(cell.middle - last.middle) < 0.35 * cell.height:
            lines[-1].append(cell)
        else:
            lines.append([cell])
    return [sorted(line, key=lambda cell: cell.left) for line in lines]


def _is_csv(text: str) -> bool:
    rows = _CSV_ROW.findall(text)
    return any(";" in row for row in rows) or bool(rows and _COMMAS_IN_CSV.search(text)) or '"\t' in text


def _of_source(source: Source) -> Opened:
    if source.pdf:
        ways = (_in_file_order(source.cells), lines_of(source.cells))
        return Opened(source.name, [["  ".join(cell.text for cell in line) for line in way] for way in ways])
    lines = source.text.split("\n")
    if _is_csv(source.text):
        return Opened(source.name, [*_of_sheets(source.name, sources.from_text(source.text)).ways, lines])
    return Opened(source.name, [lines])


def open_text(text: str, name: str = "") -> Opened:
    """Open a pasted text."""
    return _of_source(text_source(text, name, _TARIFF))


def open_file(path: Path, password: str | None = None) -> Opened:
    """Open a PDF, a text file or a workbook."""
    may_be_workbook = path.is_file() and path.suffix.lower() not in (".doc", ".docx", ".odt")
    if may_be_workbook and read_bytes(path, LARGEST_FILE).startswith(PACKED):
        return _of_sheets(path.name, sources.from_file(path))
    return _of_source(file_source(path, password, _TARIFF))
