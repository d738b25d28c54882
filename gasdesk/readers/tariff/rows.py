"""One line of text as a row of a price table: its groups, its figures, and whether they are net or gross."""

import re
from dataclasses import dataclass
from decimal import Decimal

from gasdesk.base.parsing import parse_number
from gasdesk.readers.tariff.names import names_in

Cell = Decimal | str
"""A figure; or `DASH`, nothing for a blank cell, or the words that stand in a figure's place."""
DASH = "-"
LONGEST_ROW = 400
MOST_WORDS_AMONG_FIGURES = 4

_TAX = re.compile(r"\s*(?:(?:cen|stawk)[ayi] )?(netto|brutto)(?:[ (–-]*(?:z )?VAT(?: \d+ ?%)?\)?)?(?: \[\d\])?:?", re.I)
"""Like `Ceny brutto – VAT 23% [3]`."""
_UNITS_AND_MARKS = re.compile(
    r"\[?(?<![^\W\d])(?:gr|z[łl]|pln)(?: ?/ ?[\w()/.-]+(?: za h)?)?(?!\w)\]?|[*¹²³⁾]+|(?<= )\d\)", re.I
)
_FIGURE = re.compile(r"\(?(\d{1,5}(?:[.,]\d{1,6})?)\)?")
_REMARK = re.compile(r" ?\((?!netto|brutto)[^()\t]*[a-z][^()\t]*\)")
"""Like `(do 8000 m3)`, after a group's name."""
_FOOTNOTE = re.compile(r"(?<=,\d\d)(\d?)\d\)")
"""Like the `1)` of `6,401)`."""
_THOUSANDS = re.compile(r"(?<![\d.,])(\d) (?=\d{3},\d\d(?!\d))")
_BETWEEN_TWO_FIGURES = re.compile(r"(?<=\d) ?/ ?(?=\d)|(?<=\d)(?=\()")
_DASHES = {"-", "–", "—", "−", "‑", "x", "X", "--", "---", "brak", "nd", "nd."}


@dataclass
class Row:
    """It may lack its groups or its figures, which then stand on other lines."""

    groups: tuple[str, ...]
    area: str | None
    cells: list[Cell]
    quote: str
    tax: str = ""
    """`net` or `gross`, where the row says so."""
    offset: int | None = None
    """Where tabs place the cells: how many stand before the first."""
    operator_group: str | None = None
    after_text: bool = False
    areas: tuple[str, ...] = ()
    """Each group's, in a row for several."""
    ranged: bool = False
    """It names only the first and the last of its groups."""

    @property
    def figures(self) -> list[Decimal]:
        """The cells that are numbers."""
        return [cell for cell in self.cells if isinstance(cell, Decimal)]

    @property
    def has_decimals(self) -> bool:
        """Some figure of it has a fraction, as prices do."""
        return any(map(places, self.figures))


def places(figure: Decimal) -> int:
    """Count a figure's printed decimals."""
    return -int(figure.as_tuple().exponent)


def tidy(line: str) -> str:
    """Return the line with one kind of space, and without the marks that a web page's text may carry."""
    line = re.sub(r"\*\*|</?\w{1,6}>|[\u200b\u2060\ufeff\xad]", "", line)
    line = re.sub(r"[^\S\t]", " ", line)
    return re.sub(r" *\| *", "\t", line.strip().removeprefix("|")) if "|" in line else line


def row_in(line: str) -> Row | None:
    """Read a line as a row, or return None if it is other text."""
    if len(line) > LONGEST_ROW:
        return None
    names = names_in(line)
    row = Row(names.groups, names.area, [], " ".join(line.split()), ranged=names.is_range)
    areas = tuple(re.findall(r"_ ?([A-Z]{2})\b", line[: names.end]))
    if len(areas) == len(names.groups):
        row.areas = areas

    end = names.end
    if names.groups and (remark := _REMARK.match(line, end)):
        end = remark.end()
    if tax := _TAX.match(line, end):
        row.tax, end = "net" if tax[1].lower() == "netto" else "gross", tax.end()
    placed = _placed_by_tabs(line[end:])
    if placed is None:
        row.cells = _cells(line[end:])
    else:
        row.cells, row.offset = placed, line[:end].count("\t") + 1
    return None if _is_prose(row) or _is_stray(row) else row


def _cells(text: str) -> list[Cell]:
    """Words that follow each other are one cell."""
    if "(" not in text:
        text = _FOOTNOTE.sub(r"\1", text)
    text = _THOUSANDS.sub(r"\1", _UNITS_AND_MARKS.sub(" ", text))
    cells: list[Cell] = []
    for word in _BETWEEN_TWO_FIGURES.sub(" ", text).split():
        if figure := _FIGURE.fullmatch(word):
            cells.append(parse_number(figure[1]))
        elif word in _DASHES:
            cells.append(DASH)
        elif cells and isinstance(cells[-1], str) and cells[-1] != DASH:
            cells[-1] += f" {word}"
        else:
            cells.append(word)
    return cells


def _placed_by_tabs(text: str) -> list[Cell] | None:
    """Return one cell for each tab, or None where the tabs do not give one figure a cell."""
    before_first_tab, *parts = text.split("\t")
    if not parts or _cells(before_first_tab):
        return None
    placed: list[Cell] = []
    for part in parts:
        cells = _cells(part)
        if len(cells) > 1 and all(isinstance(cell, Decimal) for cell in cells):
            return None
        if len(cells) > 1:
            placed.append(part.strip())
        else:
            placed.append(cells[0] if cells else "")
    return placed


def _is_prose(row: Row) -> bool:
    """Words in capitals among a group's figures are a stamp's. Others make it a sentence, unless they are few."""
    words = [cell for cell in row.cells if isinstance(cell, str) and cell not in ("", DASH)]
    if not words:
        return False
    if all(word.isupper() for word in words):
        return not row.groups
    if not (row.groups and row.has_decimals):
        return True
    is_wordy = row.cells[0] in words or len(" ".join(words).split()) > MOST_WORDS_AMONG_FIGURES
    return is_wordy and row.offset is None


def _is_stray(row: Row) -> bool:
    """It is of no group, and has neither prices nor only dashes. A page's number is such a line."""
    return not (row.groups or row.tax or row.has_decimals) and set(row.cells) - {""} != {DASH}
