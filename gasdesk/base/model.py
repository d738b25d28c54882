"""Frozen records that pydantic validates from their annotations.

They use pydantic's validator, pydantic-core, without `BaseModel`: importing that and building its schemas
is a quarter of the window's launch, and these records need nothing else from it.
"""

from functools import partial
from inspect import get_annotations
from types import UnionType
from typing import Annotated, Any, ClassVar, NamedTuple, Self, Union, dataclass_transform, get_args, get_origin

from pydantic_core import SchemaValidator, core_schema

REQUIRED: Any = object()


class Field(NamedTuple):
    key: str
    """Its name in a file."""
    annotation: Any
    default: Any


def named(key: str, *, default: Any = REQUIRED) -> Any:
    """For a key that cannot be an attribute's name, such as `from`."""
    return Field(key, None, default)


@dataclass_transform(kw_only_default=True, frozen_default=True, field_specifiers=(named,))
class Model:
    """A field is `Annotated[type, parser]`, a Model, or a tuple, dict or optional of those.

    Calling the class checks nothing; `validation.validated` is for what comes from outside.
    """

    fields: ClassVar[dict[str, Field]] = {}

    def __init_subclass__(cls) -> None:
        cls.fields = {name: field for base in cls.__bases__ for name, field in getattr(base, "fields", {}).items()}
        for name, annotation in get_annotations(cls).items():
            value = cls.__dict__.get(name, REQUIRED)
            field = value if isinstance(value, Field) else Field(name, None, value)
            cls.fields[name] = field._replace(annotation=annotation)
            setattr(cls, name, field.default)  # an instance holds only what it was given

    def __init__(self, **values: object) -> None:
        self.__dict__.update(values)

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"{type(self).__name__} is frozen")

    def but(self, **changes: object) -> Self:
        return type(self)(**self.__dict__ | changes)

    def as_dict(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self.fields}

    def __eq__(self, other: object) -> bool:
        return self is other or (isinstance(other, type(self)) and self.as_dict() == other.as_dict())

    def __hash__(self) -> int:
        return hash(tuple(self.as_dict().values()))

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.__dict__})"


def _made(model: type[Model], values: dict[str, object]) -> Model:
    record = object.__new__(model)
    object.__setattr__(record, "__dict__", values)
    return record


def _schema(annotation: Any) -> core_schema.CoreSchema:
    origin, parts = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        return core_schema.no_info_plain_validator_function(parts[1])
    if origin in (Union, UnionType):
        return core_schema.nullable_schema(_schema(parts[0]))
    if origin is tuple:
        return core_schema.tuple_schema([_schema(parts[0])], variadic_item_index=0)
    if origin is dict:
        return core_schema.dict_schema(*map(_schema, parts))
    fields = {
        name: core_schema.typed_dict_field(_schema(kind), required=default is REQUIRED, validation_alias=key)
        for name, (key, kind, default) in annotation.fields.items()
    }
    keys = core_schema.typed_dict_schema(fields, extra_behavior="forbid")
    return core_schema.no_info_after_validator_function(partial(_made, annotation), keys)


_validators: dict[type[Model], SchemaValidator] = {}


def validator(model: type[Model]) -> SchemaValidator:
    if model not in _validators:
        _validators[model] = SchemaValidator(_schema(model))
    return _validators[model]
