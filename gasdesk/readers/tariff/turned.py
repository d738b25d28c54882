"""A table with its groups across the top, turned so that each group has a row."""

import re
from collections.abc import Sequence

from gasdesk.readers.tariff.rows import CODE, tidy

_GROUPS = re.compile(rf"\s*([^\d]{{0,30}}?)((?:\s+{CODE}(?:_[A-Z]{{2}})?){{2,}})\s*")
_RATE = re.compile(r"cen|abonament|stawk|op[łl]at|price|subscription|akcyz", re.I)
_ONLY_TAX = re.compile(r"(?:(?:cen|stawk)[ayi] )?(?:netto|brutto)\W*", re.I)
_FIGURE = re.compile(r"\d+(?:[.,]\d+)?|[-–—]")


def _rate_line(line: str, count: int) -> list[str] | None:
    """Its name, and a figure for each group."""
    words = line.split()
    name, figures = " ".join(words[:-count]), words[-count:]
    named = _RATE.search(name) and not _ONLY_TAX.fullmatch(name)
    if named and all(map(_FIGURE.fullmatch, figures)) and not re.fullmatch(r"\d+[.,]\d+", words[-count - 1]):
        return [name, *figures]
    return None


def upright(lines: Sequence[str]) -> list[str]:
    found, at = list[str](), 0
    while at < len(lines):
        head = _GROUPS.fullmatch(f" {tidy(lines[at])}") if len(lines[at]) < 400 else None
        table = [[head[1], *re.findall(rf"{CODE}(?:_[A-Z]{{2}})?", head[2])]] if head else []
        while table and at + len(table) < len(lines):
            if (rate := _rate_line(tidy(lines[at + len(table)]), len(table[0]) - 1)) is None:
                break
            table.append(rate)
        found += map("\t".join, zip(*table, strict=True)) if len(table) > 1 else [lines[at]]
        at += max(len(table), 1)
    return found
