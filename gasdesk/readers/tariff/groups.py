"""The table of groups: each one's yearly use, capacity and readings."""

import re
from collections.abc import Sequence
from decimal import Decimal

from gasdesk.base.jsontext import JsonObject
from gasdesk.readers.tariff.rows import CODE, group_name, tidy
from gasdesk.readers.tariff.tables import HEAD_LINES, flowing

SMALL_CAPACITY = 110
MOST_CELLS = 5
_AMOUNT = r"(\d{1,3}(?: \d{3})+(?!\d)|\d{1,9})"
_RANGE = re.compile(rf"(?:{_AMOUNT} ?< ?)?\b[a-zA-Z] ?(?:(?:≤|<=?) ?{_AMOUNT}|> ?{_AMOUNT})")
_COUNTS = re.compile(r"\s*(\d{1,2})(?:\s+(12|[-–]))?\s*")
_START = re.compile(rf"\s*({CODE}|[A-Z]{{1,3}}(?=\s|$))(?:_[A-Z]{{2}})?")


def _signs(text: str) -> str:
    return re.sub(r"\\leq?|[⩽\uf0a3]", "≤", text.replace("$", ""))


def _criteria(rest: str) -> JsonObject:
    """Nothing, for a row that holds anything else."""
    found: JsonObject = {}
    for match in _RANGE.finditer(rest):
        low, top, above = (Decimal(part.replace(" ", "")) if part else None for part in match.groups())
        if SMALL_CAPACITY in (low, above):
            return {"capacity": "large"}
        if top != SMALL_CAPACITY:
            found = {key: value for key, value in (("above", low or above), ("up_to", top)) if value}
    rest = _RANGE.sub("", rest)
    if (counts := _COUNTS.fullmatch(rest)) and int(counts[1]):
        return found | {"readings": int(counts[1])} | ({"self_readings": True} if counts[2] == "12" else {})
    return {} if re.search(r"\d[.,]\d", rest) else found


def _tier(name: str) -> str:
    return name.partition(".")[0]


def groups_in(lines: Sequence[str]) -> tuple[dict[str, JsonObject], bool]:
    """The criteria by group, and whether the thresholds are in kWh.

    W-1.1 and W-1.2 share a merged cell, so thresholds are also given under the name of the tier, W-1.
    """
    lines = [_signs(tidy(line)) for line in lines if line.strip()]
    found: dict[str, JsonObject] = {}
    in_kwh = None
    for at, line in enumerate(lines):
        if not (start := _START.match(line)):
            continue
        rest = line[start.end() :]
        for cell in lines[at + 1 : at + 1 + MOST_CELLS] if not rest.strip() else ():
            if not re.fullmatch(r"[\d\s–-]*", _RANGE.sub("", cell)):
                break
            rest += f"\t{cell}"
        name, criteria = group_name(start[1]), _criteria(rest)
        if thresholds := {key: value for key, value in criteria.items() if key in ("above", "up_to")}:
            found.setdefault(name, criteria)
            found.setdefault(_tier(name), thresholds)
            if in_kwh is None:
                head = flowing(lines[max(at - HEAD_LINES, 0) : at])
                in_kwh = re.findall(r"(kwh|m\^?3) ?(?:/|na) ?rok", head)[-1:] == ["kwh"]
        elif criteria:
            found.setdefault(name, criteria)
    return found, bool(in_kwh)
