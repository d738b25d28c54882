"""The tariff groups that a line of a price table begins with."""

import re
from typing import NamedTuple

CODE = r"(?:L[wsmn]|[A-Z]{1,3})(?: ?[-–—‑−] ?)?\d{1,2}[A-C]?(?:\.\d{1,2}(?: ?T)?)?(?![.,]?\d|[^\W_])"
"""A group's name with a number, like `W – 1.12T`."""
_WORD = r"(?!VAT|PLN|URE|OSD|X\b)[A-Z]{1,3}(?:-[A-Z]{1,3})?(?: (?!Cen|Netto|Brutto)[A-Z][a-z]{1,9})?(?!\w)"
"""One without a number, like `WS` or `W Plus`."""
_NAME = re.compile(rf"({CODE})\.?(?:(?: ?_ ?| )([A-Z]{{2}})(?!\w))?|({_WORD})")
_NAMES = re.compile(
    rf"\s*(?:\d{{1,2}}\.?\s+)?(?:[Gg]rupa (?:taryfowa )?|Taryfa )?"
    rf"(?P<names>(?:{_NAME.pattern})(?:(?: ?[,/;] ?| i | oraz | (?={CODE}))(?:{_NAME.pattern}))*):?"
)
"""Like `2. Grupa W-1.1_WA, W-1.2_WA:`."""
_RANGE = re.compile(rf"\s*(?:od )?({CODE}) ?(?:[-–—÷]|do) ?({CODE}):?")
_LADDERS = (("1", "2", "3", "4", "5"), ("1.1", "1.2", "1.12T", "2.1", "2.2", "2.12T", "3.6", "3.9", "3.12T", "4", "5"))
_OWN_NAME = re.compile(
    r"\t*(?!.*(?i:cen[ay]|op[łl]at|stawk|netto|brutto|abonament|razem|suma|total|ogółem|vat))"
    r"(?P<names>[^\W\d_][^\t,*?\[]{0,23})(?=\t.*\d[.,]\d)"
)
"""Any short text in a first cell, like `Dom Plus`, with figures in the cells after it."""
FIRST_LARGE_GROUP = 5


class Names(NamedTuple):
    """The groups of one row."""

    groups: tuple[str, ...] = ()
    area: str | None = None
    end: int = 0
    """Where they end in the line."""
    is_range: bool = False
    """Only the first and the last of them are printed."""


def group_name(code: str) -> str:
    """Return the name as we write it: `W – 1.1` is W-1.1."""
    name = re.sub("[–—‑−]", "-", code).replace(" ", "")
    return name[:2].title() + name[2:] if name.startswith(("LW-", "LS-")) else name


def is_large(group: str) -> bool:
    """Tell whether a group is above 110 kWh/h. By the custom of every tariff, those from 5 up are."""
    number = re.search(r"-(\d+)", group)
    return number is not None and int(number[1]) >= FIRST_LARGE_GROUP


def names_in(line: str) -> Names:
    """Read the groups that the line begins with. There may be none."""
    if in_range := _range_in(line):
        return in_range
    usual, own = _NAMES.match(line), _OWN_NAME.match(line)
    if own and not re.search(CODE, own[0]) and (usual is None or usual.end() < len(own[0].rstrip())):
        return Names((own["names"].strip(),), None, own.end())
    if usual is None:
        return Names()
    found = _NAME.findall(usual["names"])
    groups = tuple(group_name(code) if code else word for code, _, word in found)
    return Names(groups, next((area for _, area, _ in found if area), None), usual.end())


def _range_in(line: str) -> Names | None:
    """`W-1.1 – W-2.2` stands for the usual groups from one to the other."""
    found = _RANGE.match(line)
    if found is None:
        return None
    letter, _, first = group_name(found[1]).partition("-")
    last_letter, _, last = group_name(found[2]).partition("-")
    for ladder in _LADDERS:
        if letter == last_letter and first in ladder and last in ladder[ladder.index(first) :]:
            numbers = ladder[ladder.index(first) : ladder.index(last) + 1]
            return Names(tuple(f"{letter}-{number}" for number in numbers), None, found.end(), is_range=True)
    return None
