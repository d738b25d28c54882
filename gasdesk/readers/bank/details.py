"""A transfer's title, sender and accounts, out of the one text in which a bank gives them all."""

import re
from collections.abc import Sequence
from itertools import pairwise

from gasdesk.base.words import fold
from gasdesk.readers.bank import dialects

_KEY_OF_LABEL = {fold(label): key for key, labels in dialects.LABELS.items() for label in labels}
_ANY_LABEL = "|".join(re.escape(label) for labels in dialects.LABELS.values() for label in labels)
_LABEL = re.compile(rf"(?:^|[;|])\s*({_ANY_LABEL})\s*:", re.IGNORECASE)
_FIRST_SUBFIELD = re.compile(
    rf"(?:{dialects.ORIGINAL_AMOUNT})?[\w\s]{{0,10}}([{re.escape(dialects.SUBFIELD_MARKS)}])\d\d"
)
_WORDS_OF_A_TITLE = ("rachunek", "faktura", "punkt")


def under_labels(text: str) -> dict[str, str]:
    """Give what a text has under known labels, by the keys of a table of payments. Without labels it is empty."""
    _, *pieces = _LABEL.split(text)
    found: dict[str, str] = {}
    for label, value in zip(pieces[::2], pieces[1::2], strict=True):
        key = _KEY_OF_LABEL.get(fold(label))
        if key and not found.get(key):
            found[key] = value.partition(" | ")[0].strip(" ;")
    return found


def of_field_86(text: str) -> dict[str, str]:
    """Take MT940's field apart, by its numbered subfields or its labels. With neither, it is all the title."""
    first = _FIRST_SUBFIELD.match(text)
    if not first:
        return under_labels(text) or {"title": text}
    _, *pieces = re.split(rf"{re.escape(first[1])}(\d\d)", text)
    subfields = {
        number: value.strip(dialects.EMPTY_SUBFIELD) for number, value in zip(pieces[::2], pieces[1::2], strict=True)
    }

    found = {}
    for key, groups in dialects.SUBFIELDS.items():
        texts = (rejoined([subfields.get(number, "") for number in group]) for group in groups)
        found[key] = next((joined for joined in texts if joined.strip()), "")
    individual_account = re.search(dialects.INDIVIDUAL_ACCOUNT, text)
    return found | {"account": individual_account[1] if individual_account else ""}


def rejoined(pieces: Sequence[str], full_lengths: Sequence[int] = dialects.FULL_SUBFIELDS) -> str:
    """Put together a text that was cut into subfields or lines. A piece that is not full has lost its last space."""
    filled = [piece for piece in pieces if piece]
    text = "".join(filled[:1])
    for before, after in pairwise(filled):
        text += after if len(before) in full_lengths or _make_one_word(before, after) else f" {after}"
    return text


def _make_one_word(before: str, after: str) -> bool:
    word = fold(before.rpartition(" ")[2] + after.partition(" ")[0])
    return word in _WORDS_OF_A_TITLE or before[-1] in "/-" or after[0] in "/-"
