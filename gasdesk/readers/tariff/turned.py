"""A table with its groups across the top, turned so that each group has a row."""

import re
from collections.abc import Sequence
from itertools import islice

from gasdesk.readers.tariff.names import CODE
from gasdesk.readers.tariff.rows import LONGEST_ROW, tidy

_GROUPS = re.compile(rf"\s*([^\d]{{0,30}}?)((?:\s+{CODE}(?:_[A-Z]{{2}})?){{2,}})\s*")
_RATE = re.compile(r"cen|abonament|stawk|op[łl]at|price|subscription|akcyz", re.I)
_ONLY_TAX = re.compile(r"(?:(?:cen|stawk)[ayi] )?(?:netto|brutto)\W*", re.I)
_FIGURE = re.compile(r"\d+(?:[.,]\d+)?|[-–—]")


def upright(lines: Sequence[str]) -> list[str]:
    """Return the lines, with each such table turned."""
    result: list[str] = []
    place = 0
    while place < len(lines):
        table = _table_at(lines, place)
        result += ["\t".join(column) for column in zip(*table, strict=True)] or [lines[place]]
        place += len(table) or 1
    return result


def _table_at(lines: Sequence[str], place: int) -> list[list[str]]:
    """Return the cells of a line of groups and of the lines of rates under it, or nothing."""
    head = _GROUPS.fullmatch(f" {tidy(lines[place])}") if len(lines[place]) < LONGEST_ROW else None
    if head is None:
        return []
    groups = re.findall(rf"{CODE}(?:_[A-Z]{{2}})?", head[2])
    table = [[head[1], *groups]]
    for line in islice(lines, place + 1, None):
        cells = _rate_line(tidy(line), len(groups))
        if cells is None:
            break
        table.append(cells)
    return table if len(table) > 1 else []


def _rate_line(line: str, groups: int) -> list[str] | None:
    """Return a rate's name and a figure for each group, or None if the line is not that."""
    words = line.split()
    name, figures = " ".join(words[:-groups]), words[-groups:]
    if not _RATE.search(name) or _ONLY_TAX.fullmatch(name) or not all(map(_FIGURE.fullmatch, figures)):
        return None
    has_a_figure_too_many = re.fullmatch(r"\d+[.,]\d+", words[-groups - 1])
    return None if has_a_figure_too_many else [name, *figures]
