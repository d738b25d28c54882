"""JSON Schemas of the files that people write, for editors to complete and check them."""

from pydantic.json_schema import GenerateJsonSchema

from gasdesk.base.field_types import OneOf
from gasdesk.base.jsontext import JsonObject
from gasdesk.base.problems import parsed
from gasdesk.base.validation import Record
from gasdesk.catalog.schema import TariffFile
from gasdesk.services.calculation import Calculation

MODELS: dict[str, type[Record]] = {"request": Calculation, "tariff": TariffFile}


def json_schema(kind: str) -> JsonObject:
    """It describes the plain way to write each value. gasdesk also reads looser ones, such as `25.02.2025`."""
    schema = MODELS[parsed("kind", OneOf(*MODELS).read, kind)].model_json_schema()
    if kind == "request":  # where a null counts as not given
        schema["properties"] = {key: _or_null(field) for key, field in schema["properties"].items()}
    return {"$schema": GenerateJsonSchema.schema_dialect} | schema | {"title": f"gasdesk {kind}"}


def _or_null(field: JsonObject) -> JsonObject:
    return field if {"type": "null"} in field.get("anyOf", ()) else {"anyOf": [field, {"type": "null"}]}
