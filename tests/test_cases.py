"""Requests with their right answers, through the command line."""

import json

import pytest

from tests.support import DATA

CASES = [case for path in sorted((DATA / "cases").glob("*.json")) for case in json.loads(path.read_text("utf-8"))]


@pytest.mark.parametrize("lang", ["en", "pl"])
@pytest.mark.parametrize("case", CASES, ids=[case["name"] for case in CASES])
def test_case(case, lang, run):
    for month, value in case.get("calorific", {}).items():
        assert run("calorific", "set", case["request"]["calorific_area"], month, value).status == 0
    done = run(case["command"], "-", "--json", "--lang", lang, stdin=case["request"])
    if "refused" in case:
        assert done.status == 2
        assert any(error["field"].startswith(tuple(case["refused"])) for error in done.json["errors"])
        return
    assert done.status == 0
    lines = {}
    for line in done.json.get("lines", []):
        lines.setdefault(line["kind"], []).append(line["net"])
        assert line["explanation"] and line["source"]
    offers = [[offer["seller"], offer["group"], offer["gross"]] for offer in done.json.get("offers", [])]
    got = done.json | {"lines": lines, "offers": offers}
    assert {key: got[key] for key in case["expect"]} == case["expect"]
