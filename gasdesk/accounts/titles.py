"""What a transfer's title and its sender's name say: bills' and invoices' numbers, points' names and people's names."""

import re
from collections.abc import Callable, Container, Iterable, Iterator
from decimal import Decimal
from typing import NamedTuple

from gasdesk.base.words import fold, squash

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
_NUMBER = r"(?:[1-9]\d{0,8}|0\d{5})"
_AND = r"\s*(?:, |\+|i |oraz |and )\s*"
_NO_DATE_OR_AMOUNT = r"(?!\d|\s*[/_-]\s*\d|[.,]\d|\s*(?:zl|pln)\b)"  # "5/2026", "5,20", "5 zł"
_NUMBERS = rf"({_NUMBER}(?:{_AND}{_NUMBER})*){_NO_DATE_OR_AMOUNT}"
_END_OF_PHRASE = r"(?=,| punkt|\W*(?:za gaz|gaz)?\W*$)"
# "Rachunek nr 5 za marzec" names a bill plainly, and so do "Rachunek 5" and "Nr 5" where the phrase ends.
_PLAIN_BILL = re.compile(rf"{_DOCUMENT}{_NUMBERED}{_NUMBERS}|(?:{_DOCUMENT}|^{_NUMBERED}){_NUMBERS}{_END_OF_PHRASE}")
# In "Rachunek za gaz 5" or "Rachunek 5 rata", the number may as well be a month's, a house's or an instalment's.
_POSSIBLE_BILL = re.compile(rf"(?:{_DOCUMENT}(?:za gaz\W*)?(?:{_NUMBERED})?|^{_NUMBERED}){_NUMBERS}")
_LONE_NUMBER = re.compile(rf"^({_NUMBER})$")
# A list that gives only the ends of its later items: "R/2026/000001 i 2", "P-001,002".
_REST_OF_A_LIST = re.compile(rf"(?:(?:{_AND}|,(?=\d{{3}}))\d{{1,9}})+{_NO_DATE_OR_AMOUNT}")

# A split payment's title is a form: "/VAT/57,81/IDC/<NIP>/INV/<invoice>/TXT/<free text>".
_SPLIT_PAYMENT = re.compile(r"/vat/\s*(\d{1,12}(?:,\d\d)?)\s*/idc/[^/]*/inv/(.*?)(?:/txt/(.*))?$")
_GLUED_TO_A_POINT = re.compile(r"\b(punkt|pkt\.)(?=[a-tv-z]{0,3}[-/]?\d)")  # "punktp-002"
_WORD = re.compile(r"[^\W_](?:[^\s,;:()]*[^\W_])?")

_POINT_WORDS = frozenset(("punkt", "punktu", "pkt", "ppg", "poboru", "point", "klient", "klienta", "odbiorcy"))
_INVOICE_WORDS = frozenset(("faktura", "faktury", "fakture", "fakt", "fv", "fa", "f-ra", "invoice"))
_MORE_ADDRESS = re.compile(r"\d.*|[a-h]|m\W*\d*|lok.*|mieszk.*")  # what follows "Polna 5" in "Polna 5 m. 3"
_DATE = re.compile(r"\d\d?[./-](?:\d\d?[./-])?20\d\d")
_LEGAL_FORMS = frozenset(("sp", "zoo", "oo", "sa", "sc", "spolka", "ograniczona", "odpowiedzialnoscia", "akcyjna"))
_WORD_OF_A_NAME = re.compile(r"[^\W\d]{2,}")
_MOST_WORDS_IN_A_NAME = 8


class Mention(NamedTuple):
    """A point's name or an invoice's number in a title."""

    text: str
    start: int
    end: int
    """Where it stands, if it is whole words. Otherwise the two are equal."""
    plain: bool = True
    """The name does not look like only a part of a longer word or address."""


def readable(title: str) -> str:
    """Fold a title, and put a split payment's form into words. The other functions here take titles so."""
    folded = _GLUED_TO_A_POINT.sub(r"\1 ", fold(title)).strip()
    form = _SPLIT_PAYMENT.search(folded)
    return f"faktura nr {form[2]}; {form[3] or ''}" if form else folded


def vat_of_split_payment(title: str) -> Decimal | None:
    """Return the VAT that a split payment's title states, or None for any other title."""
    form = _SPLIT_PAYMENT.search(fold(title))
    return Decimal(form[1].replace(",", ".")) if form else None


def bills_named(title: str) -> list[int]:
    """The numbers of the bills that a title or a payment's note plainly names, each once and the printed form first.

    Both "R/2026/000123" and "Rachunek 123" name bill 123. A number that stands alone may be a point's, and names none.
    """
    numbers = _printed_numbers(title) + _numbers_matched(_PLAIN_BILL, title)
    return list(dict.fromkeys(numbers))


def bills_hinted(title: str) -> list[int]:
    """The numbers that may be bills' or something else: in "Rachunek 5 rata", or as the whole title."""
    return _numbers_matched(_POSSIBLE_BILL, title) + _numbers_matched(_LONE_NUMBER, title)


def bills_continued(title: str) -> list[int]:
    """The numbers that follow a printed one as the rest of a list. They may be bills' too."""
    return [int(digits) for number in _PRINTED_NUMBER.finditer(title) for digits in _rest_of_list(title, number.end())]


def has_another_year(title: str, number: int, year: int) -> bool:
    """Tell whether the title prints that bill's number, and only with other years than its own."""
    printed = [found for found in _PRINTED_NUMBER.finditer(title) if _bill_in(found) == number]
    years = {int(re.findall(_YEAR, found[0])[0]) for found in printed}
    return bool(years) and year not in years


def _bill_in(printed_number: re.Match[str]) -> int:
    return int(printed_number["padded"] or printed_number["shortened"])


def _rest_of_list(title: str, position: int) -> list[str]:
    rest = _REST_OF_A_LIST.match(title, position)
    return re.findall(r"\d+", rest[0]) if rest else []


def _printed_numbers(title: str) -> list[int]:
    """With all its six digits, the rest of a list is as plain as its first number."""
    numbers = []
    for match in _PRINTED_NUMBER.finditer(folded := fold(title)):
        numbers.append(_bill_in(match))
        numbers += [int(digits) for digits in _rest_of_list(folded, match.end()) if len(digits) == 6]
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


def name_key(text: str) -> str:
    """Reduce a name to its runs of letters and of digits, so that "NM/0253", "NM 0253" and "nm0253" are one."""
    return " ".join(re.findall(r"[^\W\d_]+|\d+", fold(text)))


def is_spelled(name: str, text: str) -> bool:
    """Tell whether the text has the name's own words, whatever their case and the punctuation around them."""
    return _WORD.findall(fold(name)) == _WORD.findall(fold(text))


def is_telling(text: str) -> bool:
    """Could it hardly be chance, though it is spaced otherwise than a name? "P 001" could not, but "m. 3" could."""
    return len(squash(text)) >= 6 or sum(map(str.isdigit, text)) >= 3


def points_named(title: str, name_keys: Container[str]) -> list[Mention]:
    """Find the points' names that a title gives. The digits of a bill's printed number are none."""
    blanked = _PRINTED_NUMBER.sub(lambda number: "x" * len(number[0]), title)
    found = list(_mentions(blanked, name_keys.__contains__, _POINT_WORDS))
    found += [later for mention in found for later in _listed_after(mention, blanked, name_keys)]
    joined = list(_inside_words(without(blanked, found), name_keys))
    is_a_list = len({name_key(name) for name in (*joined, *(mention.text for mention in found))}) > 1
    return found + [Mention(name, 0, 0, plain=is_a_list) for name in joined]


def _inside_words(title: str, name_keys: Container[str]) -> Iterator[str]:
    """Find the names that are joined to other text, as in "gaz/P-001". In "P-001/002", the next one is meant too."""
    for word in _WORD.findall(title):
        runs = name_key(word).split()
        for first in range(len(runs)):
            end = first + _longest_name(runs[first : first + _MOST_WORDS_IN_A_NAME], name_keys.__contains__)
            name = " ".join(runs[first:end])
            if is_telling(name) and any(map(str.isalpha, name)):
                yield name
                next_name = " ".join(runs[first : end - 1] + runs[end : end + 1])
                if len(next_name) == len(name) and next_name in name_keys:
                    yield next_name


def _listed_after(mention: Mention, title: str, name_keys: Container[str]) -> Iterator[Mention]:
    """Find the points that a list gives only by their digits, as "P-001 i 002" gives P-002."""
    stem = mention.text.rstrip("0123456789")
    for digits in _rest_of_list(title, mention.end):
        if len(stem + digits) == len(mention.text) and is_telling(digits) and name_key(stem + digits) in name_keys:
            yield Mention(stem + digits, mention.end, mention.end)


def invoices_named(title: str, document_of: Callable[[str], int | None]) -> list[Mention]:
    """Find the real invoices' numbers that a title gives."""
    return list(_mentions(title, lambda key: document_of(key) is not None, _INVOICE_WORDS))


def without(title: str, mentions: Iterable[Mention]) -> str:
    """Strike those out, so that their digits are not read a second time."""
    for mention in sorted(mentions, key=lambda mention: -mention.start):
        if mention.start < mention.end:
            title = title[: mention.start] + _STRUCK_OUT + title[mention.end :]
    return title


def _mentions(title: str, is_known: Callable[[str], bool], announcers: frozenset[str]) -> Iterator[Mention]:
    """Take the longest known name wherever several start on one word.

    A short name could be any word or number, so it counts only alone or after one of the `announcers`.
    """
    matches = list(_WORD.finditer(title))
    words = [match[0] for match in matches]
    keys = list(map(name_key, words))
    position = 0
    while position < len(words):
        length = _longest_name(keys[position : position + _MOST_WORDS_IN_A_NAME], is_known)
        name, after = words[position : position + length], words[position + length :]
        is_announced = not announcers.isdisjoint(words[max(position - 2, 0) : position])
        if name and (name == words or is_announced or _is_distinctive(name)):
            start, end = matches[position].start(), matches[position + length - 1].end()
            yield Mention(title[start:end], start, end, plain=not _address_goes_on(name, after))
        position += length or 1


def _longest_name(keys: list[str], is_known: Callable[[str], bool]) -> int:
    """How many of these words make a known name. It is zero if they start with none."""
    return next((length for length in range(len(keys), 0, -1) if is_known(" ".join(keys[:length]))), 0)


def _is_distinctive(name: list[str]) -> bool:
    """Is the name unlikely to be in a title by chance? "P-1" and "10234" are, but "12", "ab" and "03/2026" are not."""
    text = " ".join(name)
    if text.isalpha():
        return len(text) >= 3
    if any(map(str.isalpha, text)):
        return True
    return len(name) == 1 and len(squash(text)) >= 5 and not _DATE.fullmatch(text)


def _address_goes_on(name: list[str], words_after: list[str]) -> bool:
    """Is a name of several words followed by more of an address, as "Polna 5" is in "Polna 5 m. 3"?"""
    if len(name) == 1 or not words_after or name[-1].startswith("0"):
        return False
    next_word = words_after[0]
    return bool(_MORE_ADDRESS.fullmatch(next_word)) and not _DATE.fullmatch(next_word)


def name_words(text: str) -> frozenset[str]:
    """The folded words of a person's or a firm's name, without initials, numbers and the firm's legal form."""
    return frozenset(_WORD_OF_A_NAME.findall(fold(text))) - _LEGAL_FORMS


def begins_with_name(name: str, sender: str) -> bool:
    """Are the sender's first words those of a name of several words, in any order? An address may follow them."""
    words = name_words(name)
    senders = [word for word in _WORD_OF_A_NAME.findall(fold(sender)) if word not in _LEGAL_FORMS]
    return len(words) > 1 and words == set(senders[: len(words)])


def name_ends_with(name: str, sender: str) -> bool:
    """Does nothing follow the name in the sender's text, but for a legal form or a street? "Serwis" would."""
    words = name_words(name)
    rest = [word for word in _WORD_OF_A_NAME.findall(fold(sender)) if word not in words]
    return not rest or rest[0] in _LEGAL_FORMS or rest[0] in ("ul", "al", "pl", "os")


def is_named(customer: str, sender: str) -> bool:
    """Are all the words of the customer's name among the sender's? A name without a word fits nobody."""
    customers_words = name_words(customer)
    return bool(customers_words) and customers_words <= name_words(sender)
