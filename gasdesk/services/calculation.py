"""A calculation: the one flat JSON that every command takes and the window saves. docs/command-line.md lists it."""

from collections.abc import Mapping
from pathlib import Path

from gasdesk.base import jsontext
from gasdesk.base.files import read_text
from gasdesk.base.problems import NOT_A_RECORD, Problem, Refused
from gasdesk.base.validation import validated
from gasdesk.comparison.request import ComparisonRequest
from gasdesk.invoices.request import CheckRequest


class Calculation(CheckRequest, ComparisonRequest):
    """Each command uses the keys that it needs, and accepts the others."""


def read_request(path: Path) -> object:
    return jsontext.loads(read_text(path), "request")


def parse_request(data: object) -> Calculation:
    """A key whose value is null counts as not given."""
    if not isinstance(data, (dict, Mapping)):  # dict first: it is far quicker to test
        raise Refused(Problem("request", NOT_A_RECORD))
    return validated(Calculation, {key: value for key, value in data.items() if value is not None})


def salvage(data: object) -> tuple[Calculation, list[Problem]]:
    """The request without the keys that cannot be read, and what is wrong with those."""
    try:
        return parse_request(data), []
    except Refused as refused:
        bad = {problem.key for problem in refused.problems}
        given = data.items() if isinstance(data, Mapping) else ()
        rest = {key: value for key, value in given if key in Calculation.model_fields and key not in bad}
        return parse_request(rest), list(refused.problems)
