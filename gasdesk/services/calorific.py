"""Entering a calorific value."""

from decimal import Decimal

from gasdesk.base.field_types import parse_name
from gasdesk.base.parsing import parse_month, parse_number
from gasdesk.base.problems import NEEDED, Invalid, Problem, Refused
from gasdesk.billing.conversion import from_mj, plausible
from gasdesk.services.workspace import Workspace
from gasdesk.store.calorific import CalorificValue, area_key


def calorific_value(
    workspace: Workspace, area: object, month: object, value: object, *, in_mj: bool = False
) -> CalorificValue:
    def kwh_m3(typed: object) -> Decimal:
        found = parse_number(typed)
        return plausible(from_mj(found) if in_mj else found, workspace.catalog.law)

    found, problems = [], []
    for field, parse, typed in (
        ("area", parse_name, area),
        ("month", parse_month, month),
        ("kwh_m3", kwh_m3, value),
    ):
        try:
            if typed is None or not str(typed).strip():
                problems.append(Problem(field, NEEDED, missing=True))
            else:
                found.append(parse(typed))
        except Invalid as error:
            problems.append(Problem(field, error.text))
    if problems:
        raise Refused(*problems)
    return CalorificValue._make([area_key(str(found[0])), *found[1:]])
