"""A row of text taken apart: its dates, groups, words, and every way to read its numbers."""

import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import date
from decimal import Decimal
from functools import cache, cached_property
from typing import NamedTuple

from gasdesk.base.parsing import MONTH_WORDS, parse_date
from gasdesk.base.problems import Invalid
from gasdesk.base.words import fold
from gasdesk.readers.invoice import labels
from gasdesk.readers.page_text import Box, Passage

_UNITS = {
    "factor": r"kwh ?/ ?n?m3",
    "capacity": r"\(?kwh ?/ ?h\b\)?(?: ?[x*×] ?h\b)?",
    "price": r"(?:zl|pln|gr) ?/ ?[\w(/)-]+",
    "kwh": r"kwh\d?\b",
    "mwh": r"mwh\b",
    "m3": r"n?m ?3\b|n?m[?\ufffd]",
    "count": r"(?:m-?c[ey]?|mies\w*|szt)\d?\b\.?",
    "days": r"dni\b|dzien\b",
    "money": r"(?:zl|pln)\b",
    "percent": "%",
}
MOST_NUMBERS = 40
"""A row with more is no row of an invoice, and would take long to try."""


@cache
def _pattern() -> re.Pattern[str]:
    months = "|".join(word for word in MONTH_WORDS if len(word) > 3)
    parts = {
        "date": rf"\d{{4}}- ?\d\d- ?\d\d|\d\d?[./-] ?\d\d[./-] ?(?:19|20)\d\d|"
        rf"\d\d\.\d\d\.\d\d\b|\d\d? (?:{months}) \d{{4}}",
        "group": r"(?-i:\b(?:[WSZ] ?- ?\d(?:\.(?:12T|\d)|[AB](?:\.\d)?)?|W[SRPA]\b|W Plus\b)"
        rf"(?:(?: ?_ ?| )(?:{'|'.join(labels.area_codes())})(?![A-Za-z]))?)",
        "number": r"(?:(?<![\w-])-)?\d{1,15}(?:[.,]\d{1,9}){0,4}",
        **_UNITS,
        "word": r"[a-z][a-z\d]*",
        "dash": r"(?<!\S)-(?!\S)",
    }
    return re.compile("|".join(f"(?P<{name}>{pattern})" for name, pattern in parts.items()), re.IGNORECASE | re.ASCII)


@cache
def _plain(letter: str) -> str:
    if letter.isspace():
        return "\t" if letter == "\t" else " "
    if letter in "−–—‑‐":
        return "-"
    if letter in "¹²⁴⁵⁶⁷⁸⁹":
        return "*"  # a footnote's mark
    bare = fold(letter)
    return letter if len(bare) != 1 else bare.upper() if letter.isupper() else bare


class Token(NamedTuple):
    kind: str
    text: str
    start: int
    end: int


class Figure(NamedTuple):
    """One way to read one or several tokens as a number: `23 2 208,85` holds 23, 2, 208.85 and 2208.85."""

    value: Decimal
    decimals: int
    unit: str | None
    first: int
    last: int
    """Of its tokens."""

    def apart_from(self, *others: "Figure | None") -> bool:
        return all(other is None or self.last < other.first or other.last < self.first for other in others)

    @property
    def is_amount(self) -> bool:
        return self.decimals == 2 and self.unit in (None, "money")


def _values(text: str) -> Iterator[str]:
    """`2.403` may be either; a lone comma is always the decimal mark."""
    if re.fullmatch(r"-?[1-9]\d{0,2}(\.\d{3})+(,\d+)?", text):
        yield text.replace(".", "").replace(",", ".")
    if re.fullmatch(r"-?[1-9]\d{0,2}(,\d{3})+\.\d+", text):
        yield text.replace(",", "")
    if re.fullmatch(r"-?\d+([.,]\d+)?", text):
        yield text.replace(",", ".")


class Row:
    def __init__(self, passage: Passage) -> None:
        self.passage, self.text = passage, passage.text
        self.plain = "".join(map(_plain, passage.text))
        """Without accents, letter for letter."""
        self.folded = self.plain.replace("\t", " ")

    def has(self, label: str) -> re.Match[str] | None:
        return labels.find(label, self.folded)

    @property
    def is_aside(self) -> bool:
        """About another period, or a year's use."""
        return bool(self.has("other_period") or self.has("statistic"))

    @cached_property
    def tokens(self) -> list[Token]:
        return [Token(found.lastgroup or "", found[0], *found.span()) for found in _pattern().finditer(self.plain)]

    def of_kind(self, kind: str, after: int = 0) -> list[Token]:
        return [token for token in self.tokens if token.kind == kind and token.start >= after]

    def dates(self, after: int = 0) -> list[tuple[date, list[Box]]]:
        found = []
        for token in self.of_kind("date", after):
            with suppress(Invalid):
                text = re.sub(r"^(\d\d\.\d\d\.)(\d\d)$", r"\g<1>20\2", token.text)
                found.append((parse_date(text), self.passage.marks(token.start, token.end)))
        return found

    @cached_property
    def figures(self) -> list[Figure]:
        tokens, found = self.tokens, []
        numbers = [index for index, token in enumerate(tokens) if token.kind == "number"]
        for first in numbers if len(numbers) <= MOST_NUMBERS else ():
            last, text = first, tokens[first].text
            while True:
                following = tokens[last + 1] if last + 1 < len(tokens) else None
                unit = following.kind if following and following.kind in _UNITS else None
                found += [Figure(Decimal(v), len(v.partition(".")[2]), unit, first, last) for v in _values(text)]
                if following and unit and "\t" in self.plain[tokens[last].end : following.start]:
                    # A unit in the next cell may be another column's.
                    found += [f._replace(unit=None) for f in found[-1:] if f.decimals == 2 and not f.is_amount]
                joins = re.fullmatch(r"-?[1-9]\d{0,2}" if last == first else r"-?\d{4,9}", text)
                if not (joins and following and self.plain[tokens[last].end : following.start] == " "):
                    break
                if not re.fullmatch(r"\d{3}([.,]\d+)?", following.text):
                    break
                last, text = last + 1, text + following.text
        return found

    def widest(self, figures: list[Figure]) -> list[Figure]:
        """From left to right, each time the reading that takes the most tokens. For where no arithmetic decides."""
        chosen: list[Figure] = []
        for figure in sorted(figures, key=lambda figure: (figure.first, -figure.last)):
            if figure.apart_from(*chosen):
                chosen.append(figure)
        return chosen

    @cached_property
    def amounts(self) -> list[Figure]:
        return [figure for figure in self.figures if figure.is_amount]

    def start_of(self, figure: Figure) -> int:
        return self.tokens[figure.first].start

    def marks(self, figure: Figure) -> list[Box]:
        return self.passage.marks(self.start_of(figure), self.tokens[figure.last].end)

    @cached_property
    def sums(self) -> list[tuple[Figure, Figure, Figure]]:
        """Each net, VAT and gross amount that add up."""
        return [
            (net, vat, gross)
            for net in self.amounts
            for vat in self.amounts
            if net.value and 0 <= vat.value / net.value < Decimal("0.3") and vat.apart_from(net)
            for gross in self.amounts
            if net.value + vat.value == gross.value
            and gross.apart_from(net, vat)
            and (vat.value or net.first < gross.first)
        ]
