"""A row's text cut into dates, groups, numbers, units and words, and every way to read its numbers."""

import re
from collections.abc import Iterator, Sequence
from decimal import Decimal
from functools import cache
from typing import NamedTuple

from gasdesk.base.parsing import MONTH_WORDS
from gasdesk.base.words import fold
from gasdesk.readers.invoice import labels

UNITS = {
    "factor": r"kwh ?/ ?n?m3",
    "capacity": r"\(?kwh ?/ ?h\b\)?(?: ?[x*×] ?h\b)?",
    "price": r"(?:zl|pln|gr) ?/ ?[\w(/)-]+",
    "kwh": r"kwh\d?\b",
    "mwh": r"mwh\b",
    "m3": r"n?m ?3\b|n?m[?\ufffd]",
    "count": r"(?:m-?c[ey]?|msc|mies\w*|szt|usl)\d?\b\.?",
    "days": r"dni\b|dzien\b",
    "money": r"(?:zl|pln)\b",
    "percent": "%",
}
MOST_NUMBERS = 40
"""A row with more is no row of an invoice, and would take long to try."""
_DATES = (
    r"\d{4}- ?\d\d- ?\d\d",
    r"(?<![\w/])20\d\d[./]\d\d[./]\d\d(?![\d/])",
    r"\d\d?[./-] ?\d\d[./-] ?(?:19|20)\d\d",
    r"\d\d\.\d\d\.\d\d\b",
    r"(?<![\d.])[0-3]\d\.[01]\d\.?(?= ?- ?\d\d\.\d\d\.\d{4})",
)
_GROUP = r"[WSZ] ?- ?\d(?:\.(?:12T|\d)|[AB](?:\.\d)?)?|W[SRPA]\b|W Plus\b"
_NUMBER = r"(?:(?<![\w-])-)?\d{1,15}(?:[.,]\d{1,9}){0,4}(?:(?<=[.,]\d\d)-(?!\S))?"
"""An amount's minus may follow it, as in `120,71-`."""


class Token(NamedTuple):
    """Its kind is `date`, `group`, `number`, `word`, `dash`, or a key of `UNITS`."""

    kind: str
    text: str
    start: int
    end: int


class Figure(NamedTuple):
    """One way to read one or several tokens as a number: `23 2 208,85` holds 23, 2, 208.85 and 2208.85."""

    value: Decimal
    decimals: int
    unit: str | None
    """The kind of the unit that follows it."""
    first: int
    last: int
    """The places of its first and last token."""

    def apart_from(self, *others: "Figure | None") -> bool:
        """Tell whether it shares no token with any of them."""
        return all(other is None or self.last < other.first or other.last < self.first for other in others)

    @property
    def is_amount(self) -> bool:
        """It could be a sum of money."""
        return self.decimals == 2 and self.unit in (None, "money")

    @property
    def width(self) -> int:
        """How many tokens it takes."""
        return self.last - self.first + 1


@cache
def without_accent(letter: str) -> str:
    """Return one letter for one, so that a place in the result is the same place in the text."""
    if letter.isspace():
        return "\t" if letter == "\t" else " "
    if letter in "−–—‑‐":
        return "-"
    if letter in "¹²⁴⁵⁶⁷⁸⁹":  # These mark footnotes.
        return "*"
    bare = fold(letter)
    if len(bare) != 1:
        return letter
    return bare.upper() if letter.isupper() else bare


@cache
def _pattern() -> re.Pattern[str]:
    months = "|".join(word for word in MONTH_WORDS if len(word) > 3)
    area = rf"(?: ?_ ?| )(?:{'|'.join(labels.area_codes())})(?![A-Za-z])"
    parts = {
        "date": "|".join([*_DATES, rf"\d\d? (?:{months}) \d{{4}}"]),
        "group": rf"(?-i:\b(?:{_GROUP})(?:{area})?)",
        "number": _NUMBER,
        **UNITS,
        "word": r"[a-z][a-z\d]*",
        "dash": r"(?<!\S)-(?!\S)",
    }
    return re.compile("|".join(f"(?P<{name}>{pattern})" for name, pattern in parts.items()), re.IGNORECASE | re.ASCII)


def tokens_in(plain: str) -> list[Token]:
    """Cut up a text that has no accents."""
    return [Token(found.lastgroup or "", found[0], *found.span()) for found in _pattern().finditer(plain)]


def figures_in(tokens: Sequence[Token], plain: str) -> list[Figure]:
    """List every way to read the numbers, alone or joined into thousands."""
    numbers = [place for place, token in enumerate(tokens) if token.kind == "number"]
    if len(numbers) > MOST_NUMBERS:
        return []
    figures = []
    for first in numbers:
        for last, text in _runs_of_thousands(tokens, plain, first):
            for written in _ways_to_read(text):
                figure = Figure(Decimal(written), len(written.partition(".")[2]), None, first, last)
                figures += _with_its_unit(figure, tokens, plain)
    return figures


def _runs_of_thousands(tokens: Sequence[Token], plain: str, first: int) -> Iterator[tuple[int, str]]:
    """Give that number alone, and then with each group of three digits that follows it after one space."""
    last, text = first, tokens[first].text
    yield last, text
    if plain[: tokens[first].start].endswith("/"):  # It ends a document's number, as in "P/7/2/25 970,79".
        return
    may_go_on = re.fullmatch(r"-?[1-9]\d{0,2}", text)
    while may_go_on and last + 1 < len(tokens):
        following = tokens[last + 1]
        if plain[tokens[last].end : following.start] != " " or not re.fullmatch(r"\d{3}([.,]\d+-?)?", following.text):
            return
        last, text = last + 1, text + following.text
        yield last, text
        may_go_on = re.fullmatch(r"-?\d{4,9}", text)


def _ways_to_read(text: str) -> Iterator[str]:
    """`2.403` may be either. A lone comma is always the decimal mark."""
    if text.endswith("-"):
        text = f"-{text.strip('-')}"
    if re.fullmatch(r"-?[1-9]\d{0,2}(\.\d{3})+(,\d+)?", text):
        yield text.replace(".", "").replace(",", ".")
    if re.fullmatch(r"-?[1-9]\d{0,2}(,\d{3})+\.\d+", text):
        yield text.replace(",", "")
    if re.fullmatch(r"-?\d+([.,]\d+)?", text):
        yield text.replace(",", ".")


def _with_its_unit(figure: Figure, tokens: Sequence[Token], plain: str) -> list[Figure]:
    """A unit may be another column's, as in `12,80 mc 2`. So an amount before one is also given without it."""
    following = tokens[figure.last + 1] if figure.last + 1 < len(tokens) else None
    if following is None or following.kind not in UNITS:
        return [figure]
    with_unit = figure._replace(unit=following.kind)
    is_in_the_same_cell = "\t" not in plain[tokens[figure.last].end : following.start]
    is_surely_its = following.kind == "money" or (is_in_the_same_cell and following.kind == "percent")
    return [with_unit, figure] if figure.is_amount and not is_surely_its else [with_unit]


def widest(figures: Sequence[Figure]) -> list[Figure]:
    """Go from left to right, each time by the reading that takes the most tokens. For where no arithmetic decides."""
    chosen: list[Figure] = []
    for figure in sorted(figures, key=lambda figure: (figure.first, -figure.last)):
        if figure.apart_from(*chosen):
            chosen.append(figure)
    return chosen
