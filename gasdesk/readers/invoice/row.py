"""A row of text, with what can be told from it alone."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import date
from decimal import Decimal
from functools import cached_property
from itertools import pairwise, permutations
from typing import NamedTuple

from gasdesk.base.parsing import parse_date
from gasdesk.base.problems import Invalid
from gasdesk.readers.invoice import labels
from gasdesk.readers.invoice.found import Marked
from gasdesk.readers.invoice.tokens import Figure, Token, figures_in, tokens_in, widest, without_accent
from gasdesk.readers.page_text import Cell, Passage, passage

VAT_RATES = (23, 22, 8, 5, 0)
_HIGHEST_VAT = Decimal("0.3")
_BETWEEN_TWO_DATES = re.compile(r"\s*(?:r\.?)?\s*(?:[-÷]|do(?: dnia)?:?)\s*", re.IGNORECASE)

Days = tuple[Marked[date], Marked[date]]
"""A first and a last day."""


class Sum(NamedTuple):
    """Three amounts that add up."""

    net: Figure
    vat: Figure
    gross: Figure


class Row:
    """A line, or several lines whose cells wrap. A tab stands between its cells."""

    def __init__(self, passage: Passage) -> None:
        self.passage, self.text = passage, passage.text
        self.plain = "".join(map(without_accent, passage.text))
        self.folded = self.plain.replace("\t", " ")
        """The text that labels are looked for in."""
        self._labels: dict[str, re.Match[str] | None] = {}

    @staticmethod
    def of(cells: Sequence[Cell]) -> "Row":
        """Return the row of one line's cells."""
        return Row(passage([cell] for cell in cells))

    @staticmethod
    def joined(rows: Sequence["Row"]) -> "Row":
        """Return one row that has the cells of those, in turn."""
        boxes = [box for row in rows for box in (*row.passage.boxes, None)]
        return Row(Passage("\t".join(row.text for row in rows), boxes[:-1]))

    # Words

    @property
    def has_a_name(self) -> bool:
        """It has a word of three letters or more that is no unit."""
        return any(len(token.text) > 2 for token in self.of_kind("word"))

    def has(self, label: str) -> re.Match[str] | None:
        """Find one of the labels of resources/invoice-labels.toml."""
        if label not in self._labels:
            self._labels[label] = labels.pattern(label).search(self.folded)
        return self._labels[label]

    def has_any(self, *names: str) -> bool:
        """Tell whether it has any of those labels."""
        return any(map(self.has, names))

    @cached_property
    def kinds(self) -> list[str]:
        """The kinds of line that it names, the likeliest first."""
        return labels.kinds_in(self.folded)

    @cached_property
    def tokens(self) -> list[Token]:
        """Its dates, groups, numbers, units and words."""
        return tokens_in(self.plain)

    def of_kind(self, kind: str, after: int = 0) -> list[Token]:
        """List the tokens of that kind, from that letter on."""
        return [token for token in self.tokens if token.kind == kind and token.start >= after]

    def text_at(self, start: int, end: int) -> Marked[str]:
        """Return those letters."""
        return Marked(self.text[start:end].strip(), self.passage.marks(start, end))

    def group(self, after: int = 0) -> Marked[str] | None:
        """Return its first tariff group: like `W-3.6`, or with its tariff area `W-3.6_PO`."""
        for token in self.of_kind("group", after):
            name = re.sub(r" ?([-_]) ?", r"\1", token.text)
            return Marked(re.sub(r" (?=[A-Z]{2}$)", "_", name), self.passage.marks(token.start, token.end))
        return None

    # Dates

    @cached_property
    def _dates(self) -> dict[Token, Marked[date]]:
        dates = {}
        for token in self.of_kind("date"):
            with suppress(Invalid):
                day = parse_date(self._with_a_year(token))
                dates[token] = Marked(day, self.passage.marks(token.start, token.end))
        return dates

    def _with_a_year(self, token: Token) -> str:
        """A year may have two digits. In `15.09–14.11.2027`, the second date gives that of the first."""
        if not re.fullmatch(r"\d\d\.\d\d\.?", token.text):
            return re.sub(r"^(\d\d\.\d\d\.)(\d\d)$", r"\g<1>20\2", token.text)
        last = self.of_kind("date", token.end)[0].text
        is_of_the_year_before = token.text[3:5] > last[3:5]
        return f"{token.text[:5]}.{int(last[-4:]) - is_of_the_year_before}"

    def dates(self, after: int = 0) -> list[Marked[date]]:
        """List its dates, from that letter on."""
        return [day for token, day in self._dates.items() if token.start >= after]

    def ranges(self, after: int = 0) -> list[Days]:
        """List the pairs of dates that have a dash or "do" between them."""
        return [
            (self._dates[first], self._dates[last])
            for first, last in pairwise(self._dates)
            if first.start >= after and _BETWEEN_TWO_DATES.fullmatch(self.folded[first.end : last.start])
        ]

    def lone_dates(self, after: int = 0) -> list[Marked[date]]:
        """List the dates that are not the ends of a range."""
        in_ranges = [day for days in self.ranges() for day in days]
        return [day for day in self.dates(after) if not any(day is other for other in in_ranges)]

    # Figures

    @cached_property
    def figures(self) -> list[Figure]:
        """Every way to read its numbers. They overlap, and arithmetic picks among them."""
        return figures_in(self.tokens, self.plain)

    @cached_property
    def amounts(self) -> list[Figure]:
        """Those that could be sums of money."""
        return [figure for figure in self.figures if figure.is_amount]

    @cached_property
    def has_money(self) -> bool:
        """It has an amount that is not only a price, as in "2 mies. × 14,99 zł/mies."."""
        is_a_formula = bool(re.search(r"\s[×x*]\s", self.text))
        prices = [figure for figure in self.figures if figure.unit == "price" and is_a_formula]
        return any(amount.apart_from(*prices) for amount in self.amounts)

    def start_of(self, figure: Figure) -> int:
        """Return the place of the figure's first letter."""
        return self.tokens[figure.first].start

    def marked(self, figure: Figure) -> Marked[Decimal]:
        """Return the figure's value with its place."""
        return Marked(figure.value, self.passage.marks(self.start_of(figure), self.tokens[figure.last].end))

    def token_before(self, figure: Figure) -> Token | None:
        """Return the token that stands before the figure."""
        return self.tokens[figure.first - 1] if figure.first else None

    def token_after(self, figure: Figure) -> Token | None:
        """Return the token that follows the figure."""
        return self.tokens[figure.last + 1] if figure.last + 1 < len(self.tokens) else None

    def amounts_after(self, start: int = 0) -> list[Figure]:
        """List the amounts from that letter on, as the eye reads them. A rate of VAT begins none, as in `23 498,32`."""
        amounts = [figure for figure in self.amounts if self.start_of(figure) >= start]
        return widest([figure for figure in amounts if figure.width == 1 or self.tokens[figure.first].text != "23"])

    @cached_property
    def sums(self) -> list[Sum]:
        """Each net, VAT and gross amount that add up, the largest first."""
        by_value: dict[Decimal, list[Figure]] = {}
        for figure in self.amounts:
            by_value.setdefault(figure.value, []).append(figure)
        sums = []
        for net, vat in permutations(self.amounts, 2):
            if net.value and 0 <= vat.value / net.value < _HIGHEST_VAT and vat.apart_from(net):
                for gross in by_value.get(net.value + vat.value, ()):
                    if gross.apart_from(net, vat) and (vat.value or net.first < gross.first):
                        sums.append(Sum(net, vat, gross))
        return sorted(sums, key=lambda found: -abs(found.gross.value))

    @cached_property
    def net_and_gross(self) -> list[tuple[Figure, Figure]]:
        """Each two amounts of which the second is the first with VAT."""
        pairs = [(found.net, found.gross) for found in self.sums]
        for net, gross in permutations(self.amounts, 2):
            with_vat = [net.value * (100 + rate) / 100 for rate in VAT_RATES if rate]
            is_its_gross = any(abs(gross.value - each) <= Decimal("0.01") for each in with_vat)
            if is_its_gross and net.value != gross.value and net.apart_from(gross):
                pairs.append((net, gross))
        return pairs
