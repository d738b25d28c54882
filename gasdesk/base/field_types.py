"""The types of fields in what comes from outside. Each first reads a value as people write it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import partial
from typing import Annotated

from annotated_types import GroupedMetadata, Interval
from pydantic import AfterValidator, BeforeValidator, WithJsonSchema

from gasdesk.base import rounding
from gasdesk.base.parsing import ambiguity, is_ambiguous, parse_date, parse_flag, parse_number
from gasdesk.base.problems import NOT_AMONG, Invalid, excerpt
from gasdesk.base.units import split_figure, unit_of
from gasdesk.base.words import Msg, Text, fold


@dataclass(frozen=True)
class Read(GroupedMetadata):
    """A function that reads the value before pydantic checks it, and raises `Invalid` if it cannot."""

    read: Callable[[object], object]

    def __iter__(self) -> Iterator[object]:
        yield BeforeValidator(self.read)


@dataclass(frozen=True)
class Between(GroupedMetadata):
    """pydantic's `ge` and `le`, with the way to read the number and the words for one outside them."""

    low: int | Decimal
    high: int | Decimal
    unit: str = ""
    parse: Callable[[object], Decimal | int] = parse_number
    hint: Msg | None = None
    """A likely cause, around `{cause}`."""

    def __iter__(self) -> Iterator[object]:
        yield Interval(ge=self.low, le=self.high)
        yield BeforeValidator(self.read)

    def read(self, value: object) -> Decimal | int:
        if type(value) is str and self.unit and not value.isdigit():
            typed = split_figure(value.strip())[1]
            ours = unit_of(self.unit) if any(typed) else None
            if ours and (typed.of not in ("", ours.of) or typed.per not in ("", ours.per or typed.per)):
                raise Invalid(Msg("This is in {given}. Give it in {unit}.", given=str(typed), unit=self.unit))
        return self.parse(value)

    def complaint(self, value: object) -> Text:
        found = parse_number(value)
        if found < 0 <= self.low:
            return Msg("{value} is negative. Write it without the minus.", value=found)
        text = Msg("{value} cannot be right: it must be from {low} to {high}{unit}.")
        text = text(value=found, low=self.low, high=self.high, unit=f" {self.unit}".rstrip())
        return self.hint(cause=text) if self.hint else text


def unambiguous(value: object) -> Decimal:
    """For amounts that nobody gives to three decimals, where `1.200` is most likely a slip for 1200."""
    if isinstance(value, str) and not value.isdigit() and is_ambiguous(value):
        raise Invalid(ambiguity(value))
    return parse_number(value)


WHOLE = AfterValidator(rounding.whole)


def _integer(value: object) -> int:
    found = parse_number(value)
    if found != int(found):
        raise Invalid(Msg("{value} must be a whole number.", value=found))
    return int(found)


def count(low: int, high: int) -> Between:
    return Between(low, high, parse=_integer)


def parse_money(value: object) -> Decimal:
    """Read an amount in whole grosze."""
    found = parse_number(value)
    if found != rounding.grosz(found):
        raise Invalid(Msg("{value} has more than two decimals. Write złoty and grosze, like 1200,50.", value=found))
    return rounding.grosz(found)


class OneOf(GroupedMetadata):
    """One of some names, whatever its case and accents."""

    def __init__(self, *names: str) -> None:
        self.names, self._known = list(names), {fold(name): name for name in names}

    def read(self, value: object) -> str:
        if isinstance(value, str) and (found := self._known.get(fold(value.strip()))):
            return found
        raise Invalid(NOT_AMONG(text=excerpt(value), known=self.names))

    def __iter__(self) -> Iterator[object]:
        yield BeforeValidator(self.read)
        yield WithJsonSchema({"type": "string", "enum": self.names})


LONGEST_NAME, LONGEST_PARAGRAPH = 300, 700


def parse_name(value: object, longest: int = LONGEST_NAME) -> str:
    """A short text on one line."""
    if isinstance(value, str):
        text = value
    elif type(value) in (int, Decimal):
        text = excerpt(value)
    else:
        raise Invalid(Msg("This must be a text."))
    if len(text) > longest:
        raise Invalid(Msg("This text is too long. Keep it to {most} characters.", most=longest))
    if not text.isprintable():
        text = " ".join("".join(letter if letter.isprintable() else " " for letter in text).split())
    return text.strip()


Day = Annotated[date, Read(parse_date)]
Flag = Annotated[bool, Read(parse_flag)]
Name = Annotated[str, Read(parse_name)]
Paragraph = Annotated[str, Read(partial(parse_name, longest=LONGEST_PARAGRAPH))]
Number = Annotated[Decimal, Read(parse_number)]
Money = Annotated[Decimal, Between(0, 10**9, "zł", parse_money)]
SignedMoney = Annotated[Decimal, Between(-(10**9), 10**9, "zł", parse_money)]
