"""What a tariff's text says of itself: whose it is, its number and its days."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date

from gasdesk.base.parsing import parse_date
from gasdesk.base.problems import Invalid
from gasdesk.base.words import squash
from gasdesk.catalog.model import Company

TITLE_LETTERS = 1500
_DAY = r"(?:dnia )?(\d{1,2} [a-z]{3,12} \d{4}|\d{1,2}[./-]\d{1,2}[./-]\d{4}|\d{4}-\d\d-\d\d)(?: ?r\b\.?| roku)?"
_VALID = r"(?:na okres|obowiazuj\w+|obowiazywania(?: taryfy| cennika)?|wazn[aey]|wchodzi w zycie)(?: w okresie)?:? "
_FORM = r"(?i:sp\. ?z ?o\. ?o\.?|spółka z o\w+ o\w+|spółka akcyjna)|S\. ?A\.?"
_FIRM = r"(?!Taryf|TARYF|Cennik|CENNIK)[A-ZĄĆĘŁŃÓŚŹŻ][\w.&-]*"
_COMPANIES = (
    re.compile(r"(?i:przedsiębiorstw\w+ energetyczn\w+)[ –:-]+(.{2,70}?),? z siedzibą"),
    re.compile(rf"\b((?:{_FIRM} ){{1,4}}(?:{_FORM}))"),
)


def _day(text: str | None) -> date | None:
    with suppress(Invalid):
        return parse_date(text)
    return None


def last_day(words: str) -> date | None:
    """Return the first date that follows "do"."""
    found = re.search(rf"\bdo {_DAY}", words)
    return _day(found[1]) if found else None


def days_in(words: str) -> tuple[date | None, date | None]:
    """Return the first and the last day, as far as the text gives them as its validity. `words` are folded."""
    if both := re.search(rf"{_VALID}od {_DAY},? (?:do|[-–]) {_DAY}", words):
        return _day(both[1]), _day(both[2])
    first, last = re.search(rf"{_VALID}(?:od|z dniem) {_DAY}", words), re.search(rf"{_VALID}do {_DAY}", words)
    return _day(first[1]) if first else None, _day(last[1]) if last else None


def number_in(words: str) -> str | None:
    """Return the tariff's number. That of a table is not it."""
    found = re.search(r"\btaryf[aye]\b[^\d]{0,90}?\bnr (\d{1,3}(?:/\d{4})?)\b", re.sub(r"tabel\w+ nr", "0", words))
    return found[1] if found else None


def company_in(text: str, known: Iterable[Company]) -> str | None:
    """Find whose tariff it is. A known company goes by our name for it."""
    text = " ".join(re.sub('[„”"*]', "", text).split())
    names = {name: company.name for company in known for name in company.names}
    for pattern, part in zip(_COMPANIES, (text, text[:TITLE_LETTERS]), strict=True):
        if found := pattern.search(part):
            forms = (squash(found[1]), squash(re.sub(_FORM, "", found[1])))
            return next((ours for name, ours in names.items() if squash(name) in forms), found[1])
    title = text[:TITLE_LETTERS]
    named = {ours for name, ours in names.items() if re.search(rf"(?<![\w-]){re.escape(name)}(?![\w-])", title)}
    return named.pop() if len(named) == 1 else None
