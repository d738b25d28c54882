"""XLS, through xlrd, which keeps its errors and formats and spends nothing on empty cells."""

from collections.abc import Iterator
from datetime import time
from io import StringIO

import xlrd

from gasdesk.readers.tables.cells import Cells
from gasdesk.readers.tables.workbooks.looks import of_format
from gasdesk.readers.tables.workbooks.survey import Merge, Survey


class OldBook:
    def __init__(self, data: bytes, name: str) -> None:
        self._name = name
        self._book = xlrd.open_workbook(file_contents=data, logfile=StringIO(), formatting_info=True, ragged_rows=True)
        self.visible = [sheet.name for sheet in self._book.sheets() if not sheet.visibility]
        self.active = next((sheet.name for sheet in self._book.sheets() if sheet.sheet_visible), "")
        self.from_1904 = bool(self._book.datemode)

    def survey(self, name: str) -> Survey:
        sheet, found, formats = self._book.sheet_by_name(name), Survey(self._name), self._book.format_map
        for row in range(sheet.nrows):
            filled = [(at, cell) for at, cell in enumerate(sheet.row(row)) if cell.value != ""]
            for at, cell in filled:
                found.filled(row + 1, at)
                if cell.ctype == xlrd.XL_CELL_NUMBER and (code := formats.get(self._format_of(cell.xf_index))):
                    found.number(row + 1, at, of_format(code.format_str or ""))
            if filled and row in sheet.rowinfo_map and sheet.rowinfo_map[row].hidden:
                found.hidden.add(row + 1)
        found.merges = [Merge(top + 1, left, bottom, right - 1) for top, bottom, left, right in sheet.merged_cells]
        return found.checked()

    def _format_of(self, style: int | None) -> int:
        return int(self._book.xf_list[style or 0].format_key)

    def _value(self, kind: int, value: object) -> object:
        if kind == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(value, "#VALUE!")
        if kind == xlrd.XL_CELL_DATE and isinstance(value, float) and 0 <= value < 2_000_000:
            moment = xlrd.xldate_as_datetime(value, self._book.datemode)
            return moment.time() if value < 1 else moment.date() if moment.time() == time() else moment
        return bool(value) if kind == xlrd.XL_CELL_BOOLEAN else value

    def values(self, name: str) -> Iterator[Cells]:
        sheet = self._book.sheet_by_name(name)
        return (list(map(self._value, sheet.row_types(row), sheet.row_values(row))) for row in range(sheet.nrows))
