"""An invoice's text without personal details, for reporting one that was misread."""

import re

from gasdesk.readers.invoice import labels
from gasdesk.readers.invoice.row import Row
from gasdesk.readers.invoice.tokens import Token
from gasdesk.readers.page_text import Cell, lines_of

LONGEST_READING = 6
_PERSONAL = ("buyer", "person", "point", "customer_number", "meter", "number")


def without_personal_details(cells: list[Cell]) -> str:
    """Return the text, in which any letter that is not kept becomes x, and any such digit 0."""
    return "\n".join(_masked(Row.of(line)) for line in lines_of(cells))


def _masked(row: Row) -> str:
    letters = [re.sub(r"\d", "0", re.sub(r"[^\W\d]", "x", letter)) for letter in row.text]
    for token in _kept(row):
        letters[token.start : token.end] = row.text[token.start : token.end]
    return "".join(letters)


def _kept(row: Row) -> list[Token]:
    """Labels, units and amounts are always kept."""
    unknown_words = [token for token in row.of_kind("word") if not labels.pattern("harmless").search(token.text)]
    keeps_figures = _has_harmless_figures(row, has_unknown_words=bool(unknown_words))
    in_amounts = {place for figure in row.amounts for place in (max(figure.first, figure.last - 1), figure.last)}

    def stays(place: int, token: Token) -> bool:
        if token.kind == "date":
            return keeps_figures or row.has_any("period", "issued")
        if token.kind == "number":
            is_short = len(re.split(r"[.,]", token.text)[0]) <= LONGEST_READING
            return is_short and (keeps_figures or place in in_amounts)
        return token not in unknown_words

    return [token for place, token in enumerate(row.tokens) if stays(place, token)]


def _has_harmless_figures(row: Row, *, has_unknown_words: bool) -> bool:
    """It is a charge's row, or one of measures that has no word but labels."""
    if row.has_any(*_PERSONAL):
        return False
    if row.kinds and row.amounts:
        return True
    has_units = row.of_kind("m3") or row.of_kind("kwh")
    has_measures = row.amounts or row.dates() or has_units or row.has_any("opening", "closing", "factor")
    return bool(has_measures) and not has_unknown_words
