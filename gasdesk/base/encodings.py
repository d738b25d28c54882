"""Which encoding a text file is in."""

import codecs
import re
from collections import Counter
from collections.abc import Iterable

_BOMS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# The two Polish code pages differ in these letters alone.
_WINDOWS_LETTERS, _ISO_LETTERS = ("ąśźĄŚŹ".encode(name) for name in ("cp1250", "iso-8859-2"))
# A Latin letter in UTF-8. In a Polish code page these bytes would begin with Â, Ă, Ä or Ĺ.
_LATIN_IN_UTF8 = re.compile(rb"[\xc2-\xc5][\x80-\xbf]")
# In a Polish code page, pairs like the ÓŁ of SPÓŁKA are also valid UTF-8, for letters that nobody here uses.
_POLISH_PAIR = re.compile(rb"[\xc6\xca\xd3][\x80-\xbf]")


def _marked(start: bytes) -> str | None:
    for mark, name in _BOMS:
        if start.startswith(mark):
            return name
    if start.count(0) > len(start) // 3:
        return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    return None


def encoding_of(chunks: Iterable[bytes]) -> str:
    """UTF-8, UTF-16, Windows-1250 or ISO-8859-2, decided from the whole content.

    UTF-8 with a stray byte counts as UTF-8, so that it is refused and not turned into nonsense.
    """
    decoder, valid = codecs.getincrementaldecoder("utf-8")(), True
    seen: Counter[str] = Counter()
    for index, chunk in enumerate(chunks):
        if index == 0 and (name := _marked(chunk[:200])):
            return name
        if not chunk.isascii():
            seen["cp1250"] += sum(map(chunk.count, _WINDOWS_LETTERS))
            seen["iso-8859-2"] += sum(map(chunk.count, _ISO_LETTERS))
            seen["latin"] += bool(_LATIN_IN_UTF8.search(chunk))
            seen["only pairs" if _POLISH_PAIR.sub(b"", chunk).isascii() else "more"] += 1
        try:
            decoder.decode(chunk)
        except UnicodeDecodeError:
            valid = False
    if seen["latin"] or (valid and not decoder.getstate()[0] and (seen["more"] or not seen["only pairs"])):
        return "utf-8"
    return "iso-8859-2" if seen["iso-8859-2"] > seen["cp1250"] else "cp1250"
