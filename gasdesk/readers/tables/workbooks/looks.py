"""What a number's format means: leading zeros, a unit, or the decimals shown."""

import re
from functools import lru_cache

from gasdesk.base.units import unit_of
from gasdesk.readers.tables.cells import Formatted, Look

_THOUSANDS = re.compile(r"^,*\s*(?:tys\.?|mln)?\s*")
_LITERAL = re.compile(r'"([^"]*)"|\\(.)|\[\$([^\]-]*)[^\]]*\]|\[[^\]]*\]|[_*].')


@lru_cache(maxsize=1024)
def of_format(code: str) -> Look | None:
    """Excel's code, like `00\\-000` or `#,##0.00 "zł"`."""
    first = code.split(";")[0]
    text = _LITERAL.sub(lambda found: "".join(filter(None, found.groups())), first).strip()
    if re.fullmatch(r"0[0 -]*0", text):
        return Look(mask=text)
    if not (figure := re.search(r"General|[#0?][#0?, ]*(?:\.([0#?]+))?(?![\w.])", text, re.IGNORECASE)):
        figure = re.search(r"[#0?][#0?, ]*(?:\.([0#?]+))?", text)
    if figure is None:
        return None
    unit = f"{text[: figure.start()]} {text[figure.end() :]}".strip()
    if re.search(r"[#0?],+(?![#0?,])", text):  # it shows thousands, and holds the whole
        return _in_whole_units(unit)
    places = None if figure[0].isalpha() else len(figure[1] or "")
    return Look(unit=unit if unit_of(unit) else "", places=places) if unit or places is not None else None


def of_text(shown: str, value: float) -> Look | None:
    """From the text that the cell shows."""
    if re.fullmatch(r"0\d[\d -]*|\d+(?:-\d+)+", shown, re.ASCII):
        return of_format(re.sub(r"\d", "0", shown))
    if found := re.fullmatch(r"[-−]?(\D*?)[-−]?\d[\d\s.,']*?(?:[.,](\d\d))?\s*([^\d\s.,].*)?", shown):
        unit = f"{found[1]} {found[3] or ''}".strip()
        digits = re.sub(r"\D", "", re.split(r"[.,]\d+\D*$", shown.removesuffix("3"))[0])
        if unit.startswith("tys") and len(str(int(abs(value)))) > len(digits):
            return _in_whole_units(unit)
        return _look(unit if unit_of(unit) else "", 2 if found[2] else None)
    return None


@lru_cache(maxsize=256)
def _look(unit: str, places: int | None) -> Look | None:
    return Look(unit=unit, places=places) if unit or places else None


def _in_whole_units(unit: str) -> Look | None:
    whole = _THOUSANDS.sub("", unit)
    return _look(whole if unit_of(whole) else "", None)


def shown(number: float, look: Look | None) -> float:
    """Without the noise that arithmetic in floats leaves, which lies below the 9th decimal or the 15th digit."""
    if not number.is_integer():
        number = round(float(f"{number:.15g}"), 9)
    if look is None:
        return number
    formatted = Formatted(number)
    formatted.look = look
    return formatted
