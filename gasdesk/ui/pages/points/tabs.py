"""A point's contract, payments and saved bills."""

from collections.abc import Callable
from decimal import Decimal
from typing import TypeVar

from PySide6.QtWidgets import QPushButton, QWidget

from gasdesk.accounts import saved_bills
from gasdesk.accounts.history import used_between
from gasdesk.accounts.point import Contract, Payment, Point
from gasdesk.accounts.saved_bills import Entry
from gasdesk.base import clock
from gasdesk.base.days import DAY
from gasdesk.base.jsontext import JsonObject
from gasdesk.base.validation import given
from gasdesk.base.words import Joined, Text, days, number, tr
from gasdesk.report.document import Document
from gasdesk.services.ledger import Ledger
from gasdesk.ui import errands
from gasdesk.ui.contract_fields import Rows
from gasdesk.ui.errands import Link
from gasdesk.ui.kit.dialog import ask
from gasdesk.ui.kit.fields import ChoiceField, DateField, NumberField, TextField
from gasdesk.ui.kit.layouts import Item, column, line
from gasdesk.ui.kit.table import RecordTable
from gasdesk.ui.kit.widgets import Label, button, guarded
from gasdesk.ui.pages.points import dialogs
from gasdesk.ui.shell import Shell

T = TypeVar("T")


class Tab(QWidget):
    point: Point

    def __init__(self, shell: Shell, title: str) -> None:
        super().__init__()
        self.shell, self.ledger, self.title = shell, Ledger(shell.workspace), title

    def lay_out(self, *items: Item) -> None:
        self.setLayout(column(*items, margin=(0, 10, 0, 0)))

    def show_point(self, point: Point) -> None:
        self.point = point

    def document(self) -> Document | None:
        return None

    def on_row(
        self, table: RecordTable[T], text: str, act: Callable[[T], object], *, default: bool = False
    ) -> QPushButton:
        """A button for the table's chosen row. The default one also answers Enter and a double click."""

        def run() -> None:
            if (record := table.current()) is not None:
                act(record)

        made = button(text, run)
        made.setEnabled(False)
        table.chosen.connect(lambda: made.setEnabled(table.current() is not None))
        if default:
            table.activated.connect(guarded(self, run))
        return made


class ContractTab(Tab):
    def __init__(self, shell: Shell) -> None:
        super().__init__(shell, tr("Contract"))
        self.table = RecordTable[Contract](self.title, [tr("From"), tr("Seller"), tr("Terms")], "lll", self._cells)
        buttons = [
            button(tr("Add a change…"), lambda: dialogs.edit_contract(shell, self.point, None)),
            self.on_row(
                self.table,
                tr("Edit…"),
                lambda contract: dialogs.edit_contract(shell, self.point, contract),
                default=True,
            ),
            self.on_row(
                self.table,
                tr("Delete"),
                lambda contract: self.shell.deleted(self.ledger.points.delete_contract(self.point.id, contract)),
            ),
        ]
        self.lay_out(
            Label(tr("A change of seller or group is a new row, from the day that it holds."), "muted"),
            self.table,
            line(*buttons, None),
        )

    def _cells(self, contract: Contract) -> list[object]:
        terms, network = contract.terms, contract.terms.distribution
        seller = self.shell.workspace.catalog.sellers.get(terms.seller or "")
        parts: list[Text] = [
            terms.group or "",
            "" if terms.annual_m3 is None else tr("{m3} m³ a year", m3=terms.annual_m3),
            f"{(network.operator or '').upper()} {network.area or ''}".strip()
            if network
            else tr("without distribution"),
            f"{number(terms.factor)} kWh/m³"
            if terms.factor
            else f"ORCS {terms.calorific_area}" * bool(terms.calorific_area),
            tr("own rates") if terms.own_rates else "",
        ]
        return [
            contract.start or tr("the beginning"),
            seller.name if seller else terms.seller or terms.tariff,
            Joined(*parts, by=" · "),
        ]

    def show_point(self, point: Point) -> None:
        super().show_point(point)
        self.table.show_records(point.contracts)


class PaymentsTab(Tab):
    def __init__(self, shell: Shell) -> None:
        super().__init__(shell, tr("Payments"))
        self._kinds = {"payment": tr("payment"), "instalment": tr("instalment"), "refund": tr("refund to the customer")}
        headers = [tr("Date"), tr("Amount, zł"), tr("Kind"), tr("Note")]
        self.table = RecordTable[tuple[int, Payment]](
            self.title, headers, "lrll", lambda row: (row[1].date, row[1].signed, self._kinds[row[1].kind], row[1].note)
        )
        self.refund_button = button(tr("Refund the overpayment…"), self.refund)
        delete = self.on_row(
            self.table, tr("Delete"), lambda row: self.shell.deleted(self.ledger.points.delete_payment(row[0]))
        )
        note = Label(tr("An overpayment is carried forward to the next bill, unless it is refunded."), "muted")
        self.lay_out(note, self.table, line(button(tr("Add a payment…"), self.add), self.refund_button, delete, None))

    def _balance(self) -> Decimal:
        return saved_bills.balance(self.point, self.ledger.bills.of_point(self.point.id))

    def show_point(self, point: Point) -> None:
        super().show_point(point)
        self.table.show_records(list(point.payments.items())[::-1])
        self.refund_button.setEnabled(self._balance() < 0)

    def add(self, **values: object) -> None:
        def take(data: JsonObject) -> None:
            self.ledger.add_payment(self.point.id, data)
            self.shell.data_changed()

        rows: Rows = [
            [DateField("date", tr("Date")), NumberField("amount", tr("Amount, zł"))],
            [ChoiceField("kind", tr("Kind"), self._kinds.items()), TextField("note", tr("Note"))],
        ]
        ask(self, tr("Payment"), rows, take, {"date": clock.today()} | values)

    def refund(self) -> None:
        self.add(amount=abs(self._balance()), kind="refund")


class BillsTab(Tab):
    def __init__(self, shell: Shell) -> None:
        super().__init__(shell, tr("Saved bills"))
        self.wanted: int | None = None
        self._entries: list[Entry] = []
        headers = [tr("No."), tr("Saved on"), tr("Period"), "m³", tr("Charge, zł"), tr("Notices")]
        self.table = RecordTable[Entry](self.title, headers, "rllrrl", self._cells)
        self.correct_button = self.on_row(self.table, tr("Correct…"), self.correct)
        buttons = [
            self.on_row(self.table, tr("Print or PDF…"), lambda _: self.shell.preview_page(), default=True),
            self.correct_button,
            self.on_row(self.table, tr("Delete"), lambda entry: self.shell.deleted(self.ledger.bills.delete(entry.id))),
        ]
        note = tr("A saved bill never changes. To mend one, first mend its readings, then correct it here.")
        self.lay_out(Label(note, "muted"), self.table, line(*buttons, None))

    def _cells(self, entry: Entry) -> list[object]:
        remark = tr("corrects no. {number}", number=str(entry.corrects)) if entry.corrects else ""
        if not remark:
            latest = saved_bills.standing(entry, self._entries)
            if used_between(self.point.usage, *map(self.point.read_on, (entry.start, entry.end))) != latest.figures.m3:
                remark = tr("the readings have changed since")
            elif latest is not entry:
                remark = tr("corrected by no. {number}", number=str(latest.id))
        return [entry.id, entry.issued, days(entry.start, entry.end - DAY), entry.figures.m3, entry.charge, remark]

    def show_point(self, point: Point) -> None:
        super().show_point(point)
        self._entries = self.ledger.bills.of_point(point.id)
        self.table.show_records(self._entries[::-1])
        self.table.selectRow(next((at for at, entry in enumerate(self.table.records) if entry.id == self.wanted), 0))

    def document(self) -> Document | None:
        return self.ledger.printout(entry.id) if (entry := self.table.current()) else None

    def correct(self, entry: Entry) -> None:
        request = self.ledger.request_to_correct(self.point.id, entry.id)
        self.shell.ask(
            errands.OpenBill(given(request), Link(self.point.id, self.point.details.name, entry.corrects or entry.id))
        )
