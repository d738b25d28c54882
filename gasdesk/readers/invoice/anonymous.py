"""An invoice's text without personal details, for reporting one that was misread."""

import re

from gasdesk.readers.invoice import labels
from gasdesk.readers.invoice.row import Row, Token
from gasdesk.readers.invoice.wrapping import row_of
from gasdesk.readers.page_text import Cell, lines_of

LONGEST_READING = 6
_PERSONAL = ("buyer", "person", "point", "not_point", "meter", "number")


def _kept(row: Row) -> list[Token]:
    """Labels, units and amounts always. Other figures only on a charge's row, or one with no word but labels."""
    masked = [token for token in row.of_kind("word") if not labels.find("harmless", token.text)]
    charge = bool(labels.kinds_in(row.folded) and row.amounts)
    measured = (
        row.amounts
        or row.dates()
        or any(map(row.has, ("opening", "closing", "factor")))
        or any(map(row.of_kind, ("m3", "kwh")))
    )
    figures = (charge or (measured and not masked)) and not any(map(row.has, _PERSONAL))
    in_amounts = {
        index for figure in row.amounts for index in range(max(figure.first, figure.last - 1), figure.last + 1)
    }

    def stays(index: int, token: Token) -> bool:
        if token.kind == "date":
            return bool(figures or row.has("period") or row.has("issued"))
        if token.kind == "number":
            short = len(re.split(r"[.,]", token.text)[0]) <= LONGEST_READING
            return short and (index in in_amounts or bool(figures))
        return token not in masked

    return [token for index, token in enumerate(row.tokens) if stays(index, token)]


def _masked(row: Row) -> str:
    letters = [re.sub(r"\d", "0", re.sub(r"[^\W\d]", "x", letter)) for letter in row.text]
    for token in _kept(row):
        letters[token.start : token.end] = row.text[token.start : token.end]
    return "".join(letters)


def without_personal_details(cells: list[Cell]) -> str:
    """Any letter that is not kept becomes x, and any such digit 0."""
    return "\n".join(_masked(row_of(line)) for line in lines_of(cells))
