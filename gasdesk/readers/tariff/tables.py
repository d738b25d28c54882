"""The tables of a whole document: runs of rows, each with the text that stands above it."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from gasdesk.base.words import fold
from gasdesk.readers.tariff.names import CODE
from gasdesk.readers.tariff.rows import Row, places, row_in, tidy

HEAD_LINES, HEAD_LETTERS = 40, 900
FOOT_LINES = 2
UNIT = r"(?:gr|zl|pln) ?(?:/|za) ?\(? ?(?:[km]wh|m-?c|mies)"
COLUMN_WORDS = re.compile(rf"{UNIT}|abonament|akcyz|opalow|zmienn[aey]|\bcen[ay]\b|\bprice\b")
_CAPTION = re.compile(r"[#* ]*(?:tabela\b|\d{1,2}\.(?:\d{1,2}\.)* +[a-z])")
_NEW_TABLE = re.compile(rf"{COLUMN_WORDS.pattern}|netto|brutto|tabela")
_LIST_AFTER_PRICES = re.compile(rf"(?i:netto|brutto).*?\d[,.]\d+\s+(?={CODE}\.? ?[-–—] ?\d+[,.]\d\d\s*$)")
"""Like `Ceny netto 20,017 W-1.1 – 3,30`, where a cell that lists a fee for each group begins on the prices' line."""
GROSS_OVER_NET = Decimal("1.21"), Decimal("1.25")


def flowing(lines: Iterable[str]) -> str:
    """Return the text folded and on one line, with the words that a line's end broke made whole."""
    text = re.sub(r"(?<=[a-z]{2})- *\n(?=[a-z])", "", fold("\n".join(lines)))
    return " ".join(text.split())


@dataclass
class Table:
    """Rows of prices, with the text around them."""

    head: list[str]
    """The lines that name its columns, which may be those of the table before."""
    caption: str
    """The text just above it, as `flowing` gives it."""
    rows: list[Row] = field(default_factory=list)
    foot: str = ""

    @property
    def words(self) -> str:
        """Its head, as `flowing` gives it."""
        return flowing(self.head)


def tables_in(lines: Iterable[str], areas: Mapping[str, str]) -> list[Table]:
    """Find the tables of prices. `areas` are the known tariff areas' names, by code."""
    tables: list[Table] = []
    area, text = None, list[str]()
    for more_text, rows in _runs(_rows_and_text(lines)):
        text += more_text
        _name_rows(rows, _groups_named_in(text))
        if not any(row.groups and row.figures for row in rows):
            continue
        area = _area_named_in(text[-HEAD_LINES:], areas) or area
        for row in rows:
            row.area = row.area or area
        rows[0].after_text = True
        _table_after(text, tables).rows += rows
        text = []
    if tables:
        _give_a_foot(tables[-1], text)
    return list(filter(_holds_prices, tables))


# From lines to runs of rows


def _with_lists_apart(lines: Iterable[str]) -> Iterator[str]:
    for line in map(tidy, lines):
        prices = _LIST_AFTER_PRICES.search(line)
        yield from (line[: prices.end()].strip(), line[prices.end() :]) if prices else (line,)


def _rows_and_text(lines: Iterable[str]) -> list[Row | str]:
    """Where each cell has a line of its own, the cells are gathered into their row."""
    items: list[Row | str] = []
    gathering: Row | None = None
    for line in filter(str.strip, _with_lists_apart(lines)):
        row = row_in(line)
        if row and gathering and _is_more_of(gathering, row):
            gathering.cells += [cell for cell in row.cells if cell != ""]
            gathering.quote, gathering.tax = f"{gathering.quote} {row.quote}", gathering.tax or row.tax
            continue
        items.append(row or line)
        gathering = row if row and not row.figures and row.offset is None else None
    return items


def _is_more_of(gathering: Row, row: Row) -> bool:
    begins_another = row.groups or (row.tax and (gathering.cells or gathering.tax))
    return not begins_another


def _runs(items: Sequence[Row | str]) -> Iterator[tuple[list[str], list[Row]]]:
    """Give each stretch of text with the rows that follow it."""
    text: list[str] = []
    rows: list[Row] = []
    for place, item in enumerate(items):
        if isinstance(item, Row) and (item.figures or _is_empty_row(item, items[max(place - 1, 0) : place + 2])):
            rows.append(item)
            continue
        if rows:
            yield text, rows
            text, rows = [], []
        text.append(item if isinstance(item, str) else item.quote)
    yield text, rows


def _is_empty_row(row: Row, neighbours: Sequence[Row | str]) -> bool:
    """Tell a group whose every cell is merged or covered from a name in a header."""
    is_among_rows = any(isinstance(other, Row) and other.figures for other in neighbours)
    return is_among_rows and bool(row.groups and re.fullmatch(CODE, row.groups[0]))


# Whose each row is


def _groups_named_in(text: list[str]) -> tuple[str, ...]:
    rows = [row for row in map(row_in, _head(text)) if row and row.groups]
    return rows[-1].groups if rows else ()


def _name_rows(rows: Sequence[Row], named_above: tuple[str, ...]) -> None:
    """Give groups to the rows that name none.

    Under a group that the header names, a list of other groups with one figure each is by the operator's group.
    """
    is_one_groups_table = bool(named_above and rows and not rows[0].groups)
    last_named: Row | None = None
    for row in rows:
        if is_one_groups_table and last_named and row.groups and len(row.figures) == 1:
            row.operator_group, row.groups, row.tax = row.groups[0], last_named.groups, last_named.tax
            continue
        if not row.groups:
            _name_row(row, last_named, named_above)
        if row.groups:
            last_named = row


def _name_row(row: Row, last_named: Row | None, named_above: tuple[str, ...]) -> None:
    """A row of net or gross figures is for the group named last. The first row is for any that the header names."""
    if last_named is None:
        row.groups = named_above
    else:
        if not row.tax and _is_gross_line(last_named, row):
            row.tax, last_named.tax = "gross", "net"
        if not row.tax:
            return
        row.groups, row.area = last_named.groups, last_named.area
    row.quote = f"{', '.join(row.groups)} {row.quote}".strip()


def _is_gross_line(above: Row, row: Row) -> bool:
    if len(above.figures) != len(row.figures):
        return False
    least, most = GROSS_OVER_NET
    return all(net * least <= gross <= net * most for net, gross in zip(above.figures, row.figures, strict=True))


def _area_named_in(text: list[str], areas: Mapping[str, str]) -> str | None:
    """Read a heading like "dla obszaru taryfowego warszawskiego", one that is only the area's name, or "obszar WA"."""
    codes_by_stem = {fold(name)[:5]: code for code, name in areas.items()}
    stems, codes = ("|".join(map(re.escape, keys)) for keys in (codes_by_stem, areas))
    lines = "\n".join(text)
    by_name = re.findall(rf"(?:obszar|oddzial)[^.]{{0,50}}?\b({stems})|^\W*({stems})\w*\W*$", fold(lines), re.M)
    if by_name:
        return codes_by_stem.get("".join(by_name[-1]))
    by_code: list[str] = re.findall(rf"(?i:obszar\w*(?: taryfow\w+)?):? ({codes})\b", lines)
    return by_code[-1] if by_code else None


# From runs to tables


def _head(text: list[str]) -> list[str]:
    """Return the lines from the last caption on, and no more than a header can be."""
    head: list[str] = []
    for line in reversed(text[-HEAD_LINES:]):
        if head and sum(map(len, head)) + len(line) > HEAD_LETTERS:
            break
        head.insert(0, line)
        if _CAPTION.match(fold(line)):
            break
    return head


def _give_a_foot(table: Table, text_after: list[str]) -> None:
    table.foot = table.foot or flowing(text_after[:FOOT_LINES])


def _table_after(text: list[str], tables: list[Table]) -> Table:
    """Return the table that the rows after this text go into, adding it to `tables` if it is new.

    Text that names no column, such as a page's foot or a subheading, leaves the last table open.
    """
    head = _head(text)
    caption = flowing(head)
    if tables:
        last, is_near = tables[-1], len(text) < HEAD_LINES
        _give_a_foot(last, text)
        if is_near and not _NEW_TABLE.search(flowing(text)):
            return last
        names_its_columns = re.search(rf"{UNIT}|abonament|akcyz|zmienn", caption)
        if is_near and not names_its_columns and re.search(UNIT, last.words):
            head = last.head
    tables.append(Table(head, caption))
    return tables[-1]


def _holds_prices(table: Table) -> bool:
    """Tell a table of prices from one of thresholds or of readings a year."""
    rows = [row for row in table.rows if row.groups]
    most_decimals = max((places(figure) for row in rows for figure in row.figures), default=-1)
    if most_decimals < 1:
        return most_decimals == 0 and bool(re.search(r"gr ?/ ?kwh|zl ?/ ?mwh", flowing(table.head[-4:])))
    has_a_full_row = any(len(row.figures) > 1 and re.fullmatch(CODE, row.groups[0]) for row in rows)
    return most_decimals >= 3 or has_a_full_row or bool(COLUMN_WORDS.search(table.words))
