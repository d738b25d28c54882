"""From an ODS archive, what calamine does not give: errors, merges, the look of numbers and the active sheet."""

import re
from html import unescape
from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile

from gasdesk.base.files import MEGABYTE
from gasdesk.readers.tables.cells import MOST_CELLS, MOST_COLUMNS, UNCALCULATED, too_many_cells, too_many_rows
from gasdesk.readers.tables.workbooks.looks import of_text
from gasdesk.readers.tables.workbooks.survey import Merge, Survey

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_TYPE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}value-type"
_VALUE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}value"
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_NUMBERS = ("float", "currency", "percentage")
_CELLS = (f"{_TABLE}table-cell", f"{_TABLE}covered-table-cell")


def active_sheet(archive: ZipFile) -> str:
    if "settings.xml" not in archive.namelist():
        return ""
    with archive.open("settings.xml") as file:
        found = re.search(r'name="ActiveTable"[^>]*>([^<]*)', file.read(MEGABYTE).decode(errors="ignore"))
    return unescape(found[1]) if found else ""


def _count(element: Element, what: str) -> int:
    return int(element.get(f"{_TABLE}number-{what}", 1))


def _survey_row(found: Survey, element: Element, row: int) -> None:
    at, rows, filled = 0, range(row, row + _count(element, "rows-repeated")), False
    for cell in element:
        places, kind = range(at, at := at + _count(cell, "columns-repeated")), cell.get(_TYPE)
        formula = f"{_TABLE}formula" in cell.attrib
        paragraphs = cell.findall("{*}p")  # not those of a comment
        if not kind and not formula and not paragraphs:
            continue
        filled, text = True, "".join(part for one in paragraphs for part in one.itertext()).strip()
        found.filled(rows[-1], places[-1])
        found.wrote(len(text) * len(rows) * len(places))
        for place in places if kind in _NUMBERS else ():
            found.number(row, place, of_text(text, float(cell.get(_VALUE, 0))))
        if cell.get(_CALC_TYPE) == "error" or (formula and re.match(r"#|Err:", text)) or (formula and not paragraphs):
            errors = found.errors.get(row, {}) | dict.fromkeys(places, text or UNCALCULATED)
            found.errors |= dict.fromkeys(rows, errors)
        if (down := _count(cell, "rows-spanned")) + (across := _count(cell, "columns-spanned")) > 2:
            found.merges.append(Merge(row, places[0], row + down - 1, places[0] + across - 1))
    for hidden in rows if filled and element.get(f"{_TABLE}visibility", "visible") != "visible" else ():
        found.hidden.add(hidden)


def surveys(archive: ZipFile, name: str) -> dict[str, Survey]:
    """Of every sheet, since calamine lays them all out at once."""
    sheets, found, row, cells = dict[str, Survey](), Survey(name), 1, 0
    with archive.open("content.xml") as file:
        for _, element in iterparse(file):
            if element.tag in _CELLS:
                if (cells := cells + 1) > 20 * MOST_COLUMNS:
                    raise too_many_rows(name)
            elif element.tag == f"{_TABLE}table-row":
                _survey_row(found, element, row)
                row, cells = row + _count(element, "rows-repeated"), 0
                element.clear()
            elif element.tag == f"{_TABLE}table":
                sheets[element.get(f"{_TABLE}name", "")], found, row = found.checked(), Survey(name), 1
                element.clear()
    if sum(sheet.height * sheet.width for sheet in sheets.values()) > MOST_CELLS:
        raise too_many_cells(name, MOST_CELLS)
    return sheets
