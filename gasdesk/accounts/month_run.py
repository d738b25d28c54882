"""One point in a month's run: the bills that it has, those that it is due, and what stands in their way."""

from datetime import date
from typing import NamedTuple

from gasdesk.accounts import gate
from gasdesk.accounts.account import Account, Days, not_billed
from gasdesk.accounts.documents import SavedDocument
from gasdesk.accounts.doubts import warnings_text
from gasdesk.accounts.due import Due, work_out
from gasdesk.accounts.gate import Admitted, Issuing
from gasdesk.accounts.marks import all_stale_text, stale_bills
from gasdesk.accounts.month_rows import Accepted, RunRow, window
from gasdesk.accounts.proposals import Proposal
from gasdesk.base.days import DAY, Month
from gasdesk.base.problems import Refused
from gasdesk.base.words import Joined, Msg, Text
from gasdesk.points import cycles
from gasdesk.points.handovers import used_after_end
from gasdesk.points.requests import cuts

FAR_AHEAD = 31 * DAY


class Outcome(NamedTuple):
    """A row, with the bill to save if it is ready."""

    row: RunRow
    admitted: Admitted | None = None


def outcomes_of(account: Account, month: Month, issuing: Issuing, accepted: Accepted) -> list[Outcome]:
    """List a point's rows for the month, in date order. Earlier unbilled time is billed first."""
    return _PointRun(account, month, issuing, accepted).outcomes()


class _PointRun:
    """It stores nothing. Each ready bill joins `account`, so that the next is worked out as if it were saved."""

    def __init__(self, account: Account, month: Month, issuing: Issuing, accepted: Accepted) -> None:
        self.account = account
        self.point = account.point
        self.month = month
        self.window = window(month)
        self.issuing = issuing
        self.accepted = accepted
        self.new_outcomes: list[Outcome] = []
        self.is_prepaid = cycles.is_prepaid(account.context, month)
        self.due_days = self._due_days()

    def outcomes(self) -> list[Outcome]:
        saved_rows = [self._saved_row(bill) for bill in self.account.standing if bill.month == self.month]
        stale = stale_bills(self.account)
        if stale:  # Nothing new is billed until those are corrected.
            status = "refused" if self._is_in_its_cycle or self.due_days else "not_due"
            last_row = saved_rows.pop() if saved_rows else self._row(status, "", self.month.end - DAY)
            text = all_stale_text(self.account, stale)
            return [Outcome(row) for row in (*saved_rows, last_row._replace(text=text, stale=True))]

        self._bill_what_is_due()
        outcomes = [*map(Outcome, saved_rows), *self.new_outcomes]
        if outcomes:
            return sorted(outcomes, key=lambda outcome: outcome.row.start or date.min)
        idle_row = self._idle_row()
        return [Outcome(idle_row)] if idle_row else []

    # Which days are due

    @property
    def _is_in_its_cycle(self) -> bool:
        return cycles.is_billing_month(self.point, self.month) and not self.is_prepaid

    def _due_days(self) -> list[Days]:
        """The unbilled stretches that have begun. Outside the point's cycle, only those of ended contracts."""
        begun = [stretch for stretch in self.account.unbilled if stretch.start < self.month.end]
        if self._is_in_its_cycle:
            return begun
        ends = [end for end in cycles.contract_ends(self.point) if end <= self.month.end and not self.is_prepaid]
        last_end = max(ends, default=date.min)
        return [Days(start, min(end, last_end)) for start, end in begun if start < last_end]

    def _bill_what_is_due(self) -> None:
        gaps = self.account.gaps
        has_bills = bool(self.account.standing)
        for stretch in self.due_days:
            if stretch in gaps:
                self._bill_days(stretch, about=not_billed(stretch))
                continue
            if has_bills and self._was_closed_early(stretch):
                return
            if not self._bill_to_the_months_end(stretch):
                return

    def _was_closed_early(self, stretch: Days) -> bool:
        """A bill that ended in the month's last days has closed the month, unless a change of terms ended it."""
        if stretch.end <= self.month.end or self.point.read_on(stretch.start) < self.window.first:
            return False
        return not cuts(self.account.context, stretch.start - DAY, stretch.start + DAY)

    def _bill_to_the_months_end(self, stretch: Days) -> bool:
        """Bill one customer's days. Tell whether all of them are now billed, so that the next customer's may follow."""
        end = self._end_of_bill(stretch)
        if end is None:
            if self.point.read_on(stretch.start) < self.window.first:
                self.new_outcomes.append(Outcome(self._unread_row(stretch.start)))
            return False
        if stretch.start < end and not self._bill_days(Days(stretch.start, end)):
            return False
        return end == stretch.end

    def _end_of_bill(self, stretch: Days) -> date | None:
        """The contract's end, or the day opened by the month's closing reading. None if there is no such reading."""
        if stretch.end <= self.month.end:
            return stretch.end
        closing = self._closing_reading(stretch.start)
        if closing:
            return min(self.point.day_opened(closing), stretch.end)
        ends_in_the_window = stretch.end != date.max and self.point.read_on(stretch.end) <= self.window.last
        return stretch.end if ends_in_the_window else None

    def _closing_reading(self, start: date) -> date | None:
        """The date of the reading nearest the month's end. A real one comes before an estimate."""
        point = self.point
        readings = point.meters.during(*self.window)
        estimated_days = {reading.date for reading in readings if reading.source == "estimate"}
        read_days = {reading.date for reading in readings if point.meters.is_read(reading.date)}
        usable_days = [day for day in read_days if point.day_opened(day) >= start]

        def rank(day: date) -> tuple[bool, int, date]:
            return day in estimated_days, abs((point.day_opened(day) - self.month.end).days), day

        return min(usable_days, key=rank, default=None)

    # Billing them

    def _bill_days(self, days: Days, about: Text = "") -> bool:
        """Make a bill for each part between changes of terms, and tell whether all are ready.

        A part that is not ready holds up those after it. `about` is said of a part that has no bill.
        """
        reasons: dict[date, Text] = dict(cuts(self.account.context, *days))
        start = days.start
        for end in (*reasons, days.end):
            outcome = self._lacking_reading(start, end, Joined(about, reasons.get(end, "")))
            if outcome is None:
                outcome = self._bill(Days(start, end), about, is_followed=end != days.end)
            self.new_outcomes.append(outcome)
            if outcome.admitted is None:
                return False
            self.account = outcome.admitted.after
            self.issuing = self.issuing.after(1)
            start = end
        return True

    def _lacking_reading(self, start: date, end: date, about: Text) -> Outcome | None:
        for read_on in (self.point.read_on(start), self.point.read_on(end)):
            if not self.point.meters.is_read(read_on):
                return Outcome(self._no_reading_row(start, read_on, Joined(about, self.point.meters.not_read(read_on))))
        return None

    def _bill(self, days: Days, about: Text, *, is_followed: bool) -> Outcome:
        row = self._row("ready", "", days.start)._replace(**days._asdict(), read_on=self.point.read_on(days.end))
        try:
            self.point.row_on(days.start)  # This refuses a point without a contract.
            due = work_out(self.account, days, overrides={})
            proposal = Proposal(due, self.point.tenancy_on(days.start).number, self.month, is_followed=is_followed)
            admitted = gate.admit(self.account, [proposal], self.issuing)
        except Refused as refused:
            causes = [problem.text for problem in refused.problems]
            return Outcome(row._replace(status="refused", text=Joined(about, *causes)))

        (posting,) = admitted.postings
        usual_m3 = posting.usual.m3 if posting.usual else None
        row = row._replace(
            m3=due.figures.m3, usual=usual_m3, gross=due.figures.gross, due=posting.document.contents.balance
        )
        doubts = admitted.doubts
        if doubts and not self.accepted(row):
            return Outcome(row._replace(status="suspect", text=Joined(*doubts)))
        remarks = [Msg("Accepted."), *doubts] if doubts else []
        return Outcome(row._replace(text=Joined(*remarks, *self._remarks(due), admitted.plan.obstacle)), admitted)

    def _remarks(self, due: Due) -> list[Text]:
        """What the clerk should know of a ready bill, though it is no reason to hold the bill back."""
        details, request = self.point.details, due.request
        remarks: list[Text] = []
        is_first_ever = not self.account.standing and not details.billed_to
        if is_first_ever and request.contract_from and not request.contract_start:
            text = Msg("The contract began on {day}; the months before its first reading are not charged.")
            remarks.append(text(day=request.contract_from))
        if self.point.read_on(due.days.end) == details.ended:
            remarks.append(used_after_end(self.point))
        if due.figures.notices:
            remarks.append(warnings_text(due.figures.notices))
        return remarks

    # Rows without a new bill

    def _row(self, status: str, text: Text, day: date) -> RunRow:
        point = self.point
        return RunRow(point.id, point.details.name, point.tenancy_on(day).who.customer, status, text)

    def _saved_row(self, bill: SavedDocument) -> RunRow:
        original = self.account.document(bill.bill_number)
        corrected = Msg("Corrected by no. {number}.", number=bill.label) if bill.corrects else ""
        return self._row("saved", Joined(corrected, warnings_text(bill.figures.notices)), bill.start)._replace(
            customer=original.contents.customer,
            start=bill.start,
            end=bill.end,
            m3=bill.figures.m3,
            gross=bill.figures.gross,
            due=bill.contents.balance,
            number=original.number,
            label=original.label,
            read_on=self.point.read_on(bill.end),
        )

    def _no_reading_row(self, start: date, read_on: date, text: Text) -> RunRow:
        return self._row("no_reading", text, start)._replace(start=start, read_on=read_on)

    def _unread_row(self, start: date) -> RunRow:
        """Nothing closes the month. Where some meters were read, the others are wanted on that same day."""
        point = self.point
        partly_read = [
            reading.date for reading in point.meters.during(*self.window) if point.day_opened(reading.date) > start
        ]
        wanted_on = partly_read[-1] if partly_read else point.read_on(self.month.end)
        texts: list[Text] = []
        if partly_read:
            texts.append(point.meters.not_read(wanted_on))
        else:
            texts.append(Msg("No reading from {first} to {last}.", **self.window._asdict()))
        later_days = [day for day in point.meters.read_days if day > self.window.last]
        if later_days:
            texts.append(
                Msg("That of {day} is too late for this month, but an estimate will go by it.", day=later_days[0])
            )
        return self._no_reading_row(start, wanted_on, Joined(*texts, self._if_a_bill_was_missed(start)))

    def _if_a_bill_was_missed(self, unbilled_from: date) -> Text:
        last_due = cycles.previous_billing_month(self.point, self.month)
        return Msg("Unbilled since {day}.", day=unbilled_from) if unbilled_from < window(last_due).first else ""

    def _idle_row(self) -> RunRow | None:
        """The row for a point that has nothing to bill this month, or None if it needs no row."""
        details, last_day = self.point.details, self.month.end - DAY
        if details.ended and self.point.tenancies[-1].end <= self.month.end:
            ended = Msg("The contract ended on {day}.", day=details.ended)
            return self._row("ended", Joined(ended, used_after_end(self.point)), last_day)
        bill = self.account.bill_covering(Days(last_day, self.month.end))
        if bill:
            label = self.account.label(bill.bill_number)
            text = Msg("Bill no. {number} covers this month.", number=label)
            return self._row("saved", text, last_day)._replace(number=bill.bill_number, label=label)
        if not self._is_in_its_cycle:
            return self._row("not_due", self._why_not_due(), last_day)
        if details.billed_to and details.billed_to > max(self.issuing.day, self.month.end) + FAR_AHEAD:
            text = Msg("“Billed to” is {day}, in the future. Check it.", day=details.billed_to)
            return self._row("refused", text, last_day)
        return self._never_read_row() if self.account.opening is None else None

    def _why_not_due(self) -> Text:
        if self.is_prepaid:
            return Msg("It is prepaid.")
        next_due = Msg("Its next bill is for {month}.", month=cycles.next_billing_month(self.point, self.month))
        unbilled = self.account.unbilled
        return Joined(next_due, self._if_a_bill_was_missed(unbilled[0].start) if unbilled else "")

    def _never_read_row(self) -> RunRow | None:
        """A point without readings needs a person from the month in which its contract begins."""
        began = self.point.terms_rows[0].start if self.point.terms_rows else None
        if began and began >= self.month.end:
            return None
        text = Msg("The point has no readings. Add its first.")
        return self._row("no_reading", text, self.month.end - DAY)._replace(read_on=began)
