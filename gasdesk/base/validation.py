"""Types of fields, and pydantic's errors turned into plain, translated problems."""

from collections.abc import Callable, Iterable, Iterator
from datetime import date
from decimal import Decimal
from typing import Annotated, Any, TypeVar, get_args

from pydantic_core import ErrorDetails, ValidationError

from gasdesk.base import rounding
from gasdesk.base.model import Model, validator
from gasdesk.base.parsing import ambiguity, is_ambiguous, parse_date, parse_flag, parse_number
from gasdesk.base.problems import NEEDED, NOT_A_RECORD, NOT_AMONG, Invalid, Problem, Refused, excerpt, with_nearest
from gasdesk.base.words import Msg, Text, fold

M = TypeVar("M", bound=Model)


def bounded(low: int | str, high: int | str, unit: str = "") -> Callable[[object], Decimal]:
    """A parser of numbers from `low` to `high`."""
    least, most = Decimal(low), Decimal(high)

    def parse(value: object) -> Decimal:
        found = parse_number(value)
        if least <= found <= most:
            return found
        if found < 0 <= least:
            raise Invalid(Msg("{value} is negative. Write it without the minus.", value=found))
        text = Msg("{value} cannot be right: it must be from {low} to {high}{unit}.")
        raise Invalid(text(value=found, low=least, high=most, unit=f" {unit}".rstrip()))

    return parse


def whole_amount(low: int, high: int, unit: str) -> Callable[[object], Decimal]:
    """For amounts that nobody gives to three decimals, where `1.200` is most likely a slip for 1200."""
    inner = bounded(low, high, unit)

    def parse(value: object) -> Decimal:
        if isinstance(value, str) and not value.isdigit() and is_ambiguous(value):
            raise Invalid(ambiguity(value))
        return rounding.whole(inner(value))

    return parse


def count(low: int, high: int) -> Callable[[object], int]:
    inner = bounded(low, high)

    def parse(value: object) -> int:
        found = inner(value)
        if found != int(found):
            raise Invalid(Msg("{value} must be a whole number.", value=found))
        return int(found)

    return parse


def amount(low: int, high: int) -> Callable[[object], Decimal]:
    """Money, in whole grosze."""
    inner = bounded(low, high, "zł")

    def parse(value: object) -> Decimal:
        found = inner(value)
        if found != rounding.grosz(found):
            raise Invalid(Msg("{value} has more than two decimals. Write złoty and grosze, like 1200,50.", value=found))
        return rounding.grosz(found)

    return parse


def one_of(*choices: str) -> Callable[[object], str]:
    known = {fold(choice): choice for choice in choices}

    def parse(value: object) -> str:
        if isinstance(value, str) and (found := known.get(fold(value.strip()))):
            return found
        raise Invalid(NOT_AMONG(text=excerpt(value), known=list(choices)))

    return parse


LONGEST_NAME = 300


def parse_name(value: object) -> str:
    """A short text on one line."""
    if isinstance(value, str):
        text = value
    elif type(value) in (int, Decimal):
        text = excerpt(value)
    else:
        raise Invalid(Msg("This must be a text."))
    if len(text) > LONGEST_NAME:
        raise Invalid(Msg("This text is too long. Keep it to {most} characters.", most=LONGEST_NAME))
    if not text.isprintable():
        text = " ".join("".join(letter if letter.isprintable() else " " for letter in text).split())
    return text.strip()


Day = Annotated[date, parse_date]
Flag = Annotated[bool, parse_flag]
Name = Annotated[str, parse_name]
Number = Annotated[Decimal, parse_number]
Money = Annotated[Decimal, amount(0, 10**9)]
SignedMoney = Annotated[Decimal, amount(-(10**9), 10**9)]


def validated(model: type[M], data: object) -> M:
    try:
        found: M = validator(model).validate_python(data)
    except ValidationError as error:
        details = error.errors(include_url=False)
        raise Refused(*(_problem(model, detail) for detail in details)) from None
    return found


def given(model: Model) -> dict[str, Any]:
    """The keys that differ from their defaults, as the model reads them."""
    data: dict[str, Any] = {}
    for name, field in model.fields.items():
        value = getattr(model, name)
        if value != field.default:
            if type(value) is tuple:
                value = [given(item) if isinstance(item, Model) else item for item in value]
            data[field.key] = given(value) if isinstance(value, Model) else value
    return data


def place(path: Iterable[int | str]) -> str:
    """`readings[1].m3`. Lists count from 0, as in JSON."""
    return "".join(f"[{part}]" if isinstance(part, int) else f".{excerpt(part)}" for part in path).lstrip(".")


def _problem(model: type[Model], detail: ErrorDetails) -> Problem:
    kind, path = detail["type"], detail["loc"]
    cause = detail.get("ctx", {}).get("error")
    text: Text
    if isinstance(cause, Invalid):
        text = cause.text
    elif kind == "missing":
        text = NEEDED
    elif kind == "extra_forbidden":
        key = excerpt(path[-1])
        text = with_nearest(Msg("“{key}” is not a known key.", key=key), key, _keys_at(model, path[:-1]), cutoff=0)
    elif kind in ("tuple_type", "list_type"):
        text = Msg("This must be a list.")
    elif kind in ("dict_type", "invalid_key"):
        text = NOT_A_RECORD
    else:
        text = Msg("“{text}” cannot be used here.", text=excerpt(detail["input"]))
    return Problem(place(path), text, missing=kind == "missing")


def _models_in(annotation: Any) -> Iterator[type[Model]]:
    if isinstance(annotation, type) and issubclass(annotation, Model):
        yield annotation
    for inner in get_args(annotation):
        yield from _models_in(inner)


def _keys_at(model: type[Model], path: tuple[int | str, ...]) -> list[str]:
    fields = {field.key: field for field in model.fields.values()}
    for index, part in enumerate(path):
        if isinstance(part, str) and part in fields and (inner := next(_models_in(fields[part].annotation), None)):
            return _keys_at(inner, path[index + 1 :])
    return list(fields)
