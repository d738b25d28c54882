"""Units as people write them, and whether a price has VAT in it."""

import re
from functools import lru_cache
from typing import NamedTuple

from gasdesk.base.words import Msg, Text, fold

_FOREIGN = ("CHF", "NOK", "SEK", "DKK", "HUF", "UAH", "RON", "JPY", "CAD", "AUD", "CNY")
_AMOUNTS = {
    "m³": r"n?m ?[3?]|ml|m\.? ?szesc\w*|metr\w* szesc\w*",  # ³ in one code page is ł in another
    "dm³": "dm3|litr(?:y|ow|ach|es?)?|liters?",
    "ft³": "ft3",
    "CCF": "ccf",
    "kWh": r"kwh|kilowatogodzin\w*",
    "MWh": r"mwh|megawatogodzin\w*",
    **{name: name.lower() for name in ("Wh", "GWh", "kW", "MW", "kJ", "MJ", "GJ", "kg", "gal")},
    "therm": "therms?",
    "zł": r"z[l?]|pln|zlot(?:y|e|ych|owkach)",
    "gr": "gr|grosz(?:e|y|ach)?",
    "EUR": "euro?|€",
    "USD": r"usd|\$",
    "GBP": "gbp|£",
    "CZK": "czk|kc",
    **{name: name.lower() for name in (*_FOREIGN, "%", "°C")},
}
_TIMES = {
    "h": r"h|godz\w*|hour",
    "day": r"d|dzien|dob[ae]|day|dzienn\w+",
    "month": r"m-?ce?|msc|m|mies\w*|month(?:ly)?|mo",
    "quarter": r"kwarta\w*|quarter",
    "year": r"r|rok|roczn\w+|y|yr|year(?:ly)?|a|annum",
}
_TIME_NAMES = {"day": Msg("day"), "month": Msg("month"), "quarter": Msg("quarter"), "year": Msg("year")}
_THOUSAND = r"(?:tys\.? ?|1 ?000 ?)"
_AMOUNT = rf"{_THOUSAND}?(?:{'|'.join(_AMOUNTS.values())})(?![a-z\d])\.?"
_DIVISOR = rf"(?:{_AMOUNT}|(?:{'|'.join(_TIMES.values())})(?![a-z\d])\.?)"
_PER = rf"(?: ?\b(?:za|na|per) \(?(?:1 ?)?{_DIVISOR}| ?\b(?:rocznie|miesiecznie|dziennie|kwartalnie)\b)"
# The long patterns are compiled on first use, which spares the launch some 17 ms.
_UNIT = (
    rf"(?:\b(?:w|in) )?(?:(?<![a-z])(?P<of>{_AMOUNT})(?P<per>(?:\)?(?: ?[/ ] ?\(?{_DIVISOR}|{_PER}| ?/ ?[\w-]+\.?))*)"
    rf"|(?P<only_per>{_PER}+| ?/ ?{_AMOUNT}))"
)
_GROSS = r"brutto|\bz (?:podatkiem )?vat|w tym .{0,12}vat|(?<!nie )(?:zawieraj?a|uwzglednia\w*) .{0,12}vat|\bgross\b"
_GROSS += r"|\bbrut\b|\bz podatk\w+(?! akc)\b|\bz akcyza i vat|vat (?:wliczon|w cenie|zawart|included)\w*"
_GROSS += r"|\b(?:incl?(?:uding)?\.?|with) vat"
_NET = r"netto|bez (?:podatku )?vat|nie (?:zawiera|uwzglednia)\w* .{0,45}(?:vat|towarow)|\bnet\b"
_NET += r"|\bbez podatk\w+(?! akc)\b|(?:\b(?:ex(?:cl(?:uding)?)?\.?|without|plus) |\+ ?)vat"
_TAX = f"{_GROSS}|{_NET}"
_VAT_RATE = re.compile(r"\d+ ?% ?(?=vat)|(?<=vat) ?\d+ ?%")
_BRACKETS = re.compile(r"\[[^\]]*\]|\((?:[^()]|\([^()]*\))*\)")


class Unit(NamedTuple):
    """Any part may be unsaid."""

    of: str = ""
    per: str = ""
    tax: str = ""
    """`net`, `gross` or `both`."""

    def over(self, general: "Unit") -> "Unit":
        """With what a header says, where a cell does not."""
        return Unit(self.of or general.of, self.per or general.per, self.tax or general.tax)

    def __str__(self) -> str:
        taxes: dict[str, Text] = {"net": Msg("net"), "gross": Msg("gross"), "both": Msg("net and gross")}
        per = f"/{_TIME_NAMES.get(self.per, self.per)}" if self.per else ""
        return f"{self.of}{per} {taxes.get(self.tax, '')}".strip()


NO_UNIT = Unit()
CURRENCIES = ("zł", "gr", "1000 zł", "EUR", "USD", "GBP", "CZK", *_FOREIGN)


def tax_in(text: str) -> str:
    """`net`, `gross`, `both` or nothing, for folded text."""
    gross, net = re.search(_GROSS, text), re.search(_NET, text)
    return "both" if gross and net else "gross" if gross else "net" if net else ""


def _name(word: str) -> str:
    bare = re.sub(f"^{_THOUSAND}", "", word := word.strip(". "))
    name = next((name for name, forms in (_AMOUNTS | _TIMES).items() if re.fullmatch(forms, bare)), bare)
    return name if bare == word else f"1000 {name}"


def _plain(text: str) -> str:
    return " ".join(_VAT_RATE.sub("", fold(text[:200]).replace("^", "").replace("_", " ")).split())


def _taken(plain: str) -> tuple[str, Unit]:
    tax, rest = tax_in(plain), re.sub(_TAX, "", plain)
    if not (found := re.search(_UNIT, rest)):
        return rest, Unit(tax=tax)
    divisors = re.sub(r"\b(?:za|na|per) \(?(?:1 ?(?!0))?", "/", found["per"] or found["only_per"] or "")
    per = "/".join(map(_name, re.findall(rf"{_DIVISOR}|[\w-]+", divisors)))
    return rest[: found.start()] + rest[found.end() :], Unit(_name(found["of"] or ""), per, tax)


@lru_cache(maxsize=4096)
def unit_of(text: str) -> Unit | None:
    """If the text is a unit and nothing else."""
    plain = _plain(text).strip("[]() ")
    rest, unit = _taken(re.sub(r"^l$", "dm3", plain))
    return unit if any(unit) and not re.search(r"\w", rest) else None


def _in_brackets(bracket: str) -> Unit:
    """What looks like a unit, a multiple or a word on VAT, but is not understood, is an unknown unit."""
    inside = bracket[1:-1].strip()
    if found := unit_of(inside):
        return found
    if re.fullmatch(r"(?:roczn|miesieczn|kwartaln|dzienn)\w+", inside):
        return Unit(per=_name(inside))
    rest, found = _taken(inside)
    multiple = re.search(r"\btys|\bx ?10|^0[.,]\d", rest) or (found.of and re.search(r"\d", rest))
    square = bracket[0] == "[" and not any(found) and re.search("[a-z]{2}", inside) and "szt" not in inside
    return (
        Unit(inside)
        if multiple
        or square
        or (not found.tax and re.search(r"\bvat|podat", rest) and "akcyz" not in rest and inside != "vat")
        else found
    )


@lru_cache(maxsize=4096)
def split_header(header: str) -> tuple[str, Unit]:
    """Its name, folded, and its unit."""
    plain = _plain(header)
    rest, unit = _taken(" ".join(_BRACKETS.sub(" ", plain).split()))
    for bracket in _BRACKETS.findall(plain):
        unit = _in_brackets(bracket).over(unit)
    return rest, unit


def unread_notes(header: str) -> list[str]:
    """Those in its brackets that give no unit."""
    return [note for note in _BRACKETS.findall(header) if len(note) > 3 and not any(_in_brackets(_plain(note)))]


_FIGURE = re.compile(
    r"(?P<before>[^\d+−-]*?)(?P<figure>[-+−]?\s?[.,]?\d(?:[\d\s.,'’]*\d)?(?:[eE][-+]?\d+)?)(?P<after>.*)"
)


def split_figure(text: str) -> tuple[str, Unit]:
    """`805 m³` or `PLN 12,50`, as the number and its unit. Any other text stays whole."""
    found = _FIGURE.fullmatch(text) if len(text) < 80 and text.strip("0123456789., ") else None
    unit = unit_of(f"{found['before']} {found['after']}") if found else None
    return (found["figure"].strip(), unit) if found and unit else (text, NO_UNIT)
