"""One point in a month's run: the bills that it has, those that it is due, and what stands in their way."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from gasdesk.accounts import chain
from gasdesk.accounts.account import Account
from gasdesk.accounts.chain import LATEST_READING, UNBILLED, Admitted, Issue
from gasdesk.accounts.entries import Entry
from gasdesk.accounts.staleness import stale_bills, stale_text
from gasdesk.base.days import DAY, Month
from gasdesk.base.problems import Refused
from gasdesk.base.words import Joined, Msg, Text
from gasdesk.billing.engine import calculate
from gasdesk.points.point import Point
from gasdesk.points.requests import cuts, request_for
from gasdesk.points.use import used_since
from gasdesk.points.usual_use import doubts_about, usual_use

EARLIEST_READING = 10 * DAY
"""Before a month's last day."""
FAR_AHEAD = 31 * DAY
STATUS_NAMES = {
    "ready": Msg("ready"),
    "saved": Msg("saved"),
    "suspect": Msg("in doubt"),
    "no_reading": Msg("no reading"),
    "refused": Msg("refused"),
    "ended": Msg("ended"),
}
MARKS = {
    "sale_only": Msg("Without distribution."),
    "estimated_use": Msg("The use is estimated."),
    "forecast_use": Msg("The use is a forecast, not a measurement."),
    "estimated_factor": Msg("The factor is an estimate."),
    "statutory_factor": Msg("The factor is the statutory minimum."),
    "estimated_group": Msg("The group is an estimate."),
    "long_period": Msg("The period is longer than 12 months."),
    "unusual_use": Msg("The use is unusual."),
    "above_tariff": Msg("A rate is above the tariff's maximum."),
}
"""A few words for the notices that a table of bills shows."""


class RunRow(NamedTuple):
    key: int
    point: str
    customer: str
    status: str
    text: Text = ""
    start: date | None = None
    end: date | None = None
    m3: Decimal | None = None
    usual: Decimal | None = None
    gross: Decimal | None = None
    due: Decimal | None = None
    number: int | None = None
    read_on: date | None = None
    """The date of its closing reading, or of the one that it lacks."""
    stale: bool = False

    @property
    def needs_a_person(self) -> bool:
        return self.stale or self.status in ("suspect", "no_reading", "refused")

    @property
    def identity(self) -> tuple[object, ...]:
        """An acceptance holds only for the very figures that were seen."""
        return self.key, self.start, self.end, self.m3, self.gross


Accepted = Callable[[RunRow], bool]


def marks(codes: tuple[str, ...]) -> Text:
    return Joined(*(MARKS[code] for code in dict.fromkeys(codes) if code in MARKS))


def window(month: Month) -> tuple[date, date]:
    """The first and the last date of a reading that closes the month."""
    return month.end - DAY - EARLIEST_READING, month.end - DAY + LATEST_READING


def month_to_bill(today: date) -> Month:
    """The last one whose closing readings should be in, or nearly."""
    return Month.of(today + LATEST_READING).plus(-1)


def used_after_end(point: Point) -> Text:
    ended = point.details.ended
    with suppress(Refused):
        if ended and point.usage and (m3 := used_since(point.usage, ended)):
            return Msg("{m3} m³ has been used since the contract ended, and is billed to nobody.", m3=m3)
    return ""


def _closing(point: Point, month: Month, start: date) -> date | None:
    """The date of the reading nearest the month's end, a real one before an estimate."""
    first, last = window(month)
    readings = point.meters.during(first, last)
    guessed = {reading.date for reading in readings if reading.source == "estimate"}
    days = {r.date for r in readings if point.meters.is_read(r.date) and point.day_opened(r.date) >= start}
    return min(days, key=lambda day: (day in guessed, abs(point.day_opened(day) - month.end), day), default=None)


class _PointRun:
    def __init__(self, account: Account, month: Month, issue: Issue, accepted: Accepted) -> None:
        self.account, self.point, self.month, self.issue, self.accepted = account, account.point, month, issue, accepted

    def row(self, status: str, text: Text, day: date) -> RunRow:
        point = self.point
        return RunRow(point.id, point.details.name, point.tenancy_on(day).who.customer, status, text)

    def saved_row(self, entry: Entry) -> RunRow:
        figures, original = entry.figures, self.account.entry(entry.bill)
        corrected = Msg("Corrected by no. {number}.", number=str(entry.id)) if entry.corrects else ""
        return self.row("saved", Joined(corrected, marks(figures.notices)), entry.start)._replace(
            customer=original.frozen.customer,
            start=entry.start,
            end=entry.end,
            m3=figures.m3,
            gross=figures.gross,
            due=entry.frozen.due,
            number=entry.bill,
            read_on=self.point.read_on(entry.end),
        )

    def lacking(self, start: date, day: date, text: Text) -> RunRow:
        return self.row("no_reading", text, start)._replace(start=start, read_on=day)

    def bill(self, start: date, end: date, doubt: Text) -> tuple[RunRow, Admitted | None]:
        point, context = self.point, self.account.context
        opening, closing = point.read_on(start), point.read_on(end)
        row = self.row("refused", "", start)._replace(start=start, end=end, read_on=closing)
        try:
            point.meters.check_replacements(opening, closing)
            request = self.account.with_balance(request_for(context, opening, closing), start, end, self.issue.day)
            bill = calculate(request, context.catalog, context.values)
            usual = usual_use(context, bill)
            admitted = chain.admit(self.account, bill, self.issue, self.month)
        except Refused as refused:
            return row._replace(text=Joined(doubt, *(problem.text for problem in refused.problems))), None
        doubts = [doubt] * bool(doubt) + doubts_about(bill, usual)
        for removed, new in point.meters.pauses:
            if removed < closing and opening < new.date:
                text = Msg("No meter covers {first} – {last}, so no gas is billed for those days.")
                doubts.append(text(first=removed, last=new.date - DAY))
        row = row._replace(m3=bill.usage.m3, usual=usual and usual.m3, gross=bill.totals.gross, due=bill.due)
        if doubts and not self.accepted(row):
            return row._replace(status="suspect", text=Joined(*doubts)), None
        first_ever = not (self.account.standing or point.details.billed_to or request.contract_start)
        uncharged = Msg("The contract began on {day}; the months before its first reading are not charged.")
        remark = uncharged(day=request.contract_from) if first_ever and request.contract_from else ""
        after = used_after_end(point) if closing == point.details.ended else ""
        self.account = self.account.plus(admitted.entry)
        accepted = [Msg("Accepted."), *doubts] if doubts else []
        return row._replace(status="ready", text=Joined(*accepted, remark, after, marks(bill.marks))), admitted

    def stretch(self, start: date, end: date, doubt: Text = "") -> Iterator[tuple[RunRow, Admitted | None]]:
        """A bill for each part between changes of terms. One that cannot be saved holds up those after it."""
        point = self.point
        stops: list[tuple[date, Text]] = [*cuts(self.account.context, start, end), (end, "")]
        for stop, why in stops:
            for day, reason in ((start, ""), (stop, why)):
                if not point.meters.is_read(read := point.read_on(day)):
                    yield self.lacking(start, read, Joined(doubt, reason, point.meters.not_read(read))), None
                    return
            yield (found := self.bill(start, stop, doubt))
            if found[1] is None:
                return
            start = stop

    def unread(self, start: date) -> RunRow:
        """Nothing closes the month. Where some meters were read, the others are wanted on that same day."""
        point, (first, last) = self.point, window(self.month)
        partly = [r.date for r in point.meters.during(first, last) if point.day_opened(r.date) > start]
        day = partly[-1] if partly else point.read_on(self.month.end)
        text = (
            point.meters.not_read(day) if partly else Msg("No reading from {first} to {last}.", first=first, last=last)
        )
        behind = Msg("Unbilled since {day}.", day=start) if start < window(self.month.plus(-1))[0] else ""
        later = next((read for read in point.meters.read_days if read > last), None)
        late = (
            Msg("That of {day} is too late for this month, but an estimate will go by it.", day=later) if later else ""
        )
        return self.lacking(start, day, Joined(text, late, behind))

    def due(self) -> Iterator[tuple[RunRow, Admitted | None]]:
        account, point, month = self.account, self.point, self.month
        first, last = window(month)
        gaps = account.gaps
        for start, end in account.unbilled:
            if (start, end) in gaps:
                if start < month.end:
                    yield from self.stretch(start, end, UNBILLED(first=start, last=end - DAY))
                continue
            ends_now = end <= month.end or (end != date.max and point.read_on(end) <= last and start < month.end)
            # A bill that closed in the month's last days has closed the month, unless the terms changed there.
            closed = point.read_on(start) >= first and not cuts(account.context, start - DAY, start + DAY)
            closed = closed and (bool(account.standing) or start >= month.end)
            if start >= month.end or (closed and end > month.end):
                return
            closing = _closing(point, month, start)
            if end <= month.end or (ends_now and (closing is None or point.day_opened(closing) >= end)):
                stop = end
            elif closing is None:
                if point.read_on(start) < first:
                    yield self.unread(start), None
                return
            else:
                stop = min(point.day_opened(closing), end)
            for found in self.stretch(start, stop) if start < stop else ():
                yield found
                if found[1] is None:
                    return
            if stop < end:
                return

    def idle(self) -> RunRow | None:
        """Of a point with nothing to bill and no bill of this month."""
        account, details, day = self.account, self.point.details, self.month.end - DAY
        if details.ended and self.point.tenancies[-1].end <= self.month.end:
            return self.row(
                "ended", Joined(Msg("The contract ended on {day}.", day=details.ended), used_after_end(self.point)), day
            )
        if later := next((entry for entry in account.standing if entry.start <= day < entry.end), None):
            text = Msg("Bill no. {number} covers this month.", number=str(later.bill))
            return self.row("saved", text, day)._replace(number=later.bill)
        if details.billed_to and details.billed_to > max(self.issue.day, self.month.end) + FAR_AHEAD:
            return self.row(
                "refused", Msg("“Billed to” is {day}, in the future. Check it.", day=details.billed_to), day
            )
        if account.opening is None:
            began = self.point.terms_rows[0].start if self.point.terms_rows else None
            if began is None or began <= day:
                return self.row("no_reading", Msg("The point has no readings. Add its first."), day)._replace(
                    read_on=began
                )
        return None


def rows_of(account: Account, month: Month, issue: Issue, accepted: Accepted) -> list[tuple[RunRow, Admitted | None]]:
    """Each ready row comes with the bill to save. Earlier unbilled time comes first."""
    run = _PointRun(account, month, issue, accepted)
    saved = [run.saved_row(entry) for entry in account.standing if entry.month == month]
    if stale := stale_bills(account):
        text = Joined(*map(stale_text, stale))
        row = saved.pop() if saved else run.row("refused", "", month.end - DAY)
        return [(found, None) for found in (*saved, row._replace(text=text, stale=True))]
    found = sorted([*((row, None) for row in saved), *run.due()], key=lambda pair: pair[0].start or date.min)
    return found or [(row, None) for row in filter(None, [run.idle()])]
