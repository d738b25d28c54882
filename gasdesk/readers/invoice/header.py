"""A table's header, read once into what it says of the columns."""

from collections.abc import Sequence
from typing import NamedTuple

from gasdesk.readers.invoice import labels
from gasdesk.readers.invoice.row import Row
from gasdesk.readers.invoice.tokens import UNITS

Order = tuple[str, ...]
"""`quantity`, `price` and `amount`, from left to right."""
USUAL_ORDER: Order = ("quantity", "price", "amount")

LONGEST_NAME = 4
"""In words, as in "Stawka opłaty abonamentowej"."""


class Header(NamedTuple):
    """What is said of the three figures that multiply out."""

    order: Order | None = None
    """None unless all three have a column."""
    has_price: bool = True
    """A table without one only sums other tables up."""
    prices_are: str | None = None
    """`net` or `gross`, if it is said. Where there is a column of each, the net one is read."""
    amounts_are: str | None = None
    has_rate: bool = False
    """It has a column for the rate of VAT."""
    counts_mwh: bool = False
    has_discount: bool = False
    """It has a column for a discount or for excise, whose zeros are no rate of VAT."""
    is_printed: bool = True


NO_HEADER = Header(is_printed=False)


def is_header_line(row: Row) -> bool:
    """Tell whether most of the row's words name columns, and it has no figure but a footnote's mark."""
    if row.dates() or any(len(token.text) > 1 for token in row.of_kind("number")):
        return False
    words = [token for token in row.tokens if token.kind == "word" or token.kind in UNITS]
    column_word = labels.pattern("word", "columns")
    of_columns = [token for token in words if token.kind != "word" or column_word.fullmatch(token.text)]
    is_a_charges_name = bool(row.kinds) and len(words) <= LONGEST_NAME and "\t" not in row.text
    return 2 * len(of_columns) > len(words) and not is_a_charges_name


def header_of(row: Row) -> Header | None:
    """Read a header whose lines are joined into one row. Return None if it is not that of a table of money."""
    prices = _columns(row.plain, "price") or _columns(row.plain, "rate")
    text = _blanked(row.plain, [*prices, *_columns(row.plain, "vat")])
    quantities = _columns(text, "quantity") or _columns(text, "use")
    amounts = _columns(text, "amount")
    if not (amounts and (prices or quantities)):
        return None

    prices_are = _tax_of(prices) or _only_tax_in(row.plain)
    amounts_are = _tax_of(amounts) or _only_tax_in(row.plain)
    order = None
    if prices and quantities:
        starts = {
            "quantity": quantities[-1].start,
            "price": _first_that_says(prices_are, prices).start,
            "amount": _first_that_says(prices_are, amounts).start,
        }
        order = tuple(sorted(starts, key=starts.__getitem__))
    has_rate = bool(_columns(row.plain, "vat_rate"))
    counts_mwh = any("mwh" in column.words for column in quantities)
    return Header(
        order, bool(prices), prices_are, amounts_are, has_rate, counts_mwh, bool(_columns(row.plain, "discount"))
    )


class _Column(NamedTuple):
    start: int
    words: str


def _columns(text: str, name: str) -> list[_Column]:
    return [_Column(found.start(), found[0].lower()) for found in labels.pattern(name, "columns").finditer(text)]


def _blanked(text: str, columns: Sequence[_Column]) -> str:
    """The "netto" of "Cena netto" names no column of amounts."""
    for start, words in columns:
        text = text[:start] + "\t" * len(words) + text[start + len(words) :]
    return text


def _tax_of(columns: Sequence[_Column]) -> str | None:
    return _only_tax_in(" ".join(column.words for column in columns), if_both="net")


def _only_tax_in(text: str, if_both: str | None = None) -> str | None:
    says_net, says_gross = "netto" in text.lower(), "brutto" in text.lower()
    if says_net and says_gross:
        return if_both
    if says_net or says_gross:
        return "net" if says_net else "gross"
    return None


def _first_that_says(tax: str | None, columns: Sequence[_Column]) -> _Column:
    return next((column for column in columns if _tax_of([column]) == tax), columns[0])
