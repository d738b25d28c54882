"""The words for kinds of reading, in operators' and sellers' lists."""

import re

from gasdesk.base.words import Msg, fold

SOURCE_WORDS = {"operator": Msg("actual"), "customer": Msg("customer's"), "estimate": Msg("estimated")}
"""One word for each source, in each language."""
_SOURCES = {
    "estimate": r"^(?:s|sz|e)$|szac|\bestim|prognoz|\bforecast",
    "customer": r"^(?:o|k|c)$|odbiorc|klien|\bwlasn|samoodczyt|\breczn|\b(?:receiver|customer|client|self|own|manual)",
    "operator": r"^(?:r|f|z)$|\b(?:rzeczywist|real\b|actual|operator|osd|psg|inkasen|zdaln|remote|fizyczn|kontroln"
    r"|poczatkow|koncow|rozliczeniow|telemetr|radiow|(?:de|za|z)?mont|instal|remov|zdjec|zaloz|wymian)",
}
_FITTED = re.compile(r"\b(?:(?:za)?mont|instal|zaloz)")


def source_in(text: str) -> str | None:
    """One of a reading's sources."""
    plain = fold(text).strip(". ")
    return next((source for source, words in _SOURCES.items() if re.search(words, plain)), None)


def is_fitting(text: str) -> bool:
    """Was it taken as the meter was put in?"""
    return bool(_FITTED.search(fold(text)))
