"""Records validated by pydantic, and its errors turned into plain, translated problems.

pydantic may reword an error's `msg` and `ctx` in any version. So the words come from the error's type and from the
field's own annotation.
"""

from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from functools import cache
from typing import Annotated, Self, TypeVar, get_args, get_type_hints

from pydantic import BaseModel, ConfigDict, TypeAdapter, ValidationError

from gasdesk.base.field_types import Between, OneOf, Read
from gasdesk.base.jsontext import JsonObject
from gasdesk.base.problems import NEEDED, NOT_A_RECORD, Invalid, Problem, Refused, excerpt, with_nearest
from gasdesk.base.words import Msg, Text

Location = Sequence[int | str]


class Record(BaseModel):
    """Code may give a field by its name; what comes from outside goes through `validated`, and must use its key."""

    model_config = ConfigDict(frozen=True, extra="forbid", validate_by_name=True, defer_build=True)

    def but(self, **changes: object) -> Self:
        return self.trusted(vars(self) | changes, self.__pydantic_fields_set__ | changes.keys())

    @classmethod
    def trusted(cls, fields: dict[str, object], fields_set: set[str] | None = None) -> Self:
        """Make a record of values that were checked before, given for all its fields, as unpickling would."""
        record = cls.__new__(cls)
        state = {"__dict__": fields, "__pydantic_fields_set__": set(fields) if fields_set is None else fields_set}
        record.__setstate__(state | {"__pydantic_extra__": None, "__pydantic_private__": None})
        return record


R = TypeVar("R", bound=Record)


def validated(model: type[R], data: object) -> R:
    try:
        return model.model_validate(data, by_name=False)
    except ValidationError as error:
        raise Refused(*_problems(model, error)) from None


def salvaged(model: type[R], data: JsonObject) -> R:
    """Make a record of optional keys from those of the data that can be read. The others count as not given."""
    try:
        return validated(model, data)
    except Refused as refused:
        unread = {problem.key for problem in refused.problems}
        return validated(model, {key: value for key, value in data.items() if key in keys_of(model).keys() - unread})


@cache
def _adapter(limits: Between) -> "TypeAdapter[Decimal]":
    return TypeAdapter(Annotated[Decimal, limits])


def within(limits: Between, value: object) -> Decimal:
    """One number outside any record."""
    try:
        return _adapter(limits).validate_python(value)
    except ValidationError as error:
        raise Invalid(_problems(limits, error)[0].text) from None


@cache
def keys_of(model: type[Record]) -> dict[str, str]:
    """Each field's name, by its key in a file."""
    return {str(field.validation_alias or name): name for name, field in model.model_fields.items()}


@cache
def _defaults(model: type[Record]) -> list[tuple[str, str, object]]:
    return [(key, name, model.model_fields[name].default) for key, name in keys_of(model).items()]


def given(record: Record) -> JsonObject:
    """The keys that differ from their defaults, as the record reads them."""
    data: JsonObject = {}
    values = vars(record)
    for key, name, default in _defaults(type(record)):
        value = values[name]
        if value is not default and value != default:
            if type(value) is tuple:
                value = [given(item) if isinstance(item, Record) else item for item in value]
            data[key] = given(value) if isinstance(value, Record) else value
    return data


def place(path: Iterable[int | str]) -> str:
    """`readings[1].m3`. Lists count from 0, as in JSON."""
    return "".join(f"[{part}]" if isinstance(part, int) else f".{excerpt(part)}" for part in path).lstrip(".")


def _problems(root: object, error: ValidationError) -> list[Problem]:
    return [
        Problem(place(e["loc"]), _text(root, e["type"], e["loc"], e["input"]), missing=e["type"] == "missing")
        for e in error.errors()
    ]


def _text(root: object, kind: str, path: Location, value: object) -> Text:
    if kind == "missing":
        return NEEDED
    if kind == "extra_forbidden":
        key, model = excerpt(path[-1]), _record_in(_declared(root, path[:-1]))
        return with_nearest(Msg("“{key}” is not a known key.", key=key), key, keys_of(model or Record), cutoff=0)
    if kind == "tuple_type":
        return Msg("This must be a list.")
    if kind in ("model_type", "dict_type", "invalid_key"):
        return NOT_A_RECORD
    for rule in reversed(_declared(root, path)):
        if isinstance(rule, Between) and kind in ("greater_than_equal", "less_than_equal"):
            return rule.complaint(value)
        if isinstance(rule, Between | OneOf | Read):
            try:
                rule.read(value)
            except Invalid as cause:
                return cause.text
    return Msg("“{text}” cannot be used here.", text=excerpt(value))


def _parts(annotation: object) -> Iterator[object]:
    yield annotation
    for inner in get_args(annotation):
        yield from _parts(inner)


def _record_in(parts: Iterable[object]) -> type[Record] | None:
    return next((part for part in parts if isinstance(part, type) and Record in getattr(part, "__mro__", ())), None)


@cache
def _annotations(model: type[Record]) -> dict[str, object]:
    hints = get_type_hints(model, include_extras=True)
    return {key: hints[name] for key, name in keys_of(model).items()}


def _declared(root: object, path: Location) -> list[object]:
    """The types and rules in the annotation of the field at that place."""
    parts = [root]
    for step in path:
        if isinstance(step, str) and (model := _record_in(parts)) and step in keys_of(model):
            parts = list(_parts(_annotations(model)[step]))
    return parts
