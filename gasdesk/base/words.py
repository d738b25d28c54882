"""Text as data. A `Msg` keeps its template and figures, and is put into a language only when shown."""

import gettext
import locale
import os
import sys
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import date
from decimal import Decimal
from functools import cache, lru_cache
from string import Formatter
from typing import NamedTuple

from gasdesk.base.days import Month
from gasdesk.base.paths import shipped

LANGUAGES = ("pl", "en")
NBSP = "\u00a0"

_default = "en"
_override: ContextVar[str | None] = ContextVar("language", default=None)


def language() -> str:
    return _override.get() or _default


def set_language(code: str) -> None:
    global _default
    _default = code


@contextmanager
def speaking(code: str | None) -> Iterator[None]:
    """Use another language inside the block, in this thread only."""
    token = _override.set(code or _override.get())
    try:
        yield
    finally:
        _override.reset(token)


def locale_in_environment() -> str:
    """Return the locale that the program was started with, or nothing if it was told none."""
    return next(filter(None, map(os.environ.get, ("LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG"))), "")


def system_language() -> str:
    name = locale_in_environment()
    if not name and sys.platform == "win32":
        import ctypes

        name = locale.windows_locale.get(ctypes.windll.kernel32.GetUserDefaultUILanguage(), "")
    return "pl" if (name or locale.getlocale()[0] or "").lower().startswith("pl") else "en"


@cache
def _catalogue(code: str) -> gettext.NullTranslations:
    return gettext.translation("gasdesk", shipped("resources", "locale"), [code], fallback=True)


@cache
def _translation(code: str, template: str) -> str:
    return _catalogue(code).gettext(template)


class Msg:
    """A sentence with `{named}` figures. `{net:zl}` is money; the rest is formatted by its type."""

    __slots__ = ("figures", "template")

    def __init__(self, template: str, /, **figures: object) -> None:
        self.template, self.figures = template, figures

    def __call__(self, **figures: object) -> "Msg":
        return Msg(self.template, **self.figures | figures)

    def _translated(self) -> str:
        return _translation(_override.get() or _default, self.template)

    def __str__(self) -> str:
        return _filled(self._translated(), self.figures) if self.figures else self._translated()

    def __repr__(self) -> str:
        return f"Msg({str(self)!r})"


class Plural(Msg):
    """A sentence whose form follows the figure `n`."""

    __slots__ = ("count", "many")

    def __init__(self, one: str, many: str, /, n: int, **figures: object) -> None:
        super().__init__(one, n=n, **figures)
        self.many, self.count = many, n

    def _translated(self) -> str:
        return _catalogue(language()).ngettext(self.template, self.many, self.count)


class Words(NamedTuple):
    """Text that a data file gives in both languages."""

    pl: str
    en: str

    def __str__(self) -> str:
        return self.pl if language() == "pl" else self.en


class Joined:
    """Several texts shown as one."""

    __slots__ = ("by", "parts")

    def __init__(self, *parts: "Text", by: str = " ") -> None:
        self.parts, self.by = parts, by

    def __str__(self) -> str:
        return self.by.join(filter(None, map(str, self.parts)))


Text = Msg | Words | Joined | str


def tr(template: str, /, **figures: object) -> str:
    """A message for showing at once."""
    text = _translation(_override.get() or _default, template)
    return _filled(text, figures) if figures else text


@cache
def _pieces(text: str) -> tuple[tuple[str, str | None, str], ...]:
    return tuple((literal, name, spec or "") for literal, name, spec, _ in Formatter().parse(text))


def _filled(text: str, figures: dict[str, object]) -> str:
    filled = ""
    for literal, name, spec in _pieces(text):
        filled += literal if name is None else literal + show(figures[name], spec)
    return filled


def number(value: Decimal | int) -> str:
    """Thousands are set apart by a space in both languages, so no mark can be misread."""
    return _number(_override.get() or _default, str(value))


@lru_cache(maxsize=4096)
def _number(code: str, digits: str) -> str:
    """A page repeats its figures, and a run its rates. The key is text, since 1.0 and 1.00 are equal as numbers."""
    text = f"{Decimal(digits):,f}".replace(",", NBSP).replace("-", "−")
    return text.replace(".", ",") if code == "pl" else text


def money(value: Decimal) -> str:
    return f"{number(value)}{NBSP}zł"


def day(value: date) -> str:
    return _polish_day(value) if language() == "pl" else value.isoformat()


@lru_cache(maxsize=1024)
def _polish_day(value: date) -> str:
    return f"{value.day:02}.{value.month:02}.{value.year}"


def days(first: date, last: date) -> str:
    return day(first) if first == last else f"{day(first)} – {day(last)}"


def show(value: object, spec: str = "") -> str:
    """Any figure, as the current language writes it."""
    if isinstance(value, str):
        return value
    if isinstance(value, (Decimal, int)):
        return f"{number(value)}{NBSP}zł" if spec == "zl" else number(value)
    if isinstance(value, (Msg, Joined)):
        return str(value)
    if isinstance(value, date):
        return day(value)
    if isinstance(value, Month):
        return f"{value.number:02}.{value.year}" if language() == "pl" else value.iso()
    if isinstance(value, list):
        return ", ".join(show(item, spec) for item in value)
    return "" if value is None else str(value)


def fold(text: str) -> str:
    """Lower case without accents, for matching what people type: `Źródło` and `zrodlo` are one."""
    if text.isascii():
        return text.lower()
    plain = unicodedata.normalize("NFKD", text.casefold().replace("ł", "l"))
    return "".join(letter for letter in plain if not unicodedata.combining(letter))


def squash(text: str) -> str:
    """`fold`, keeping letters and digits only."""
    return "".join(filter(str.isalnum, fold(text)))


_POLISH_ORDER = str.maketrans(
    {a: b + "\uffff" for a, b in zip("ąćęłńóśź", "acelnosz", strict=True)} | {"ż": "z\uffff\uffff"}
)


def polish_order(text: str) -> str:
    """A sort key that puts Ł after L and Ż last."""
    return text.casefold().translate(_POLISH_ORDER)
