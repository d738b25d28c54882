"""The tables of a whole document: runs of rows, each with the text that stands above it."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from gasdesk.base.words import fold
from gasdesk.readers.tariff.rows import CODE, Row, places, row_in, tidy

HEAD_LINES, HEAD_LETTERS = 40, 900
FOOT_LINES = 2
UNIT = r"(?:gr|zl|pln) ?(?:/|za) ?\(? ?(?:[km]wh|m-?c|mies)"
COLUMN_WORDS = re.compile(rf"{UNIT}|abonament|akcyz|opalow|zmienn[aey]|\bcen[ay]\b|\bprice\b")
_CAPTION = re.compile(r"[#* ]*(?:tabela\b|\d{1,2}\.(?:\d{1,2}\.)* +[a-z])")
_NEW_TABLE = re.compile(rf"{COLUMN_WORDS.pattern}|netto|brutto|tabela")


def flowing(lines: Iterable[str]) -> str:
    """Folded and on one line, with the words that a line's end broke made whole."""
    text = re.sub(r"(?<=[a-z]{2})- *\n(?=[a-z])", "", fold("\n".join(lines)))
    return " ".join(text.split())


@dataclass
class Table:
    head: list[str]
    """The lines that name its columns, which may be those of the table before."""
    caption: str
    """The text just above it, as `flowing` gives it."""
    rows: list[Row] = field(default_factory=list)
    foot: str = ""

    @property
    def words(self) -> str:
        return flowing(self.head)


def _items(lines: Iterable[str]) -> list[Row | str]:
    """Where each cell has a line of its own, they are gathered into their row."""
    items: list[Row | str] = []
    spread: Row | None = None
    for line in filter(str.strip, map(tidy, lines)):
        row = row_in(line)
        if row and spread and not row.groups and not (row.tax and (spread.cells or spread.tax)):
            spread.cells += filter(lambda cell: cell != "", row.cells)
            spread.quote, spread.tax = f"{spread.quote} {row.quote}", spread.tax or row.tax
            continue
        items.append(row or line)
        spread = row if row and not row.figures and row.offset is None else None
    return items


def _head(text: list[str]) -> list[str]:
    """From the last caption on, and no more than a header can be."""
    head: list[str] = []
    for line in reversed(text[-HEAD_LINES:]):
        if head and sum(map(len, head)) + len(line) > HEAD_LETTERS:
            break
        head.insert(0, line)
        if _CAPTION.match(fold(line)):
            break
    return head


def _area(text: list[str], areas: Mapping[str, str]) -> str | None:
    """From a heading like "dla obszaru taryfowego warszawskiego", or one that is only the area's name."""
    stems = {fold(name)[:5]: code for code, name in areas.items()}
    names = "|".join(map(re.escape, stems))
    found = re.findall(rf"(?:obszar|oddzial)[^.]{{0,50}}?\b({names})|^\W*({names})\w*\W*$", fold("\n".join(text)), re.M)
    codes = re.findall(rf"(?i:obszar\w*(?: taryfow\w+)?):? ({'|'.join(map(re.escape, areas))})\b", "\n".join(text))
    return stems.get("".join(found[-1])) if found else codes[-1] if codes else None


def _is_empty_row(row: Row, neighbours: list[Row | str]) -> bool:
    """A group whose every cell is merged or covered, and not a name in a header."""
    among_rows = any(isinstance(other, Row) and other.figures for other in neighbours)
    return among_rows and bool(row.groups and re.fullmatch(CODE, row.groups[0]))


def _table_after(text: list[str], tables: list[Table]) -> Table:
    """Text that names no column, such as a page's foot or a subheading, leaves the table open."""
    head, last = _head(text), tables[-1] if tables else None
    caption = flowing(head)
    if last:
        last.foot = last.foot or flowing(text[:FOOT_LINES])
        if len(text) < HEAD_LINES and not _NEW_TABLE.search(flowing(text)):
            return last
        if len(text) < HEAD_LINES and not re.search(UNIT, caption) and re.search(UNIT, last.words):
            head = head if re.search("abonament|akcyz|zmienn", caption) else last.head
    tables.append(Table(head, caption))
    return tables[-1]


def _is_gross_line(above: Row, row: Row) -> bool:
    pairs = zip(above.figures, row.figures, strict=False)
    return len(above.figures) == len(row.figures) and all(net * 121 <= gross * 100 <= net * 125 for net, gross in pairs)


def _name_rows(rows: list[Row], above: tuple[str, ...]) -> None:
    """Rows headed "netto" and "brutto" are for the group named last.

    Under a group that the header names, a list of other groups with one figure each is by the operator's group.
    """
    owned, last = bool(above and not rows[0].groups), None
    for row in rows:
        if owned and last and row.groups and len(row.figures) == 1:
            row.operator_group, row.groups, row.tax = row.groups[0], last.groups, last.tax
            continue
        if not row.groups and not row.tax and last and _is_gross_line(last, row):
            row.tax, last.tax = "gross", "net"
        if not row.groups and (row.tax or not last):
            row.groups, row.area = (last.groups, last.area) if last else (above, row.area)
            row.quote = f"{', '.join(row.groups)} {row.quote}".strip()
        last = row if row.groups else last


def _runs(items: list[Row | str]) -> Iterable[tuple[list[str], list[Row]]]:
    """Each stretch of text with the rows that follow it."""
    text: list[str] = []
    rows: list[Row] = []
    for at, item in enumerate(items):
        if isinstance(item, Row) and (item.figures or _is_empty_row(item, items[max(at - 1, 0) : at + 2])):
            rows.append(item)
            continue
        if rows:
            yield text, rows
            text, rows = [], []
        text.append(item if isinstance(item, str) else item.quote)
    yield text, rows


def _holds_prices(table: Table) -> bool:
    finest = max((places(figure) for row in table.rows if row.groups for figure in row.figures), default=-1)
    if finest < 1:
        return finest == 0 and bool(re.search(r"gr ?/ ?kwh|zl ?/ ?mwh", flowing(table.head[-4:])))
    full = any(len(row.figures) > 1 and re.fullmatch(CODE, row.groups[0]) for row in table.rows if row.groups)
    return finest >= 3 or full or bool(COLUMN_WORDS.search(table.words))


def tables_in(lines: Iterable[str], areas: Mapping[str, str]) -> list[Table]:
    """`areas` are the known tariff areas' names, by code."""
    tables: list[Table] = []
    area, text = None, list[str]()
    for more, rows in _runs(_items(lines)):
        text += more
        named = [row.groups for row in map(row_in, _head(text)) if row and row.groups]
        if rows:
            _name_rows(rows, named[-1] if named else ())
        if not any(row.groups and row.figures for row in rows):
            continue
        area = _area(text[-HEAD_LINES:], areas) or area
        for row in rows:
            row.area = row.area or area
        rows[0].after_text = True
        _table_after(text, tables).rows += rows
        text = []
    if tables:
        tables[-1].foot = tables[-1].foot or flowing(text[:FOOT_LINES])
    return list(filter(_holds_prices, tables))
