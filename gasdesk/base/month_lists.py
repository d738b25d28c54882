"""Some months of the year, as people list them: `1,3,5`, `III i IX`, or `10-12`."""

import re
from typing import Annotated

from gasdesk.base.field_types import Read
from gasdesk.base.problems import Invalid, excerpt
from gasdesk.base.words import Msg

_ROMAN = ("I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X", "XI", "XII")
_NUMBERS = {name: number for number, roman in enumerate(_ROMAN, 1) for name in (roman, str(number), f"{number:02}")}
_CUT_BY_A_SPREADSHEET = re.compile(r"\d+\.1")
"""A Polish spreadsheet takes `4,10` for a number, and keeps 4.1."""


def parse_months(value: object) -> tuple[int, ...]:
    """Read a list or a text of months as their numbers, in order and each once."""
    text = " ".join(map(excerpt, value)) if isinstance(value, list | tuple) else str(value)
    if _CUT_BY_A_SPREADSHEET.fullmatch(text.strip()):
        raise Invalid(Msg("“{text}” may have lost a zero. Write the months with spaces, like 4 10.", text=text))
    months: set[int] = set()
    for item in re.findall(r"[^\s,;./]+", re.sub(r"\bi\b(?<=\si)(?=\s)|\band\b", " ", text)):
        first, _, last = item.upper().replace("–", "-").partition("-")
        if first not in _NUMBERS or _NUMBERS.get(last or first, 0) < _NUMBERS[first]:
            raise Invalid(Msg("“{text}” is no list of months. Write their numbers, like 3,9.", text=excerpt(text)))
        months.update(range(_NUMBERS[first], _NUMBERS[last or first] + 1))
    return tuple(sorted(months))


def months_text(months: tuple[int, ...]) -> str:
    """Write the months as they are typed."""
    return ", ".join(map(str, months))


Months = Annotated[tuple[int, ...], Read(parse_months)]
