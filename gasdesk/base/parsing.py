"""Numbers, dates and yes/no as people write them. Every Decimal from outside is built here."""

import re
from datetime import UTC, date, datetime, time
from decimal import Decimal
from functools import lru_cache

from gasdesk.base.days import Month, warsaw
from gasdesk.base.problems import Invalid, excerpt
from gasdesk.base.words import Msg, fold

FIRST_YEAR, LAST_YEAR = 1990, 2100
_LONGEST = 60
_LARGEST = Decimal(10) ** 12
_SMALLEST_EXPONENT = -20

_SPACES = re.compile(r"[\s\u200b\u2060\ufeff'’]+")
_UNIT = re.compile(r"(?<=[\d ])(?:n?m\^?[3³?]|kwh|mwh|mj|z[lł]|pln|gr)(?: ?/ ?[\w³.^-]+)?\.?$", re.IGNORECASE)
_NUMBER = re.compile(
    r"""(?P<sign>[-+−]?)\ ?(?:
      (?P<plain>\d*)(?:[.,](?P<part>\d*))?
    | (?P<spaced>\d{1,3}(?:\ \d{3})+)(?:[.,](?P<spaced_part>\d+))?
    | (?P<marked>[1-9]\d{0,2}(?P<mark>[.,])\d{3}(?:(?P=mark)\d{3})*)(?:(?!(?P=mark))[.,](?P<marked_part>\d+))?
    )""",
    re.VERBOSE | re.ASCII,
)
_EXPONENT = re.compile(r"([-+]?\d[.,]\d+)[eE]([-+]\d\d)", re.ASCII)
_EITHER = re.compile(r"[-+−]?[1-9]\d{0,2}[.,]\d{3}", re.ASCII)


def bare_number(text: str) -> str:
    """The text without a unit after it, and with every kind of space made a plain one."""
    return _UNIT.sub("", _SPACES.sub(" ", text[: _LONGEST + 1]).strip()).strip()


def is_ambiguous(text: str) -> bool:
    """Is it like `10.213`, which may be ten or ten thousand?"""
    return _EITHER.fullmatch(bare_number(text)) is not None


def ambiguity(text: str) -> Msg:
    bare = bare_number(text)
    return Msg(
        "“{text}” can be read in two ways. Write {whole} for thousands, or {part} for a fraction.",
        text=bare,
        whole=re.sub("[.,]", "", bare),
        part=bare + "0",
    )


def parse_number(value: object) -> Decimal:
    """`11,45`, `11.45`, `10 213`, `1.234,56` or `805 m³`. A single comma or point is the decimal mark."""
    if type(value) is Decimal and (text := str(value))[0].isdigit() and len(text) < 12 and "E" not in text:
        return value  # a table's cell, on its second pass
    if isinstance(value, str):
        if len(value) < 12 and value.isascii() and value.replace(".", "", 1).isdigit():
            return Decimal(value)
        number = _from_text(value)
    elif isinstance(value, bool) or not isinstance(value, int | float | Decimal):
        number = None
    else:
        # A float comes only from a spreadsheet or a calling program; its shortest form is what was typed.
        number = Decimal(repr(value)) if isinstance(value, float) else Decimal(value)
    if number is None or not number.is_finite():
        raise Invalid(Msg("“{text}” is not a number. Write it like 11,45 or 10 213.", text=excerpt(value)))
    exponent = int(number.as_tuple().exponent)
    if number.copy_abs() >= _LARGEST or exponent < _SMALLEST_EXPONENT:
        raise Invalid(Msg("“{text}” has too many digits. Check it.", text=excerpt(value)))
    return Decimal(int(number)) if exponent > 0 else number + 0


def _from_text(text: str) -> Decimal | None:
    if scientific := _EXPONENT.fullmatch(text.strip()):
        number = Decimal(f"{scientific[1].replace(',', '.')}E{scientific[2]}")
        if int(number.as_tuple().exponent) > 0:
            raise Invalid(Msg("A spreadsheet has shortened this number to “{text}”. Write it in full.", text=text))
        return number
    found = _NUMBER.fullmatch(bare_number(text)) if len(text) <= _LONGEST else None
    if found is None:
        return None
    digits = re.sub(r"\D", "", found["plain"] or found["spaced"] or found["marked"] or "")
    part = found["part"] or found["spaced_part"] or found["marked_part"] or ""
    if not digits and not part:
        return None
    return Decimal(f"{'-' if found['sign'] in ('-', '−') else ''}{digits or 0}.{part}")


_MONTH_NAMES = (
    "i styczen stycznia sty january jan",
    "ii luty lutego lut february feb",
    "iii marzec marca mar march",
    "iv kwiecien kwietnia kwi april apr",
    "v maj maja may",
    "vi czerwiec czerwca cze june jun",
    "vii lipiec lipca lip july jul",
    "viii sierpien sierpnia sie august aug",
    "ix wrzesien wrzesnia wrz september sep sept",
    "x pazdziernik pazdziernika paz october oct",
    "xi listopad listopada lis november nov",
    "xii grudzien grudnia gru december dec",
)
MONTH_WORDS = {word: index + 1 for index, names in enumerate(_MONTH_NAMES) for word in names.split()}
_TIME = re.compile(r"(?:,| r\.)?(?: godz\.?)?[ t]+(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,]\d+)?)?(?:\s?([ap])m)?$")
_ZONED = re.compile(r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d[\d:.]* ?(?:Z|[+-]\d\d:?\d\d)")


def _date_parts(text: str) -> list[str]:
    if len(text) > _LONGEST:
        return []
    plain = _TIME.sub("", _SPACES.sub(" ", fold(text)).strip())
    plain = re.sub(r"(?<=\d)(?:st|nd|rd|th)\b|(?<=\d) ?(?:r\.?|roku?)$", "", plain)
    parts = [part for part in re.split(r"[ .,/–-]+", plain) if part]
    return parts if all(part.isascii() and part.isalnum() for part in parts) else []


def _month_number(part: str) -> int:
    return MONTH_WORDS.get(part) or int(part)


def _in_range(day: date) -> date:
    if not FIRST_YEAR <= day.year <= LAST_YEAR:
        raise Invalid(Msg("The year {year} cannot be right. Check the date.", year=str(day.year)))
    return day


def parse_date(value: object) -> date:
    """`25.02.2025`, `5.2.2025 r.`, `2025-02-25` or `25 lutego 2025`. A zoned time gives its day in Warsaw."""
    if type(value) is date:
        return _in_range(value)
    if isinstance(value, str) and len(value) <= _LONGEST:
        return _date_from_text(value)
    if isinstance(value, datetime):
        _in_range(value)
        return (value.astimezone(warsaw()) if value.tzinfo else value).date()
    raise _not_a_date(value)


def _not_a_date(value: object) -> Invalid:
    return Invalid(Msg("“{text}” is not a date. Write it like 25.02.2025 or 2025-02-25.", text=excerpt(value)))


@lru_cache(maxsize=8192)
def _date_from_text(text: str) -> date:
    try:
        if _ZONED.fullmatch(text.strip()):
            return parse_date(datetime.fromisoformat(text.strip()))
        parts = _date_parts(text)
        if len(parts) == 1 and len(parts[0]) == 8:
            parts = [parts[0][:4], parts[0][4:6], parts[0][6:]]
        first, second, third = parts
        if len(first) == 4 and first.isdigit():
            year, month, day = first, second, third
        else:
            day, month, year = (second, first, third) if first.isalpha() else (first, second, third)
        if len(year) != 4:
            raise ValueError(year)
        found = date(int(year), _month_number(month), int(day))
    except ValueError:
        raise _not_a_date(text) from None
    return _in_range(found)


def parse_time(value: object, *, utc: bool = False) -> datetime:
    """A date with any time of day, on Warsaw's clock. `utc` is for times that name no zone."""
    if isinstance(value, str) and _ZONED.fullmatch(value.strip()):
        parse_date(value)
        value = datetime.fromisoformat(value.strip())
    if not isinstance(value, datetime):
        value = datetime.combine(parse_date(value), time_in(value) if isinstance(value, str) else time())
    if utc or value.tzinfo:
        value = value.replace(tzinfo=value.tzinfo or UTC).astimezone(warsaw()).replace(tzinfo=None)
    _in_range(value)
    return value


def time_in(text: str) -> time:
    """The time of day that ends a text, or midnight. 24:00 is the day's last moment."""
    if not (found := _TIME.search(f" {text[-_LONGEST:].lower().strip()}")):
        return time()
    hour, minute, second = (int(part or 0) for part in found.groups()[:3])
    hour = hour % 12 + 12 * (found[4] == "p") if found[4] else hour
    return time(hour, minute, second) if hour < 24 and max(minute, second) < 60 else time.max


def parse_month(value: object) -> Month:
    """`2026-01`, `01.2026`, `styczeń 2026`, Excel's `sty-26`, or any day of the month."""
    if isinstance(value, Month):
        return value
    parts = _date_parts(value) if isinstance(value, str) else []
    try:
        if len(parts) != 2:
            return Month.of(parse_date(value))
        month, year = parts[::-1] if len(parts[0]) == 4 and parts[0].isdigit() else parts
        if len(year) == 2 and month.isalpha():
            year = "20" + year
        return Month.of(_in_range(date(int(year), _month_number(month), 1)))
    except (ValueError, OverflowError):
        text = Msg("“{text}” is not a month. Write it like 2026-01 or 01.2026.", text=excerpt(value))
        raise Invalid(text) from None


_YES = {"true", "yes", "y", "1", "x", "tak", "t", "prawda"}
_NO = {"false", "no", "n", "0", "-", "nie", "falsz"}


def parse_flag(value: object) -> bool:
    word = fold(excerpt(value).strip())
    if word not in _YES and word not in _NO:
        raise Invalid(Msg("“{text}” is neither yes nor no. Write true or false.", text=excerpt(value)))
    return word in _YES
