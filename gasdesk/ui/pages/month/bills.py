"""The third step: every due point's bill, mended in place and saved together."""

from collections import Counter
from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from gasdesk.accounts.month_rows import STATUS_NAMES, RunRow
from gasdesk.base.days import DAY
from gasdesk.base.words import Joined, Msg, Text, days, tr
from gasdesk.readers.tables.writer import write_table
from gasdesk.report import books
from gasdesk.report.document import Document
from gasdesk.services.accounts.ledger import Ledger
from gasdesk.services.accounts.monthly_run import SavedRun
from gasdesk.store.transfers import TransferStore
from gasdesk.ui import errands
from gasdesk.ui.background import Waiting
from gasdesk.ui.kit import files
from gasdesk.ui.kit.filters import Chips
from gasdesk.ui.kit.layouts import line
from gasdesk.ui.kit.table import RecordTable
from gasdesk.ui.kit.widgets import Label, button, guarded, tell
from gasdesk.ui.pages.month.step import Left, Step
from gasdesk.ui.pages.month.worked_month import WorkedMonth
from gasdesk.ui.shell import Shell

_FILTERS: dict[str, Text] = {
    "due": Msg("This month's"),
    "suspect": Msg("Doubtful"),
    "no_reading": Msg("No reading"),
    "refused": Msg("Refused"),
    "ready": Msg("Ready"),
    "saved": Msg("Saved"),
    "not_due": Msg("Not due"),
}


def _filters_of(row: RunRow) -> tuple[str, ...]:
    return ("not_due",) if row.status == "not_due" else ("due", row.status)


class _Period(NamedTuple):
    """It sorts by its days."""

    start: date
    end: date

    def __str__(self) -> str:
        return days(self.start, self.end - DAY) if self.end != date.max else tr("from {day}", day=self.start)


def _cells(row: RunRow) -> list[object]:
    period = row.start and _Period(row.start, row.end or date.max)
    number = tr("No. {number}.", number=row.label) if row.number and row.gross is not None else ""
    return [
        row.point,
        row.customer,
        period,
        row.m3,
        row.usual,
        row.gross,
        STATUS_NAMES[row.status],
        Joined(number, row.text),
    ]


class BillsStep(Step):
    """A doubtful row waits until a person mends or accepts it."""

    def __init__(self, shell: Shell, month: WorkedMonth) -> None:
        super().__init__(shell, month, tr("Bills"))
        self.filter = Chips(_FILTERS, counted=True)
        self.filter.changed.connect(self.list_again)
        headers = [
            tr("Point"),
            tr("Customer"),
            tr("Period"),
            "m³",
            tr("Usual"),
            tr("Gross, zł"),
            tr("Status"),
            tr("Notices"),
        ]
        self.table = RecordTable[RunRow](
            self.title,
            headers,
            "lllrrrll",
            _cells,
            many=True,
            wrap=True,
            widest=180,
            warns=lambda row: row.needs_a_person,
        )
        self.table.chosen.connect(self._enable)
        self.table.activated.connect(guarded(self, self._open_row))
        self.summary = Label(role="strong", wrap=False)
        self._buttons = {
            "reading": button(tr("Type a reading…"), self.type_reading),
            "accept": button(tr("Accept"), self.accept_rows),
            "correct": button(tr("Correct…"), lambda: shell.ask(errands.CorrectBills())),
            "point": button(tr("Open the point"), self.open_point),
            "export": button(tr("Export…"), self.export),
            "save": button(tr("Save the bills…"), lambda: month.refresh(self._confirm_saving), "primary"),
        }
        self._buttons["accept"].setFixedWidth(104)  # Its text changes.
        *for_rows, export, save = self._buttons.values()
        self.lay_out(line(self.filter, None), self.table, self.summary, line(*for_rows, None, export, save, gap=6))

    def left(self) -> Left:
        """The first step has the rows that lack a reading."""
        if not self.month.is_known:
            return Left("…")
        ready = len(self.month.with_status("ready"))
        held_back = sum(row.needs_a_person and row.status != "no_reading" for row in self.month.rows)
        if ready:
            return Left(Msg("to save: {count}", count=ready), is_work=True)
        if held_back:
            return Left(Msg("to look at: {count}", count=held_back), is_work=True)
        return Left(Msg("saved: {count}", count=books.gross_of(self.month.rows, "saved")[0]))

    def list_again(self) -> None:
        """Show the rows that the filter and the search leave."""
        rows = self.month.rows
        counts = Counter(key for row in rows for key in _filters_of(row))
        self.filter.count({key: counts[key] for key in _FILTERS})
        self.summary.setText(str(books.run_summary(rows)) if self.month.is_known else "")
        shown = [
            row for row in rows if self.filter.chosen in _filters_of(row) and self.is_found(row.point, row.customer)
        ]
        self.table.show_records(shown, in_place=bool(self.table.records))

    def document(self) -> Document | None:
        """The listed rows."""
        return books.run_document(self.month.month, self.table.records) if self.month.rows else None

    def _enable(self) -> None:
        chosen, rows = self.table.selected(), self.month.rows
        possible = {
            "reading": len(chosen) == 1 and chosen[0].status != "ended",
            "accept": any(row.status == "suspect" or row.identity in self.month.accepted for row in chosen),
            "correct": any(row.stale for row in rows),
            "point": len(chosen) == 1,
            "export": bool(rows),
            "save": any(row.status == "ready" for row in rows),
        }
        for key, made in self._buttons.items():
            made.setEnabled(possible[key])
        undoing = possible["accept"] and not any(row.status == "suspect" for row in chosen)
        self._buttons["accept"].setText(tr("Take back") if undoing else tr("Accept"))

    # One row

    def _open_row(self) -> None:
        row = self.table.current()
        if row and row.stale:
            self.shell.ask(errands.CorrectBills([row.key]))
        elif row and row.number:
            self.shell.ask(errands.ShowSavedBill(row.key, row.number))
        elif row and row.status in ("suspect", "no_reading", "ready"):
            self.type_reading()
        else:
            self.open_point()

    def open_point(self) -> None:
        """Go to the chosen row's point."""
        if row := self.table.current():
            self.shell.ask(errands.ShowPoint(row.key))

    def type_reading(self) -> None:
        """Ask for the chosen row's closing reading."""
        if row := self.table.current():
            self.month.edit_reading(row, lambda: self._return_to({row.key}))

    def _return_to(self, keys: set[int]) -> None:
        self.table.select(lambda row: row.key in keys)
        self.table.setFocus()

    def accept_rows(self) -> None:
        """Accept the chosen doubtful rows, or else take their acceptance back."""
        chosen = self.table.selected()
        doubtful = [row for row in chosen if row.status == "suspect"]
        if doubtful:
            self.month.accepted |= {row.identity for row in doubtful}
            text = tr(
                "Accepted: {count}. They will be saved with the rest, and will show their warnings.",
                count=len(doubtful),
            )
        else:
            self.month.accepted -= {row.identity for row in chosen}
            text = tr("Undone.")
        keys = {row.key for row in doubtful or chosen}
        self.month.rework(keys)
        self._return_to(keys)
        self.shell.done(text)

    # All of them

    def _confirm_saving(self) -> None:
        if self.month.with_status("ready"):
            tell(self.shell.window(), Joined(*self._before_saving(), by="\n"), (tr("Save"), self.save))

    def _before_saving(self) -> Iterator[Text]:
        ledger, rows = Ledger(self.workspace), self.month.rows
        count, gross = books.gross_of(rows, "ready")
        yield Msg(
            "Bills to save for {month}: {count}, for {gross:zl}.", month=self.month.month, count=count, gross=gross
        )
        yield Msg("Date of issue: {day}. Pay by: {last}.", day=ledger.day, last=ledger.issuing().pay_by)
        if waiting := TransferStore(self.workspace.database).count_waiting():
            yield Msg("Bank payments still waiting, which these bills will not count: {count}.", count=waiting)
        if held_back := sum(row.needs_a_person for row in rows):
            yield Msg("Rows that need a person are left for later: {count}.", count=held_back)
        if not (ledger.firm.name and ledger.firm.account):
            yield Msg("The firm has no name or bank account yet, so these bills will lack them.")

    def save(self) -> None:
        """Save the ready rows' bills."""
        make = self.month.maker

        def done(saved: SavedRun) -> None:
            self.month.take(saved.rows)
            count, gross = books.gross_of(saved.saved_now, "saved")
            self.shell.data_changed(tr("Bills saved: {count}, for {gross:zl}.", count=count, gross=gross))
            self.table.setFocus()

        Waiting(self.shell, tr("Saving the bills…"), lambda job, own: make(own).save(job.watch), done)

    def export(self) -> None:
        """Write all the month's rows as a table."""
        if path := files.to_save(self, "export", f"{tr('bills')}-{self.month.month.iso()}"):
            write_table(path, *books.sheet(books.FULL_RUN_KEYS, map(books.run_data, self.month.rows)))
            self.shell.saved(path)
