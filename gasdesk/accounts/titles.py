"""What a transfer's title and its sender's name say: bills' numbers, points' names and people's names."""

import re
from collections.abc import Container, Iterable
from typing import NamedTuple

from gasdesk.base.words import fold

Words = tuple[str, ...]

# Every pattern is for folded text: lower case, without accents.

# A bill's number as it is printed, "R/2026/000123", and as banks and people mangle it.
_PREFIX = r"(?:(?<![a-z0-9])|(?<=rachunek)|(?<=nr))r"
_YEAR = r"20\d\d"
_ANY_GAP = r"[\s/\\_–-]*"
_SLASH_OR_DASH = r"\s*[/\\–-]\s*"
# With all its digits it needs no slashes: "r 2026 000123", "R2026000123".
_PADDED = rf"{_ANY_GAP}{_YEAR}{_ANY_GAP}(?P<padded>\d{{6}}|[1-9]\d{{6,8}})(?!\d)"
# Without its zeros it does: "R-2026-123". Neither the date in "r-2026-03-15" nor a number cut in two is one.
_CUT_IN_TWO = r"0\d*\s+\d"
_SHORTENED = rf"(?:{_SLASH_OR_DASH})?{_YEAR}{_SLASH_OR_DASH}(?!{_CUT_IN_TWO})(?P<shortened>\d{{1,5}})(?!\d|[/.-]\d)"
_PRINTED_NUMBER = re.compile(rf"{_PREFIX}(?:{_PADDED}|{_SHORTENED})")
_STRUCK_OUT = " struck_out "
"""It stands in for a printed number that has been read, so that the words on its two sides do not meet."""

# A number without prefix or year, as older bills have: "Rachunek 5", "faktury nr 5, 6 i 7".
_DOCUMENT = r"\b(?:rachun\w*|rach|faktur\w*|fakt|fv|fa|korekt\w*|bill|invoice)\W*"
_NUMBERED = r"(?:nr|numer|no|number)\W*"
_NUMBER = r"[1-9]\d{0,8}"
_AND = r"\s*(?:, |\+|i |oraz |and )\s*"
_NO_DATE_OR_AMOUNT = r"(?!\d|\s*[/_-]\s*\d|[.,]\d|\s*(?:zl|pln)\b)"  # "5/2026", "5,20", "5 zł"
_NUMBERS = rf"({_NUMBER}(?:{_AND}{_NUMBER})*){_NO_DATE_OR_AMOUNT}"
_END_OF_PHRASE = r"(?=,| punkt|\W*(?:za gaz|gaz)?\W*$)"
# "Rachunek nr 5 za marzec" names a bill plainly, and so do "Rachunek 5" and "Nr 5" where the phrase ends.
_PLAIN_BILL = re.compile(rf"{_DOCUMENT}{_NUMBERED}{_NUMBERS}|(?:{_DOCUMENT}|^{_NUMBERED}){_NUMBERS}{_END_OF_PHRASE}")
# In "Rachunek za gaz 5" or "Rachunek 5 rata", the number may as well be a month's, a house's or an instalment's.
_POSSIBLE_BILL = re.compile(rf"(?:{_DOCUMENT}(?:za gaz\W*)?(?:{_NUMBERED})?|^{_NUMBERED}){_NUMBERS}")
_INVOICE = re.compile(r"\b(?:fakt|fv|fa\b|invoice)")

_POINT_WORDS = frozenset(("punkt", "punktu", "pkt", "ppg", "poboru", "point", "klient", "klienta", "odbiorcy"))
_MORE_ADDRESS = re.compile(r"\d.*|[a-h]|m\W*\d*|lok.*|mieszk.*")  # what follows "Polna 5" in "Polna 5 m. 3"
_DATE = re.compile(r"\d\d?[./-](?:\d\d?[./-])?20\d\d")
_MOST_WORDS_IN_A_NAME = 8


class PointMention(NamedTuple):
    """A point's name in a title."""

    name: Words
    plain: bool
    """The title does not go on as if the name were only the start of a longer address."""


def bills_named(title: str) -> list[int]:
    """The numbers of the bills that a title or a payment's note plainly names, each once and the printed form first.

    Both "R/2026/000123" and "Rachunek 123" name bill 123. A number that stands alone may be a point's, and names none.
    """
    numbers = _printed_numbers(title) + _numbers_matched(_PLAIN_BILL, title)
    return list(dict.fromkeys(numbers))


def bills_hinted(title: str) -> list[int]:
    """The numbers that follow a word for a bill, though they may mean something else, as in "Rachunek 5 rata"."""
    return _numbers_matched(_POSSIBLE_BILL, title)


def lone_number(title: str) -> int | None:
    """The number that is the whole title, or None if the title is anything else."""
    text = fold(title).strip()
    if re.fullmatch(r"[1-9][0-9]{0,8}", text):
        return int(text)
    return None


def may_be_another_sellers(title: str) -> bool:
    """Does the title speak of an invoice, which our bills are not called, and give no number in our printed form?"""
    return _INVOICE.search(fold(title)) is not None and not _printed_numbers(title)


def _printed_numbers(title: str) -> list[int]:
    numbers = [int(match["padded"] or match["shortened"]) for match in _PRINTED_NUMBER.finditer(fold(title))]
    return [number for number in numbers if number > 0]


def _without_printed_numbers(title: str) -> str:
    """The folded title with its printed numbers struck out, so that their digits are not read a second time."""
    return _PRINTED_NUMBER.sub(_STRUCK_OUT, fold(title)).strip()


def _numbers_matched(pattern: re.Pattern[str], title: str) -> list[int]:
    """Every number in the pattern's matches, each of which may list several."""
    numbers: list[int] = []
    for match in pattern.finditer(_without_printed_numbers(title)):
        listed = "".join(match.groups(default=""))
        numbers.extend(int(digits) for digits in re.findall(r"\d+", listed))
    return numbers


def words_of(text: str) -> Words:
    """Split a title or a point's name into folded words, without the punctuation around them."""
    pieces = re.split(r"[\s,;:()]+", fold(text))
    words = [piece.strip(".-/#_'\"") for piece in pieces]
    return tuple(word for word in words if word)


def points_named(title: str, point_names: Container[Words]) -> list[PointMention]:
    """Find those of the points' names that the title gives, taking the longest wherever several start on one word.

    A short name could be any word or number, so it counts only alone or after a word for a point.
    """
    words = words_of(_without_printed_numbers(title))
    mentions = []
    position = 0
    while position < len(words):
        name = _longest_name(words[position : position + _MOST_WORDS_IN_A_NAME], point_names)
        if not name:
            position += 1
            continue
        two_words_before = words[max(position - 2, 0) : position]
        position += len(name)
        if name == words or _announce_a_point(two_words_before) or _is_distinctive(name):
            mentions.append(PointMention(name, plain=not _address_goes_on(name, words[position:])))
    return mentions


def _longest_name(words: Words, point_names: Container[Words]) -> Words:
    """The longest point's name that the words start with. It is empty if there is none."""
    for length in range(len(words), 0, -1):
        if words[:length] in point_names:
            return words[:length]
    return ()


def _announce_a_point(words: Iterable[str]) -> bool:
    return not _POINT_WORDS.isdisjoint(words)


def _is_distinctive(name: Words) -> bool:
    """Is the name unlikely to be in a title by chance? "P-1" and "10234" are, but "12", "ab" and "03/2026" are not."""
    text = " ".join(name)
    if text.isdigit():
        return len(text) >= 5
    if text.isalpha():
        return len(text) >= 3
    return not _DATE.fullmatch(text)


def _address_goes_on(name: Words, words_after: Words) -> bool:
    """Is a name of several words followed by more of an address, as "Polna 5" is in "Polna 5 m. 3"?"""
    if len(name) == 1 or not words_after:
        return False
    next_word = words_after[0]
    return bool(_MORE_ADDRESS.fullmatch(next_word)) and not _DATE.fullmatch(next_word)


def name_words(text: str) -> frozenset[str]:
    """The folded words of a person's or a firm's name, without initials and numbers."""
    return frozenset(re.findall(r"[^\W\d]{2,}", fold(text)))


def is_named(customer: str, sender: str) -> bool:
    """Are all the words of the customer's name among the sender's? A name without a word fits nobody."""
    customers_words = name_words(customer)
    return bool(customers_words) and customers_words <= name_words(sender)
