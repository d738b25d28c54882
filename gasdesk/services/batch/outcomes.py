"""Many bills: from a table, or from the stored delivery points. A refused row does not stop the rest."""

from collections.abc import Callable, Iterable, Iterator
from datetime import date
from functools import cache
from typing import NamedTuple

from gasdesk.base.jsontext import JsonMapping
from gasdesk.base.problems import DAYS_REVERSED, Problem, Refused, refusal
from gasdesk.base.words import Joined, Msg, Text
from gasdesk.billing.bill import Bill
from gasdesk.billing.engine import calculate
from gasdesk.readers.tables.reader import Table
from gasdesk.services.bills import draft_from
from gasdesk.services.ledger import Ledger
from gasdesk.services.row_requests import column_of, request_of
from gasdesk.services.workspace import Workspace


class Outcome(NamedTuple):
    row: int
    point: str
    bill: Bill | None
    error: Text = ""
    request: JsonMapping | None = None
    """Of a refused row, so that it can be opened and mended."""
    key: int | None = None
    """Of a stored point."""

    @property
    def refusal(self) -> str:
        return f"{Msg('Row {row}:', row=str(self.row))} {self.error}"


def from_table(workspace: Workspace, table: Table, wanted: Callable[[int], bool] | None = None) -> Iterator[Outcome]:
    catalog, values = workspace.catalog, cache(workspace.values)
    said = table.options.defaults
    for row, cells, problems in table.records(wanted):
        point, data = cells.get("point", ""), request_of(said | cells if said else cells)
        if not problems:
            draft = draft_from(data, catalog, values)
            if not draft.problems:
                yield Outcome(row, point, draft.bill)
                continue
            problems = [Problem(column_of(problem), problem.text) for problem in draft.problems]
        yield Outcome(row, point, None, Joined(*map(table.describe, problems)), data)


def from_points(workspace: Workspace, start: date, end: date) -> Iterator[Outcome]:
    """Each point from its last reading by `start`, or its first after, to its last by `end`. Days that a saved bill
    covers are left out, unless that is all of them."""
    if end <= start:
        raise refusal("to", DAYS_REVERSED)
    ledger, values = Ledger(workspace), cache(workspace.values)
    for row, (key, name, _) in enumerate(ledger.points.search(), 1):
        try:
            point = ledger.points.get(key)
            days = [day for day in (point.usage.known() if point.usage else ()) if day <= end]
            closings = [point.read_on(entry.end) for entry in ledger.bills.of_point(key)]
            billed_to = [day for day in closings if days and day < days[-1]]
            first = max([*(day for day in days if day <= start), *days[:1], *billed_to], default=None)
            if first is None or days[-1] <= max(first, start):
                raise refusal("", Msg("There is no new reading between {start} and {end}.", start=start, end=end))
            bill = calculate(ledger.request(point, first, days[-1]), workspace.catalog, values)
            yield Outcome(row, name, bill, key=key)
        except Refused as refused:
            yield Outcome(row, name, None, Joined(*(problem.text for problem in refused.problems)), key=key)


def save_all(workspace: Workspace, outcomes: Iterable[Outcome]) -> int:
    """Freeze the stored points' bills in their accounts, all or none."""
    ledger, count = Ledger(workspace), 0
    with workspace.database.transaction():
        for outcome in outcomes:
            if outcome.bill and outcome.key:
                try:
                    ledger.save_bill(outcome.key, outcome.bill)
                except Refused as refused:
                    raise refusal("point", f"{outcome.point}: {refused.text}") from None
                count += 1
    return count
