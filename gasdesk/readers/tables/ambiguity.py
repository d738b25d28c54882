"""Settles `10.213` and `01/02/2026` from the rest of the table. What it cannot settle is refused, never guessed."""

import re
from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal

from gasdesk.base.parsing import bare_number, is_ambiguous

SLASHED = re.compile(r"(\d{1,2})/(\d{1,2})/(\d{4}|\d\d)\b(.*)")
_OTHER = {".": ",", ",": "."}
CUT_THOUSANDS = re.compile(r"[1-9]\d{0,2}(?:[.,]\d{1,3})?", re.ASCII)
"""10.340 as a spreadsheet leaves it, once it has taken it for a fraction: 10.34."""
SLOWEST_PACE, FEWEST_DAYS = Decimal("0.1"), 7
"""Assumed, in m³ a day: a cooker alone takes nearly three times that."""


def _shown_by(text: str, *, small: bool) -> str | None:
    """The decimal mark that this one number proves."""
    bare = bare_number(text)
    marks = re.findall("[.,]", bare)
    if not marks or not re.fullmatch(r"[-+−]?[\d .,]+", bare) or (is_ambiguous(bare) and not small):
        return None
    last: str = marks[-1]
    return _OTHER[last] if marks.count(last) > 1 else last


def decimal_mark(mark: str, own: Iterable[str], others: Iterable[tuple[str, bool]]) -> str | None:
    """The decimal mark of a column that has numbers like `10.213`, `mark` being the one in them.

    The column's own numbers decide. Other columns can show only that `mark` is not the table's decimal mark:
    that it is proves too little, since people type thousands with either.
    """
    shown = {_shown_by(text, small=False) for text in own} - {None}
    if shown:
        return shown.pop() if len(shown) == 1 else None
    elsewhere = {_shown_by(text, small=small) for text, small in others} - {None}
    return _OTHER[mark] if elsewhere == {_OTHER[mark]} else None


def hardly_move(series: Sequence[list[tuple[date, Decimal]]]) -> bool:
    """Do the meters all move less than any gas user's? Several that were read once are doubted too."""
    moves = [(abs(max(rows)[1] - min(rows)[1]), (max(rows)[0] - min(rows)[0]).days) for rows in series]
    paces = [m3 / days for m3, days in moves if days >= FEWEST_DAYS]
    return 0 < max(paces) < SLOWEST_PACE if paces else len(series) > 1


def date_order(texts: Iterable[str]) -> str | None:
    """`dmy` or `mdy`, if some date among these can be read in one way only."""
    orders = set()
    for found in filter(None, map(SLASHED.fullmatch, texts)):
        if int(found[1]) > 12:
            orders.add("dmy")
        elif int(found[2]) > 12:
            orders.add("mdy")
    return orders.pop() if len(orders) == 1 else None
