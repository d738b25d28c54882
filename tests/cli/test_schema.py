import json
import tomllib

import pytest
from jsonschema import Draft202012Validator

import gasdesk
from gasdesk.base import jsontext
from tests.support import DATA, NIDA, ROOT, refused


def mistakes(kind, data):
    schema = gasdesk.schema(kind)
    Draft202012Validator.check_schema(schema)
    return ["/".join(map(str, error.absolute_path)) for error in Draft202012Validator(schema).iter_errors(data)]


def as_json(path):
    return json.loads(json.dumps(tomllib.loads(path.read_text("utf-8")), default=str))


@pytest.mark.parametrize("kind", ["request", "tariff"])
def test_the_command_prints_the_librarys_schema(kind, run):
    assert run("schema", kind, "--json").json == json.loads(run("schema", kind).out) == gasdesk.schema(kind)


def test_every_shipped_and_stored_tariff_fits():
    paths = [*(ROOT / "tariffs").glob("*-*.toml"), *(DATA / "formats").glob("tariff-*.toml")]
    assert len(paths) > 10 and [path.name for path in paths if mistakes("tariff", as_json(path))] == []


def test_a_saved_calculation_and_nulls_fit():
    saved = json.loads((DATA / "formats" / "calculation-1.json").read_text("utf-8"))
    assert mistakes("request", saved | {"excise": None, "on": "2026-01-01"}) == []


@pytest.mark.parametrize(
    ("change", "place"),
    [({"exise": True}, ""), ({"gas": "H"}, "gas"), ({"dial_digits": 12}, "dial_digits"), ({"paid": -1}, "paid")],
)
def test_what_gasdesk_refuses_the_schema_marks(change, place):
    assert mistakes("request", NIDA | change) == [place] and list(refused(gasdesk.bill, NIDA | change)) == list(change)


def test_a_fields_name_in_the_code_is_not_a_key():
    change = {"group_changes": [{"start": "2026-04-01", "group": "WS"}]}
    assert set(refused(gasdesk.bill, NIDA | change)) == {"group_changes[0].from", "group_changes[0].start"}
    assert mistakes("request", jsontext.plain(NIDA | change))
