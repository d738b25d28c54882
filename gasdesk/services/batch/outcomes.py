"""Many bills: from a table, or from the stored delivery points. A refused row does not stop the rest."""

from collections.abc import Callable, Iterator
from datetime import date
from functools import partial
from typing import NamedTuple

from gasdesk.accounts.account import Account, Days, not_billed
from gasdesk.accounts.documents import SavedDocument
from gasdesk.accounts.marks import stale_bills, stale_text
from gasdesk.base.days import DAY
from gasdesk.base.jsontext import JsonMapping, JsonObject
from gasdesk.base.problems import DAYS_REVERSED, Problem, Refused, refusal
from gasdesk.base.words import Joined, Msg, Text, fold
from gasdesk.billing.bill import Bill
from gasdesk.billing.conversion import CalorificValues
from gasdesk.billing.engine import calculate
from gasdesk.billing.metering import shifts
from gasdesk.billing.notices import doubts
from gasdesk.billing.request import DATE_MEANINGS
from gasdesk.catalog.law import Law
from gasdesk.catalog.model import Catalog
from gasdesk.points.point import Point
from gasdesk.points.usual_use import doubts_of_use, usual_use
from gasdesk.readers.tables.measures import Gross
from gasdesk.readers.tables.reader import Table
from gasdesk.report.bill import bill_document
from gasdesk.report.document import Document
from gasdesk.services.accounts.books import with_marks
from gasdesk.services.accounts.ledger import Ledger
from gasdesk.services.bills import draft_from
from gasdesk.services.row_requests import column_of, net_of_vat, request_of
from gasdesk.services.workspace import Workspace


class Saved(NamedTuple):
    """A bill that is given as it was saved, and not worked out again."""

    bill: SavedDocument
    label: str
    days: tuple[date, date]
    """The dates of its readings."""
    printouts: Callable[[], list[Document]]


class Outcome(NamedTuple):
    row: int
    point: str
    bill: Bill | None
    error: Text = ""
    request: JsonMapping | None = None
    """Of a table's row, so that it can be opened and mended."""
    doubts: tuple[Text, ...] = ()
    saved: Saved | None = None

    @property
    def remark(self) -> str:
        """Why it is refused or doubtful, if it is."""
        return (
            f"{Msg('Row {row}:', row=str(self.row))} {Joined(self.error, *self.doubts)}"
            if self.error or self.doubts
            else ""
        )

    def documents(self) -> list[Document]:
        return self.saved.printouts() if self.saved else [bill_document(self.bill)] if self.bill else []


def _net(table: Table, cells: JsonObject, law: Law) -> JsonObject:
    """A gross rate without its days is left out, as the row is refused for those."""
    if Gross not in map(type, cells.values()):
        return cells
    if "from" not in cells or "to" not in cells:
        return _without_gross(cells)
    meaning = fold(str(cells.get("dates_are", "")))
    opening, closing = shifts(meaning if meaning in DATE_MEANINGS else "readings")
    return net_of_vat(table, cells, law, cells["from"] + opening, cells["to"] + closing)


def _without_gross(cells: JsonObject) -> JsonObject:
    return {key: value for key, value in cells.items() if not isinstance(value, Gross)}


def from_table(
    catalog: Catalog, values: CalorificValues, table: Table, wanted: Callable[[int], bool] | None = None
) -> Iterator[Outcome]:
    """`wanted` picks rows by their numbers. The table's remarks are still of them all."""
    said = table.options.defaults
    for row, cells, problems in table.records(wanted):
        try:
            cells = _net(table, said | cells if said else cells, catalog.law)
        except Refused as refused:
            cells, problems = _without_gross(cells), [*problems, *refused.problems]
        if wanted and not wanted(row):
            continue
        point, data = cells.get("point", ""), request_of(cells)
        if not problems:
            draft = draft_from(data, catalog, values)
            if draft.bill and not draft.problems:
                yield Outcome(row, point, draft.bill, "", data, tuple([notice.text for notice in doubts(draft.bill)]))
                continue
            problems = [Problem(column_of(problem), problem.text) for problem in draft.problems]
        yield Outcome(row, point, None, Joined(*map(table.describe, problems)), data)


def _reading_by(point: Point, day: date) -> date | None:
    """The last by that day. At a month's edge, the one that opens the new month, so that months adjoin."""
    first = day + DAY if (day + DAY).day == 1 else day
    if first.day == 1 and point.meters.is_read(point.read_on(first)):
        return point.read_on(first)
    return max((read for read in point.meters.read_days if read <= day), default=None)


def _closing_reading(point: Point, start: date, end: date) -> date | None:
    ended = point.details.ended
    if ended and start < ended <= end:
        return ended
    return _reading_by(point, min(end, ended or end))


def _first_unbilled_day(account: Account) -> date | None:
    """The first after the last saved bill."""
    return next((days.start for days in account.unbilled if days not in account.gaps), None)


def _opening_reading(account: Account, start: date) -> date:
    point, first_day = account.point, _first_unbilled_day(account)
    if first_day is None:
        return date.max
    if account.standing or point.details.billed_to:
        return point.read_on(first_day)
    return max(point.read_on(first_day), _reading_by(point, start) or date.min)


def _doubts(account: Account, bill: Bill) -> list[Text]:
    unbilled, first_day = account.gaps, _first_unbilled_day(account)
    if first_day and first_day < bill.usage.start:
        unbilled.append(Days(first_day, bill.usage.start))
    of_use = doubts_of_use([bill], usual_use(account.context, [bill]))
    return [*map(not_billed, unbilled), *(doubt.text for doubt in of_use)]


def _of_account(ledger: Ledger, account: Account, row: int, start: date, end: date) -> Iterator[Outcome]:
    point, name, context = account.point, account.point.details.name, account.context
    opening, closing = _opening_reading(account, start), _closing_reading(point, start, end)
    stale = tuple(stale_text(account, bill) for bill in stale_bills(account))
    if closing and max(opening, start) < closing:
        bill = calculate(ledger.request(account, opening, closing), context.catalog, context.values)
        yield Outcome(row, name, bill, doubts=(*stale, *_doubts(account, bill)))
        return
    saved_bills = [saved for saved in account.standing if start < point.read_on(saved.end) <= (closing or end)]
    if not saved_bills:
        raise refusal("", Msg("There is no new reading between {start} and {end}.", start=start, end=end))
    for saved in saved_bills:
        read_days = point.read_on(saved.start), point.read_on(saved.end)
        printouts = partial(ledger.printouts, account, saved.bill_number)
        yield Outcome(
            row, name, None, doubts=stale, saved=Saved(saved, account.label(saved.bill_number), read_days, printouts)
        )


def from_points(workspace: Workspace, start: date, end: date) -> Iterator[Outcome]:
    """Each point from the end of its last saved bill, or else from its last reading by `start`, to its last by `end`.

    Where all of that is billed, the saved bills are given.
    """
    if end <= start:
        raise refusal("to", DAYS_REVERSED)
    ledger = Ledger(with_marks(workspace), in_bulk=True)
    for row, (key, name, _) in enumerate(ledger.points.listed(homes=False), 1):
        try:
            yield from _of_account(ledger, ledger.account(key), row, start, end)
        except Refused as refused:
            yield Outcome(row, name, None, Joined(*(problem.text for problem in refused.problems)))
