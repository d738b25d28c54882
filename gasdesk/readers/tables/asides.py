"""Rows that are no data: units, totals and remarks."""

import re
from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import NamedTuple

from gasdesk.base import rounding
from gasdesk.base.parsing import MONTH_WORDS
from gasdesk.base.units import split_figure, unit_of
from gasdesk.base.words import Msg, fold
from gasdesk.readers.tables.cells import Cells, cell_text
from gasdesk.readers.tables.columns import PAYMENTS, Kind
from gasdesk.readers.tables.headers import is_figure

TOTAL = Msg("It is a total.")
REMARK = Msg("It is a remark.")
UNITS = Msg("It gives the units.")
WRONG_TOTAL = Msg("This looks like a total, but the rows above do not add up to it. Delete it, or change its name.")

_TOTAL_WORDS = r"razem|sum[ay]?|ogolem|lacznie|sredni[aeo]|przecietn\w+|podsumowanie|(?:sub)?totals?|average|mean"
_TOTAL = re.compile(rf"\W*(?:grand )?(?:{_TOTAL_WORDS})\b")
"""The start of a total's label, like "Razem" or "Grand total". The patterns here are matched on folded text."""
_AFTER_TOTAL = re.compile(
    rf"{_TOTAL_WORDS}|{'|'.join(MONTH_WORDS)}|grand|za|w|do|na|z|r|for|of|all|net\w*|brutto|zl|pln|m3?|kwh|wszystk\w+"
    r"|(?:wplat|wplyw|uzna|obciaz|operacj|transakcj|miesi|ro[kc]|stron|punkt|odbiorc|konc|calk|ogol|zuzy|sald|okres"
    r"|kwarta|czesc|posred|obrot|kwot|odczyt|wiersz|pozycj|zaplat|wazon|arytm|payment|month|year|point)\w*"
)
"""The words that a label may go on with, as in "Razem wpłaty za styczeń"."""
_ADDRESS = re.compile(r"\w+ \d{1,3}[a-z]?(?: ?(?:/|m\.?) ?\d+)?")
"""A street may be named like a total: "Średnia 12/3"."""
_BALANCE = re.compile(r"\W*(?:saldo (?:konc|pocz|otw|zamk)\w+|(?:opening|closing) balance)[\W\d]*")
"""A statement's balance, like "Saldo końcowe 31.01.2026"."""
_REMARK = re.compile(
    r"[#*`]+(?!\d)|[^\W\d][\w .]*:(?!\d)|(?:strona|page) \d+ ?(?:z|/|of) ?\d|koniec\b"
    r"|(?:wszystkie )?(?:ceny|stawki|kwoty) "
    r"|(?:wygenerowan|wydruk|sporzadzi|sprawdzi|zatwierdzi|podpis|generated|exported|printed)"
)
"""The start of a remark, like "* szacunek", "Uwagi:", "Strona 1 z 2" or "Wygenerowano 1.02.2026"."""
_SENTENCE = re.compile(r"(?:[^\W\d]+,? ){4}")
"""Four words and more to come, like "Odczyty podano według stanu licznika"."""
_RULE = re.compile(r"[-–—=_. ]+|\[.*\]|\(.*\)|jednostk[ai]|j\.? ?m\.?|units?|[dmry]{2,4}[-./][dm]{2}[-./][dry]{2,4}")
"""What else a row of units holds, like "-----", "[szt.]", "j.m." or "dd.mm.rrrr"."""
_LABEL_START = re.compile(r"\|[ #]*(?:raz|sum|og[oó]|[lł][aą]c|[sś]re|prz|pod|tot|sub|gra|ave|mea|sal|ope|clo)")
"""The first letters of `_TOTAL` and `_BALANCE`, in a row's cells joined by bars: "|razem|120"."""
_CELL_ERROR = re.compile(r"#[A-Z/0]+[!?]?")
"""A failed formula, like "#DIV/0!"."""


def gives_units(cells: Cells, headers: Sequence[str]) -> bool:
    """Say whether a row gives units, like "dd.mm.rrrr | m³ | kWh", or is a rule drawn across the table."""
    # Headers that are merged downwards show again in such a row.
    texts = [text for at, text in enumerate(map(cell_text, cells)) if text not in ("", *headers[at : at + 1])]
    if not texts:
        return False
    if all(unit_of(text) or _RULE.fullmatch(fold(text)) for text in texts):
        return True
    units = sum(unit_of(text) is not None for text in texts)
    has_figure = any(re.match(r"\d", text) for text in texts)
    return len(texts) > 1 and units * 2 >= len(texts) and not has_figure


def numbers_columns(cells: Cells) -> bool:
    """Say whether a row only counts the columns, as forms do under their header: "1. | 2. | 3."."""
    texts = [text.rstrip(".") for cell in cells if (text := cell_text(cell))]
    return len(texts) > 2 and texts == [str(at + 1) for at in range(len(texts))]


_Sums = dict[str, tuple[Decimal, int]]
"""By key: the sum of the figures, and how many there were."""
_NO_SUM = Decimal(0), 0


def _gives(total: Decimal, count: int, figure: Decimal, *, or_mean: bool) -> bool:
    """Say whether a figure is the total of `count` others, or else their mean, to as many decimals as it has."""
    if not count:
        return False
    places = min(max(-int(figure.as_tuple().exponent), 0), 4)
    results = (total, total / count) if or_mean else (total,)
    return any(rounding.places(result, places) == rounding.places(figure, places) for result in results)


class _Row(NamedTuple):
    """A row that may be no data."""

    words: list[str]
    """The folded text of each cell that is no figure, date, unit or error."""
    values: Mapping[str, object]
    figures: dict[str, Decimal]
    """The values that a total would add up."""
    has_date: bool


def _is_wording(cell: object, text: str) -> bool:
    if is_figure(cell) or is_figure(split_figure(text)[0]):
        return False
    return not unit_of(text) and not _CELL_ERROR.fullmatch(text)


def _total_label(words: list[str]) -> str:
    """Find the text that begins like a total's label. The answer is empty if there is none."""
    return next((text for text in words if _TOTAL.match(text) and not _ADDRESS.fullmatch(text)), "")


def _is_plain_label(label: str) -> bool:
    """Tell "Razem za styczeń", which has only the words of a total, from a name like "Total Gaz"."""
    return all(map(_AFTER_TOTAL.fullmatch, re.findall(r"[a-z]+3?", label)))


def _is_balance(row: _Row) -> bool:
    """Tell a statement's "Saldo końcowe" from a payment with that title, which has a payer or a point."""
    return any(map(_BALANCE.fullmatch, row.words)) and not row.values.keys() & {"payer", "point"}


def is_labelled(cells: Cells) -> bool:
    """Say quickly whether some cell may begin like a total's label."""
    return _LABEL_START.search("|".join(["", *map(str, cells)]).lower()) is not None


class Asides:
    """Sees the rows in order. It keeps the sums of all, and of those since the last total."""

    def __init__(self, kind: Kind, measured: Sequence[str], dated: bool) -> None:
        """With `dated`, every row of data has a date."""
        self._kind, self._measured, self._dated = kind, measured, dated
        self._sums, self._at_last_total = _Sums(), _Sums()
        self._rows = self._rows_at_last_total = 0
        self._fewest = 0
        """The fewest values that a row of data has had."""

    def _figures(self, values: Mapping[str, object]) -> dict[str, Decimal]:
        return {key: figure for key in self._measured if type(figure := values.get(key)) is Decimal}

    def keep(self, values: Mapping[str, object]) -> None:
        """Add a row of data to the sums."""
        sums, self._rows = self._sums, self._rows + 1
        for key in self._measured:
            if type(figure := values.get(key)) is Decimal:
                total, count = sums.get(key, _NO_SUM)
                sums[key] = total + figure, count + 1
        if not 0 < self._fewest <= len(values):
            self._fewest = len(values)

    def is_thin(self, values: Mapping[str, object]) -> bool:
        """Say whether a row has fewer values than any row of data, in a table with no dates to tell data by."""
        return not self._dated and len(values) < max(self._fewest, 2)

    def _adds_up(
        self, figures: Mapping[str, Decimal], fewest_rows: int, *, each: bool = False, or_mean: bool = False
    ) -> bool:
        """Say whether some figure, or `each`, sums up all the rows above or those since the last total."""
        if not any(figures.values()):
            return False  # zeros prove nothing

        def is_sum_since(start: _Sums, key: str) -> bool:
            total, count = self._sums.get(key, _NO_SUM)
            total_before, count_before = start.get(key, _NO_SUM)
            return _gives(total - total_before, count - count_before, figures[key], or_mean=or_mean)

        def are_sums_since(start: _Sums, rows_before: int) -> bool:
            if self._rows - rows_before < fewest_rows:
                return False
            if each:
                return all(is_sum_since(start, key) for key in figures)
            return any(is_sum_since(start, key) for key, figure in figures.items() if figure)

        return are_sums_since({}, 0) or are_sums_since(self._at_last_total, self._rows_at_last_total)

    def _total(self, row: _Row) -> Msg | None:
        """Give `TOTAL`, `WRONG_TOTAL` or None. The more a row has of its own, the more its figures must prove."""
        if row.values.keys() & {"statement", "reference"}:
            return None  # a bank numbers only real payments
        if self._kind is PAYMENTS and _is_balance(row):
            return TOTAL
        label = _total_label(row.words)
        if not label:
            return TOTAL if self._is_unlabelled_total(row) else None
        point = str(row.values.get("point", ""))
        if point and fold(point) != label and not self._dated:
            return None  # in a list of points, the label is then something like a customer's name
        if _is_plain_label(label) and len(row.words) == 1 and not row.has_date:
            return self._judge_evident_total(row)
        return TOTAL if self._is_proved_total(row, label) else None

    def _is_unlabelled_total(self, row: _Row) -> bool:
        """A row like " | | 350 | 3920" is a total if it lacks what data has, and each of its figures adds up."""
        if row.has_date or len(row.words) > 1:
            return False
        has_numbered_point = re.search(r"\d", str(row.values.get("point", "")))
        is_thin = len(row.values) < self._fewest and not has_numbered_point
        return (self._dated or is_thin) and self._adds_up(row.figures, fewest_rows=2, each=True)

    def _judge_evident_total(self, row: _Row) -> Msg:
        """A row like "Razem | 350" is never data. Where rows need no date, it is refused unless it adds up."""
        if self._dated or not any(row.figures.values()):
            return TOTAL
        return TOTAL if self._adds_up(row.figures, fewest_rows=1, or_mean=True) else WRONG_TOTAL

    def _is_proved_total(self, row: _Row, label: str) -> bool:
        """A row like "31.01.2026 | Razem | 350" or "Suma Kowalski | 350" is data unless it adds up."""
        if "seller" in row.values:
            return False
        label_is_alone = len(row.words) == 1
        if _is_plain_label(label):
            return self._adds_up(row.figures, fewest_rows=1 if label_is_alone else 2)
        return label_is_alone and not row.has_date and self._adds_up(row.figures, fewest_rows=2)

    def _is_remark(self, row: _Row, *, one_cell: bool, after_gap: bool) -> bool:
        """A remark has words and no figures, like "Sporządził: | Jan Nowak" or a sentence under the table."""
        if not row.words or row.figures or (self._dated and row.has_date):
            return False
        text = row.words[0]
        if not one_cell:
            return text.endswith(":") and "seller" not in row.values
        if _REMARK.match(text) or (self._dated and _SENTENCE.match(text)):
            return True
        return after_gap and self._fewest > 1 and not re.search(r"\d", text)

    def judge(self, cells: Cells, values: Mapping[str, object], *, has_date: bool, after_gap: bool) -> Msg | None:
        """Give `TOTAL`, `REMARK` or `WRONG_TOTAL`, or None for a row of data."""
        filled = [(cell, text) for cell in cells if (text := cell_text(cell)) not in ("", "-", "–", "x")]
        words = [fold(text) for cell, text in filled if _is_wording(cell, text)]
        row = _Row(words, values, self._figures(values), has_date)
        if verdict := self._total(row):
            self._at_last_total = dict(self._sums)
            self._rows_at_last_total = self._rows
            return verdict
        return REMARK if self._is_remark(row, one_cell=len(filled) == 1, after_gap=after_gap) else None
