"""From an XLSX archive, what calamine does not give: errors, merges, number formats and the active sheet."""

import posixpath
import re
from collections.abc import Iterator
from functools import cached_property, lru_cache
from xml.etree.ElementTree import Element, iterparse, parse
from zipfile import ZipFile

from gasdesk.base.files import MEGABYTE, too_large
from gasdesk.readers.tables.cells import UNCALCULATED, Look, too_many_rows
from gasdesk.readers.tables.workbooks.looks import of_format
from gasdesk.readers.tables.workbooks.survey import Merge, Survey

LARGEST_PART = 30 * MEGABYTE
"""Of the parts that are read whole."""
MOST_IN_A_ROW, LONG_TEXT = 16_384, 100
_BUILT_IN = {"1": "0", "2": "0.00", "3": "#,##0", "4": "#,##0.00", "9": "0%", "10": "0.00%", "39": "0.00", "40": "0.00"}
_BUILT_IN |= dict.fromkeys(("7", "8", "43", "44"), "0.00")
_TRUE = ("1", "true")


@lru_cache(maxsize=MOST_IN_A_ROW)
def _place(column: str) -> int:
    return sum((ord(letter) - 64) * 26**at for at, letter in enumerate(reversed(column))) - 1


def _merge(reference: str) -> Merge:
    corners = re.findall(r"([A-Z]+)\$?(\d+)", reference)
    return Merge(int(corners[0][1]), _place(corners[0][0]), int(corners[-1][1]), _place(corners[-1][0]))


class Archive:
    def __init__(self, archive: ZipFile, name: str) -> None:
        self._archive, self._name = archive, name
        self._parts = {entry.filename.lower().replace("\\", "/"): entry for entry in archive.infolist()}
        book = self._whole("xl/workbook.xml")
        targets = {link.get("Id"): link.get("Target", "") for link in self._whole("xl/_rels/workbook.xml.rels")}
        self._paths = {
            sheet.get("name", ""): posixpath.normpath(posixpath.join("/xl", targets[key]))[1:].lower()
            for sheet in book.iterfind("{*}sheets/{*}sheet")
            for attribute, key in sheet.items()
            if attribute.endswith("}id")
        }

        def setting(path: str, key: str) -> str:
            return next((found.get(key, "") for found in book.iterfind(path)), "")

        self.active = next(iter(list(self._paths)[int(setting(".//{*}workbookView", "activeTab") or 0) :]), "")
        self.from_1904 = setting("{*}workbookPr", "date1904") in _TRUE
        self._uncalculated = setting("{*}calcPr", "fullCalcOnLoad") in _TRUE

    def _whole(self, part: str) -> Element:
        if part not in self._parts:
            return Element("")
        if self._parts[part].file_size > LARGEST_PART:
            raise too_large(self._name, LARGEST_PART)
        with self._archive.open(self._parts[part]) as file:
            return parse(file).getroot()

    @cached_property
    def _looks(self) -> dict[str, Look | None]:
        styles = self._whole("xl/styles.xml")
        own = {found.get("numFmtId", ""): found.get("formatCode", "") for found in styles.iterfind("{*}numFmts/*")}
        codes = ((_BUILT_IN | own).get(style.get("numFmtId", ""), "") for style in styles.iterfind("{*}cellXfs/*"))
        return {str(at): of_format(code) for at, code in enumerate(codes)}

    @cached_property
    def _long_texts(self) -> dict[str, int]:
        """The lengths of the long shared strings, by their numbers."""
        found: dict[str, int] = {}
        if part := self._parts.get("xl/sharedstrings.xml"):
            with self._archive.open(part) as file:
                for at, (_, text) in enumerate(pair for pair in iterparse(file) if pair[1].tag.endswith("}si")):
                    if (length := sum(map(len, text.itertext()))) > LONG_TEXT:
                        found[str(at)] = length
                    text.clear()
        return found

    def _elements(self, sheet: str) -> Iterator[Element]:
        """Each row and merge, forgotten once it has been seen."""
        cells = 0
        with self._archive.open(self._parts[self._paths[sheet]]) as file:
            for _, element in iterparse(file):
                if element.tag.endswith("}c"):
                    if (cells := cells + 1) > MOST_IN_A_ROW:
                        raise too_many_rows(self._name)
                elif element.tag.endswith(("}row", "}mergeCell")):
                    yield element
                    element.clear()
                    cells = 0

    def _error(self, cell: Element) -> str:
        """A program that writes formulas without working them out leaves no result, or 0."""
        result = cell.findtext("{*}v") or ""
        if cell.get("t") == "e":
            return result or "#VALUE!"
        missing = not result and cell.get("t") not in ("str", "inlineStr")
        return UNCALCULATED if missing or (result == "0" and self._uncalculated) else ""

    def survey(self, sheet: str) -> Survey:
        found, row, looks = Survey(self._name), 0, self._looks
        for element in self._elements(sheet):
            if reference := element.get("ref"):
                found.merges.append(_merge(reference))
                continue
            row, at, filled = int(element.get("r", row + 1)), -1, False
            for cell in element:
                reference = cell.get("r", "")
                at = _place(column := reference.rstrip("0123456789")) if reference else at + 1
                if len(cell):
                    filled = True
                    found.filled(max(row, int(reference[len(column) :])) if reference else row, at)
                    if (kind := cell.get("t", "n")) == "n":
                        found.number(row, at, looks.get(cell.get("s", "0")))
                    elif kind == "s" and self._long_texts:
                        found.wrote(self._long_texts.get(cell[0].text or "", 0))
                    if (kind == "e" or cell[0].tag.endswith("}f")) and (error := self._error(cell)):
                        found.errors.setdefault(row, {})[at] = error
            if filled and element.get("hidden") in _TRUE:
                found.hidden.add(row)
        return found.checked()
