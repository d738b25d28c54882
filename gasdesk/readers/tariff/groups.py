"""The table of groups: each one's yearly use, capacity and readings."""

import re
from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import NamedTuple

from gasdesk.base.jsontext import JsonObject
from gasdesk.readers.tariff.names import CODE, group_name
from gasdesk.readers.tariff.rows import tidy
from gasdesk.readers.tariff.tables import HEAD_LINES, flowing

SMALL_CAPACITY = 110
MOST_CELLS = 5
_AMOUNT = r"(\d{1,3}(?: \d{3})+(?!\d)|\d{1,9})"
_BAND = re.compile(rf"(?:{_AMOUNT} ?< ?)?\b([a-zA-Z]) ?(?:(?:≤|<=?) ?{_AMOUNT}|> ?{_AMOUNT})")
"""Like `3 350 < a ≤ 13 350` or `b > 110`."""
_READINGS = re.compile(r"\s*(\d{1,2})(?:\s+(12|[-–]))?\s*")
"""The operator's readings a year, and then 12 if the customer reads the meter herself."""
_GROUP = re.compile(rf"\s*({CODE}|[A-Z]{{1,3}}(?=\s|$))(?:_[A-Z]{{2}})?")


class _Band(NamedTuple):
    """The range of one quantity, which the table calls by a letter."""

    letter: str
    above: Decimal | None
    up_to: Decimal | None


def groups_in(lines: Sequence[str]) -> tuple[dict[str, JsonObject], bool]:
    """Return the criteria by group, with the keys of a tariff file, and whether the thresholds are in kWh.

    W-1.1 and W-1.2 share a merged cell, so thresholds are also given under the name of the tier, W-1.
    """
    lines = [_with_plain_signs(tidy(line)) for line in lines if line.strip()]
    rows = list(_rows_of_groups(lines))
    bands = [band for _, _, cells in rows for band in _bands(cells)]
    letters_of_capacity = {band.letter for band in bands if SMALL_CAPACITY in (band.above, band.up_to)}
    found: dict[str, JsonObject] = {}
    first_with_thresholds = None
    for place, name, cells in rows:
        criteria = _criteria(cells, letters_of_capacity)
        if criteria:
            found.setdefault(name, criteria)
        thresholds: JsonObject = {key: criteria[key] for key in ("above", "up_to") if key in criteria}
        if thresholds:
            found.setdefault(name.partition(".")[0], thresholds)
            first_with_thresholds = place if first_with_thresholds is None else first_with_thresholds
    return found, first_with_thresholds is not None and _is_in_kwh(lines[:first_with_thresholds])


def _with_plain_signs(text: str) -> str:
    return re.sub(r"\\leq?|[⩽\uf0a3]", "≤", text.replace("$", ""))


def _rows_of_groups(lines: Sequence[str]) -> Iterator[tuple[int, str, str]]:
    """Give each line that begins with a group: its place, the name, and its cells, which may each have a line."""
    for place, line in enumerate(lines):
        group = _GROUP.match(line)
        if group is None:
            continue
        cells = line[group.end() :]
        for following in [] if cells.strip() else lines[place + 1 : place + 1 + MOST_CELLS]:
            if not re.fullmatch(r"[\d\s–-]*", _BAND.sub("", following)):
                break
            cells += f"\t{following}"
        yield place, group_name(group[1]), cells


def _bands(cells: str) -> Iterator[_Band]:
    def amount(text: str) -> Decimal | None:
        return Decimal(text.replace(" ", "")) if text else None

    for lower, letter, upper, only_lower in _BAND.findall(cells):
        yield _Band(letter, amount(lower or only_lower), amount(upper))


def _criteria(cells: str, letters_of_capacity: set[str]) -> JsonObject:
    """Return nothing for a row that holds anything else, such as prices."""
    criteria: JsonObject = {}
    for band in _bands(cells):
        if band.letter not in letters_of_capacity:
            criteria = {key: value for key, value in (("above", band.above), ("up_to", band.up_to)) if value}
        elif band.above and band.above >= SMALL_CAPACITY:
            return {"capacity": "large"} | ({"capacity_up_to": band.up_to} if band.up_to else {})
    other_cells = _BAND.sub("", cells)
    readings = _READINGS.fullmatch(other_cells)
    if readings and int(readings[1]):
        return criteria | {"readings": int(readings[1])} | ({"self_readings": True} if readings[2] == "12" else {})
    return {} if re.search(r"\d[.,]\d", other_cells) else criteria


def _is_in_kwh(lines_above: Sequence[str]) -> bool:
    units = re.findall(r"(kwh|m\^?3) ?(?:/|na) ?rok", flowing(lines_above[-HEAD_LINES:]))
    return units[-1:] == ["kwh"]
