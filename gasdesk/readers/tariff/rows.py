"""One line of text as a row of a price table: its groups, its figures, and whether they are net or gross."""

import re
from dataclasses import dataclass
from decimal import Decimal

from gasdesk.base.parsing import parse_number

Cell = Decimal | str
"""A figure; or `DASH`, nothing for a blank cell, or the words that stand in a figure's place."""
DASH = "-"
LONGEST_ROW = 400

CODE = r"(?:L[wsmn]|[A-Z]{1,3})(?: ?[-–—‑−] ?)?\d{1,2}[A-C]?(?:\.\d{1,2}(?: ?T)?)?(?![.,]?\d|[^\W_])"
"""A group's name with a number, like `W – 1.12T`."""
_WORD = r"(?!VAT|PLN|URE|OSD|X\b)[A-Z]{1,3}(?:-[A-Z]{1,3})?(?: (?!Cen|Netto|Brutto)[A-Z][a-z]{1,9})?(?!\w)"
_NAME = re.compile(rf"({CODE})\.?(?:(?: ?_ ?| )([A-Z]{{2}})(?!\w))?|({_WORD})")
_NAMES = re.compile(
    rf"\s*(?:\d{{1,2}}\.?\s+)?(?:[Gg]rupa (?:taryfowa )?|Taryfa )?"
    rf"(?P<names>(?:{_NAME.pattern})(?:(?: ?[,/;] ?| i | oraz | (?={CODE}))(?:{_NAME.pattern}))*):?"
)
_RANGE = re.compile(rf"\s*(?:od )?({CODE}) ?(?:[-–—÷]|do) ?({CODE}):?")
_LADDERS = (("1", "2", "3", "4", "5"), ("1.1", "1.2", "1.12T", "2.1", "2.2", "2.12T", "3.6", "3.9", "3.12T", "4", "5"))
_OWN_NAME = re.compile(
    r"\t*(?!.*(?i:cen[ay]|op[łl]at|stawk|netto|brutto|abonament|razem|suma|total|ogółem|vat))(?P<names>[^\W\d_][^\t,*?\[]{0,23})"
    r"(?=\t.*\d[.,]\d)"
)
_TAX = re.compile(r"\s*(?:(?:cen|stawk)[ayi] )?(netto|brutto)(?:[ (–-]*(?:z )?VAT(?: \d+ ?%)?\)?)?(?: \[\d\])?:?", re.I)
_UNITS = re.compile(r"\[?(?<![^\W\d])(?:gr|z[łl]|pln)(?: ?/ ?[\w()/.-]+(?: za h)?)?(?!\w)\]?|[*¹²³⁾]+|(?<= )\d\)", re.I)
_FIGURE = re.compile(r"\(?(\d{1,5}(?:[.,]\d{1,6})?)\)?")
_REMARK = re.compile(r" ?\((?!netto|brutto)[^()\t]*[a-z][^()\t]*\)")
_FOOTNOTE = re.compile(r"(?<=,\d\d)(\d?)\d\)")
_THOUSANDS = re.compile(r"(?<![\d.,])(\d) (?=\d{3},\d\d(?!\d))")
_DASHES = {"-", "–", "—", "−", "‑", "x", "X", "--", "---", "brak", "nd", "nd."}


@dataclass
class Row:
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
        return [cell for cell in self.cells if isinstance(cell, Decimal)]


def places(figure: Decimal) -> int:
    return -int(figure.as_tuple().exponent)


def group_name(code: str) -> str:
    """`W – 1.1` is W-1.1."""
    name = re.sub("[–—‑−]", "-", code).replace(" ", "")
    return name[:2].title() + name[2:] if name.startswith(("LW-", "LS-")) else name


def is_large(group: str) -> bool:
    """By the custom of every tariff, groups from 5 up are above 110 kWh/h."""
    found = re.search(r"-(\d+)", group)
    return bool(found and int(found[1]) >= 5)


def tidy(line: str) -> str:
    """With one kind of space, and without the marks that a web page's text may carry."""
    line = re.sub(r"[^\S\t]", " ", re.sub(r"\*\*|</?\w{1,6}>|[\u200b\u2060\ufeff\xad]", "", line))
    return re.sub(r" *\| *", "\t", line.strip().removeprefix("|")) if "|" in line else line


def _cells(text: str) -> list[Cell]:
    cells: list[Cell] = []
    text = text if "(" in text else _FOOTNOTE.sub(r"\1", text)
    for word in re.sub(r"(?<=\d) ?/ ?(?=\d)|(?<=\d)(?=\()", " ", _THOUSANDS.sub(r"\1", _UNITS.sub(" ", text))).split():
        if figure := _FIGURE.fullmatch(word):
            cells.append(parse_number(figure[1]))
        elif word in _DASHES:
            cells.append(DASH)
        elif cells and isinstance(cells[-1], str) and cells[-1] != DASH:
            cells[-1] += f" {word}"
        else:
            cells.append(word)
    return cells


def _placed(rest: str) -> list[Cell] | None:
    """None where the tabs do not give one figure a cell."""
    before, *parts = rest.split("\t")
    split = [_cells(part) for part in parts]
    crowded = any(len(cells) > 1 and all(isinstance(cell, Decimal) for cell in cells) for cells in split)
    if not parts or _cells(before) or crowded:
        return None
    return [
        cells[0] if len(cells) == 1 else part.strip() * bool(cells) for part, cells in zip(parts, split, strict=True)
    ]


def _is_prose(row: Row) -> bool:
    words = [cell for cell in row.cells if isinstance(cell, str) and cell not in ("", DASH)]
    if not words or all(word.isupper() for word in words):
        return bool(words and not row.groups)
    if not row.groups or not any(map(places, row.figures)):
        return True
    return row.offset is None and (row.cells[0] in words or len(" ".join(words).split()) > 4)


def _ranged(line: str) -> tuple[tuple[str, ...], None, int] | None:
    """`W-1.1 – W-2.2` stands for the usual groups from one to the other."""
    if found := _RANGE.match(line):
        (letter, _, first), (same, _, last) = (group_name(code).partition("-") for code in found.groups())
        for ladder in _LADDERS:
            if letter == same and first in ladder and last in ladder[ladder.index(first) :]:
                return (
                    tuple(f"{letter}-{n}" for n in ladder[ladder.index(first) : ladder.index(last) + 1]),
                    None,
                    found.end(),
                )
    return None


def _names(line: str) -> tuple[tuple[str, ...], str | None, int]:
    """The groups that begin a line, their area, and where they end."""
    named, own = _NAMES.match(line), _OWN_NAME.match(line)
    if own and not re.search(CODE, own[0]) and (not named or named.end() < len(own[0].rstrip())):
        return (own["names"].strip(),), None, own.end()
    if not named:
        return (), None, 0
    found = _NAME.findall(named["names"])
    groups = tuple(group_name(code) if code else word for code, _, word in found)
    return groups, next((area for _, area, _ in found if area), None), named.end()


def row_in(line: str) -> Row | None:
    """None for a line of other text. A row may lack its groups or its figures, which then stand on other lines."""
    if len(line) > LONGEST_ROW:
        return None
    groups, area, end = (ranged := _ranged(line)) or _names(line)
    areas = tuple(re.findall(r"_ ?([A-Z]{2})\b", line[:end]))
    if groups and (remark := _REMARK.match(line, end)):
        end = remark.end()
    tax = _TAX.match(line, end)
    end = tax.end() if tax else end
    row = Row(groups, area, [], " ".join(line.split()), {"n": "net", "b": "gross"}[tax[1][0].lower()] if tax else "")
    row.ranged, row.areas = ranged is not None, areas if len(areas) == len(groups) else ()
    if (placed := _placed(line[end:])) is None:
        row.cells = _cells(line[end:])
    else:
        row.cells, row.offset = placed, line[:end].count("\t") + 1
    bare = not groups and not tax
    if _is_prose(row) or (bare and not any(map(places, row.figures)) and set(row.cells) - {""} != {DASH}):
        return None
    return row
