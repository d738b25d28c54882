"""The present customer's last period set against the same days a year before, by her bills or by her readings."""

from collections.abc import Sequence
from typing import NamedTuple

from gasdesk.base.days import add_months
from gasdesk.base.problems import Refused
from gasdesk.points.context import PointContext
from gasdesk.points.difference import Difference, PastBill, difference, year_before
from gasdesk.points.history import History
from gasdesk.points.outlook_use import measured_use
from gasdesk.points.projection import Projection, project
from gasdesk.points.use import SHORTEST_PERIOD, comparable_end


class YearOnYear(NamedTuple):
    """The difference from a year before, and whether either side of it rests on estimated rates."""

    difference: Difference
    rates_estimated: bool = False


def year_on_year(context: PointContext, history: History, past: Sequence[PastBill]) -> YearOnYear | None:
    """Compare her last bill with that of a year before, or else go by her readings. None if neither reaches so far."""
    if past:
        earlier_bill = year_before(past[-1], past)
        if earlier_bill and earlier_bill.lines and past[-1].lines:
            estimated = earlier_bill.lines_estimated or past[-1].lines_estimated
            return YearOnYear(difference(past[-1], earlier_bill), estimated)
    try:
        return _from_readings(context, history)
    except Refused:
        return None


def _from_readings(context: PointContext, history: History) -> YearOnYear | None:
    """Compare the last measured period with the same days a year before, each at its own rates."""
    if history.usage is None:
        return None
    latest_first = [context.point.day_opened(read_on) for read_on in reversed(history.usage.known())]
    start = comparable_end(latest_first, SHORTEST_PERIOD)
    if start is None:
        return None
    end = latest_first[0]
    year_ago_end = add_months(end, -12)
    if year_ago_end > start + SHORTEST_PERIOD:
        return None  # The period is so long that it would be compared with much of itself.

    use_now = measured_use(context, history, start, end)
    use_before = measured_use(context, history, add_months(start, -12), year_ago_end)
    if use_now is None or use_before is None:
        return None
    cost_now = project(context, use_now, estimate=True)
    cost_before = project(context, use_before, estimate=True)
    change = difference(as_bill(cost_now), as_bill(cost_before))
    return YearOnYear(change, rates_estimated=bool(cost_now.margin or cost_before.margin))


def as_bill(cost: Projection) -> PastBill:
    """Let the cost of some measured days stand in for their bill."""
    return PastBill(cost.start, cost.end, cost.lines, cost.gross, cost.m3, worked_out=True)
