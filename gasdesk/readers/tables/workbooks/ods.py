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


def _survey_row(survey: Survey, element: Element, row: int) -> None:
    """Note what a row holds. One element may stand for several rows that are alike, and one cell for several cells."""
    rows = range(row, row + _count(element, "rows-repeated"))
    next_place = 0
    filled = False
    for cell in element:
        places = range(next_place, next_place + _count(cell, "columns-repeated"))
        next_place = places.stop
        value_type = cell.get(_TYPE)
        has_formula = f"{_TABLE}formula" in cell.attrib
        paragraphs = cell.findall("{*}p")  # not those of a comment
        if not value_type and not has_formula and not paragraphs:
            continue
        filled = True
        text = "".join(part for paragraph in paragraphs for part in paragraph.itertext()).strip()
        survey.filled(rows[-1], places[-1])
        survey.wrote(len(text) * len(rows) * len(places))
        if value_type in _NUMBERS:
            for place in places:
                survey.number(row, place, of_text(text, float(cell.get(_VALUE, 0))))
        if cell.get(_CALC_TYPE) == "error" or (has_formula and _has_failed(paragraphs, text)):
            errors = survey.errors.get(row, {}) | dict.fromkeys(places, text or UNCALCULATED)
            survey.errors |= dict.fromkeys(rows, errors)
        height = _count(cell, "rows-spanned")
        width = _count(cell, "columns-spanned")
        if height + width > 2:
            survey.merges.append(Merge(row, places[0], row + height - 1, places[0] + width - 1))
    if filled and element.get(f"{_TABLE}visibility", "visible") != "visible":
        for hidden_row in rows:
            survey.hidden.add(hidden_row)


def _has_failed(paragraphs: list[Element], text: str) -> bool:
    """A formula has failed if it has no stored result, or one like "#DIV/0!" or "Err:502"."""
    return not paragraphs or text.startswith(("#", "Err:"))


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
