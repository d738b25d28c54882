"""Keeping the rates that gasdesk lacked, as the user's invoice gives them."""

from collections.abc import Mapping, Sequence

from gasdesk.base.parsing import parse_number
from gasdesk.base.problems import NEEDED, Invalid, Problem, Refused
from gasdesk.base.validation import within
from gasdesk.billing.pricing import Gap
from gasdesk.catalog.rates import Rate
from gasdesk.catalog.schema import LIMITS
from gasdesk.catalog.units import variable_rate
from gasdesk.services.workspace import Workspace


def remember_rates(workspace: Workspace, gaps: Sequence[Gap], typed: Mapping[str, object]) -> None:
    """Fill an operator's gaps with the figures of an invoice. `unit` is that of the variable rate."""
    rates, problems = [], []
    for gap in gaps:
        try:
            if gap.component not in typed:
                raise Invalid(NEEDED)
            value = parse_number(typed[gap.component])
            if gap.component == "variable":
                value = variable_rate(value, str(typed["unit"]))
            value = within(LIMITS[gap.component], value)
            rates.append(Rate(gap.component, value, start=gap.start, groups=gap.group or "*", area=gap.area))
        except Invalid as error:
            problems.append(Problem(gap.component, error.text))
    if problems or gaps[0].operator is None:
        raise Refused(*problems)
    workspace.own.remember(gaps[0].operator, rates)
