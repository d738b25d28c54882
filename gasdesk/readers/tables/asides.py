"""Rows that are no data: units, totals and remarks."""

import re
from collections.abc import Mapping, Sequence
from decimal import Decimal

from gasdesk.base import rounding
from gasdesk.base.parsing import MONTH_WORDS
from gasdesk.base.units import split_figure, unit_of
from gasdesk.base.words import Msg, fold
from gasdesk.readers.tables.cells import Cells, cell_text
from gasdesk.readers.tables.columns import PAYMENTS, Kind
from gasdesk.readers.tables.headers import is_figure

TOTAL, REMARK, UNITS = Msg("It is a total."), Msg("It is a remark."), Msg("It gives the units.")
WRONG_TOTAL = Msg("This looks like a total, but the rows above do not add up to it. Delete it, or change its name.")

_TOTAL_WORDS = r"razem|sum[ay]?|ogolem|lacznie|sredni[aeo]|przecietn\w+|podsumowanie|(?:sub)?totals?|average|mean"
_TOTAL = re.compile(rf"\W*(?:grand )?(?:{_TOTAL_WORDS})\b")
_AFTER_TOTAL = re.compile(
    rf"{_TOTAL_WORDS}|{'|'.join(MONTH_WORDS)}|grand|za|w|do|na|z|r|for|of|all|net\w*|brutto|zl|pln|m3?|kwh|wszystk\w+"
    r"|(?:wplat|wplyw|uzna|obciaz|operacj|transakcj|miesi|ro[kc]|stron|punkt|odbiorc|konc|calk|ogol|zuzy|sald|okres"
    r"|kwarta|czesc|posred|obrot|kwot|odczyt|wiersz|pozycj|zaplat|wazon|arytm|payment|month|year|point)\w*"
)
_ADDRESS = re.compile(r"\w+ \d{1,3}[a-z]?(?: ?(?:/|m\.?) ?\d+)?")
_BALANCE = re.compile(r"\W*(?:saldo (?:konc|pocz|otw|zamk)\w+|(?:opening|closing) balance)[\W\d]*")
_REMARK = re.compile(
    r"[#*`]+(?!\d)|[^\W\d][\w .]*:(?!\d)|(?:strona|page) \d+ ?(?:z|/|of) ?\d|koniec\b"
    r"|(?:wszystkie )?(?:ceny|stawki|kwoty) "
    r"|(?:wygenerowan|wydruk|sporzadzi|sprawdzi|zatwierdzi|podpis|generated|exported|printed)"
)
_SENTENCE = re.compile(r"(?:[^\W\d]+,? ){4}")
_RULE = re.compile(r"[-–—=_. ]+|\[.*\]|\(.*\)|jednostk[ai]|j\.? ?m\.?|units?|[dmry]{2,4}[-./][dm]{2}[-./][dry]{2,4}")
_LABEL_START = re.compile(r"\|[ #]*(?:raz|sum|og[oó]|[lł][aą]c|[sś]re|prz|pod|tot|sub|gra|ave|mea|sal|ope|clo)")


def gives_units(cells: Cells, headers: Sequence[str]) -> bool:
    """Or is a rule drawn across the table. Headers that are merged downwards show again in such a row."""
    texts = [text for at, cell in enumerate(cells) if (text := cell_text(cell)) not in ("", *headers[at : at + 1])]
    units = sum(unit_of(text) is not None for text in texts)
    known = [unit_of(text) or _RULE.fullmatch(fold(text)) for text in texts]
    mostly = units * 2 >= len(texts) > 1 and not any(re.match(r"\d", text) for text in texts)
    return bool(texts) and (all(known) or mostly)


def numbers_columns(cells: Cells) -> bool:
    texts = [text.rstrip(".") for cell in cells if (text := cell_text(cell))]
    return len(texts) > 2 and texts == [str(at + 1) for at in range(len(texts))]


_Sums = dict[str, tuple[Decimal, int]]
"""By key: the sum of the figures, and how many there were."""
_NONE = Decimal(0), 0


def _gives(total: Decimal, count: int, figure: Decimal, *, or_mean: bool) -> bool:
    """To as many decimals as the figure has."""
    places = min(max(-int(figure.as_tuple().exponent), 0), 4)
    wanted = (total, total / count) if or_mean and count else (total,)
    return bool(count) and any(rounding.places(one, places) == rounding.places(figure, places) for one in wanted)


def is_labelled(cells: Cells) -> bool:
    """A quick look for a total's name."""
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
        """A row of data."""
        sums, self._rows = self._sums, self._rows + 1
        for key in self._measured:
            if type(figure := values.get(key)) is Decimal:
                total, count = sums.get(key, _NONE)
                sums[key] = total + figure, count + 1
        if not 0 < self._fewest <= len(values):
            self._fewest = len(values)

    def is_thin(self, values: Mapping[str, object]) -> bool:
        return not self._dated and len(values) < max(self._fewest, 2)

    def _adds_up(
        self, figures: Mapping[str, Decimal], fewest: int, *, each: bool = False, or_mean: bool = False
    ) -> bool:
        """Zeros prove nothing."""

        def since(start: _Sums, key: str) -> bool:
            (total, count), (before, earlier) = self._sums.get(key, _NONE), start.get(key, _NONE)
            return _gives(total - before, count - earlier, figures[key], or_mean=or_mean)

        keys = [key for key, figure in figures.items() if figure or each]
        return any(figures.values()) and any(
            (all if each else any)(since(start, key) for key in keys)
            for start, rows in (({}, 0), (self._at_last_total, self._rows_at_last_total))
            if self._rows - rows >= fewest
        )

    def _total(self, words: list[str], values: Mapping[str, object], has_date: bool) -> Msg | None:
        """The more a row has of its own, the more its figures must prove."""
        figures, undated, name = self._figures(values), self._dated and not has_date, str(values.get("point", ""))
        if values.keys() & {"statement", "reference"}:
            return None
        if self._kind is PAYMENTS and any(map(_BALANCE.fullmatch, words)) and not values.keys() & {"payer", "point"}:
            return TOTAL
        label = next((word for word in words if _TOTAL.match(word) and not _ADDRESS.fullmatch(word)), "")
        if not label:
            thin = undated or (not has_date and len(values) < self._fewest and not re.search(r"\d", name))
            return TOTAL if thin and len(words) < 2 and self._adds_up(figures, 2, each=True) else None
        if name and fold(name) != label and not self._dated:
            return None
        plain = all(map(_AFTER_TOTAL.fullmatch, re.findall(r"[a-z]+3?", label)))
        if plain and len(words) == 1 and not has_date:
            nothing_to_add = undated or not any(figures.values())
            return TOTAL if nothing_to_add or self._adds_up(figures, 1, or_mean=True) else WRONG_TOTAL
        proved = self._adds_up(figures, 1 if plain and len(words) == 1 else 2) and "seller" not in values
        return TOTAL if proved and (plain or (len(words) == 1 and not has_date)) else None

    def _is_remark(self, words: list[str], values: Mapping[str, object], *, alone: bool, after_gap: bool) -> bool:
        if not words or self._figures(values):
            return False
        if not alone:
            return words[0].endswith(":") and "seller" not in values
        trailing = after_gap and self._fewest > 1 and not re.search(r"\d", words[0])
        return bool(_REMARK.match(words[0]) or trailing or (self._dated and _SENTENCE.match(words[0])))

    def judge(self, cells: Cells, values: Mapping[str, object], *, has_date: bool, after_gap: bool) -> Msg | None:
        """`TOTAL`, `REMARK`, `WRONG_TOTAL`, or None for a row of data."""
        filled = [(cell, text) for cell in cells if (text := cell_text(cell)) not in ("", "-", "–", "x")]
        texts = (text for cell, text in filled if not is_figure(cell) and not is_figure(split_figure(text)[0]))
        words = [fold(text) for text in texts if not unit_of(text) and not re.fullmatch(r"#[A-Z/0]+[!?]?", text)]
        if found := self._total(words, values, has_date):
            self._at_last_total, self._rows_at_last_total = dict(self._sums), self._rows
            return found
        dated = has_date and self._dated
        return (
            REMARK
            if not dated and self._is_remark(words, values, alone=len(filled) == 1, after_gap=after_gap)
            else None
        )
