"""Writes one table in each format, with what a spreadsheet adds to it."""

import io
import json
import zipfile
from datetime import date, datetime
from decimal import Decimal
from typing import NamedTuple
from xml.sax.saxutils import escape

import xlsxwriter
import xlwt

from tests.support import as_csv

BOOKS = ("xlsx", "xls", "ods")


class Shown(NamedTuple):
    """A number, Excel's format for it, and the text that this gives."""

    number: float
    code: str
    text: str


class Error(NamedTuple):
    text: str = "#N/A"


def _plain(cell):
    return float(cell) if isinstance(cell, Decimal) else cell


def _xlsx(sheets, active, merges, hidden, in_1904):
    data = io.BytesIO()
    with xlsxwriter.Workbook(data, {"date_1904": in_1904, "default_date_format": "dd.mm.yyyy hh:mm"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for merge in merges:
                sheet.merge_range(*merge, "")
            for row, cells in enumerate(rows):
                sheet.set_row(row, None, None, {"hidden": row in hidden})
                for at, cell in enumerate(cells):
                    if isinstance(cell, Error):
                        sheet.write_formula(row, at, "=NA()", None, cell.text)
                    elif isinstance(cell, Shown):
                        sheet.write_number(row, at, cell.number, book.add_format({"num_format": cell.code}))
                    elif cell != "":
                        sheet.write(row, at, _plain(cell))
            if name == active:
                sheet.activate()
    return data.getvalue()


def _xls(sheets, active, merges, hidden, in_1904):
    book, data = xlwt.Workbook(), io.BytesIO()
    book.dates_1904 = in_1904
    for name, rows in sheets.items():
        sheet = book.add_sheet(name, cell_overwrite_ok=True)
        sheet.sheet_visible = name == (active or next(iter(sheets)))
        for top, left, bottom, right in merges:
            sheet.merge(top, bottom, left, right)
        for row, cells in enumerate(rows):
            sheet.row(row).hidden = row in hidden
            for at, cell in enumerate(cells):
                if isinstance(cell, Error):
                    sheet.row(row).set_cell_error(at, 0x2A)
                elif isinstance(cell, Shown):
                    sheet.write(row, at, cell.number, xlwt.easyxf(num_format_str=cell.code))
                elif isinstance(cell, date):
                    sheet.write(row, at, cell, xlwt.easyxf(num_format_str="dd.mm.yyyy hh:mm"))
                elif cell != "":
                    sheet.write(row, at, _plain(cell))
    book.save(data)
    return data.getvalue()


def _ods_cell(cell, spans):
    text = cell
    if isinstance(cell, Error):
        kind, text = 'table:formula="of:=NA()" office:value-type="string" office:string-value=""', cell.text
    elif isinstance(cell, Shown):
        kind, text = f'office:value-type="float" office:value="{cell.number}"', cell.text
    elif isinstance(cell, date):
        kind = f'office:value-type="date" office:date-value="{cell.isoformat()}"'
    elif isinstance(cell, str):
        kind = 'office:value-type="string"'
    else:
        kind = f'office:value-type="float" office:value="{cell}"'
    if cell == "":
        return "<table:table-cell/>"
    return f"<table:table-cell {kind} {spans}><text:p>{escape(str(text))}</text:p></table:table-cell>"


def ods_of(tables, active=""):
    spaces = " ".join(f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("office", "table", "text"))
    body = f"<office:body><office:spreadsheet>{tables}</office:spreadsheet></office:body>"
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr("content.xml", f"<office:document-content {spaces}>{body}</office:document-content>")
        archive.writestr("settings.xml", f'<item config:name="ActiveTable" config:type="string">{active}</item>')
    return data.getvalue()


def _ods(sheets, active, merges, hidden, _in_1904):
    spans = {
        (top, left): f'table:number-rows-spanned="{end - top + 1}" table:number-columns-spanned="{right - left + 1}"'
        for top, left, end, right in merges
    }

    def row_of(row, cells):
        inside = "".join(_ods_cell(cell, spans.get((row, at), "")) for at, cell in enumerate(cells or [""]))
        visibility = 'table:visibility="filter"' * (row in hidden)
        return f"<table:table-row {visibility}>{inside}</table:table-row>"

    tables = (
        f'<table:table table:name="{name}">{"".join(row_of(*pair) for pair in enumerate(rows))}</table:table>'
        for name, rows in sheets.items()
    )
    return ods_of("".join(tables), active or "")


def _text(cell, polish):
    if isinstance(cell, Error | Shown):
        return cell.text
    if isinstance(cell, date) and polish:
        return f"{cell:%d.%m.%Y %H:%M}" if isinstance(cell, datetime) else f"{cell:%d.%m.%Y}"
    return f"{cell:f}".replace(".", "," if polish else ".") if isinstance(cell, Decimal) else str(cell)


def written(form, rows, *, active=None, merges=(), hidden=(), in_1904=False):
    """`rows` may be a dictionary of sheets. A merge is its top, left, bottom and right, from 0."""
    if form in BOOKS:
        sheets = rows if isinstance(rows, dict) else {"Arkusz1": rows}
        return {"xlsx": _xlsx, "xls": _xls, "ods": _ods}[form](sheets, active, merges, hidden, in_1904)
    texts = [[_text(cell, form == "csv-pl") for cell in cells] for cells in rows]
    if form == "json":
        return json.dumps([dict(zip(texts[0], cells, strict=False)) for cells in texts[1:]]).encode()
    return as_csv(texts, {"csv-pl": ";", "csv": ",", "tsv": "\t"}[form]).encode()
