"""The bill as it reads from the top: the amount, the group, the conversion, the lines, and where the money goes."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSizePolicy, QWidget

from gasdesk.base.words import Joined, Text, days, money, number, tr
from gasdesk.billing import explain
from gasdesk.billing.bill import Bill
from gasdesk.billing.energy import to_kwh
from gasdesk.billing.engine import Draft
from gasdesk.billing.lines import BY_MONTH
from gasdesk.billing.names import KIND_MEANINGS, KIND_NAMES, USE_NAMES
from gasdesk.billing.notices import Notice
from gasdesk.report import bill as report
from gasdesk.report.document import Total
from gasdesk.ui.kit.charts import ChartView
from gasdesk.ui.kit.folds import Fold, Section
from gasdesk.ui.kit.layouts import Pool, boxed, column, line
from gasdesk.ui.kit.widgets import Label


class LineRow(Fold):
    """One charge, which opens to its formula and its source."""

    def __init__(self) -> None:
        self.name, self.detail, self.amount = (
            Label(wrap=False),
            Label(role="muted", wrap=False),
            Label(role="strong", wrap=False),
        )
        self.detail.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.amount.setFixedWidth(108)
        for label in (self.detail, self.amount):
            label.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.working, self.source = Label(), Label(role="muted")
        labels = line(self.name, self.detail, self.amount)
        labels.setStretch(1, 1)
        super().__init__([labels], column(self.working, self.source, gap=3, margin=(22, 0, 8, 8)))

    def fill(self, name: Text, detail: str, amount: str, working: Text, source: Text = "") -> None:
        self.name.setText(str(name))
        self.detail.setText(detail)
        self.amount.setText(amount)
        self.header.setAccessibleName(f"{name} {amount}")
        self.working.say(working)
        self.source.say(source)


class Fact(QWidget):
    def __init__(self, caption: str) -> None:
        super().__init__()
        self.value, self.reason = Label(role="heading"), Label(role="muted")
        title = Label(caption, "muted", wrap=False)
        title.setFixedWidth(96)
        title.setAlignment(Qt.AlignmentFlag.AlignTop)
        title.setContentsMargins(0, 2, 0, 0)
        self.setLayout(line(title, column(self.value, self.reason, gap=0)))

    def fill(self, value: Text, reason: Text) -> None:
        self.value.setText(str(value))
        self.reason.say(reason)
        self.setVisible(bool(self.value.text()))


class Result:
    def __init__(self) -> None:
        self.caption, self.total, self.basis = Label(role="muted"), Label(role="total", wrap=False), Label(role="muted")
        self.range = Label(role="strong")
        self.due_caption, self.due = Label(role="muted", wrap=False), Label(role="total", wrap=False)
        for label in (self.due_caption, self.due):
            label.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.total.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.group, self.conversion = Fact(tr("Tariff group")), Fact(tr("Use"))
        self.lines = Pool(LineRow)
        self.chart = ChartView(tr("Where the money goes"))
        self._remarks = Label(role="muted")
        self.remarks = Section(tr("Sources and caveats"), self._remarks)
        amounts = line(column(self.caption, self.total, gap=0), column(self.due_caption, self.due, gap=0))
        amounts.setStretch(0, 1)
        head = column(amounts, self.range, self.basis, gap=0)
        self.summary = boxed(column(head, self.group, self.conversion, margin=(16, 10, 16, 12)), "card")
        self.charges = boxed(column(self.lines, line(self.chart, margin=(6, 0, 6, 0)), margin=(10, 8, 10, 6)), "card")

    def show(self, draft: Draft, found: Sequence[Notice]) -> None:
        bill = draft.bill
        total = report.total(bill) if bill else Total(tr("Bill total"), "– zł")
        self.caption.setText(total.label)
        self.total.setText(total.value)
        self.range.say(total.note)
        self.total.setAccessibleName(f"{self.caption.text()} {self.total.text()}")
        due = report.due(bill) if bill and bill.settled else None
        self.due_caption.say(due.label if due else "")
        self.due.say(due.value if due else "")
        self._show_facts(draft)
        self.charges.setVisible(bill is not None)
        remarks = [notice.text for notice in found if not notice.grave]
        if (
            bill
            and not bill.spans[-1].placement.connection.prepaid
            and not any(charge.kind in BY_MONTH for charge in bill.lines)
        ):
            remarks.insert(0, tr("There are no monthly fees here: a month is paid on the bill that holds its 1st."))
        self._remarks.setText("\n".join(map(str, remarks)))
        self.remarks.setVisible(bool(remarks))
        if bill:
            self._show_lines(bill)
            self.chart.show_chart(report.money_chart(bill))

    def _show_facts(self, draft: Draft) -> None:
        usage, spans, factor = draft.usage, draft.spans, draft.factor
        bill = draft.bill
        parts: list[Text] = [explain.period(usage.start, usage.end)] if usage else []
        if bill:
            parts += [report.tariff_titles(bill), USE_NAMES[bill.use]]
        self.basis.say(Joined(*parts, by=" · "))
        if spans:
            self.group.fill(explain.groups_of(spans), explain.group_reason(spans[-1], draft.annual, draft.catalog.law))
        else:
            self.group.fill("", "")
        if not usage:
            self.conversion.fill("", "")
            return
        volume = f"{explain.volume(usage.meters, draft.request.dial_digits)}."
        if factor is None:
            self.conversion.fill(f"{number(usage.m3)} m³", volume)
            return
        reason = explain.factor_reason(factor, draft.request, draft.catalog.law, spans[-1] if spans else None)
        before = report.year_before(bill) if bill else ""
        kwh = bill.kwh if bill else to_kwh(usage.m3, factor.value)
        self.conversion.fill(
            explain.conversion(usage.m3, factor.value, kwh),
            Joined(
                volume,
                reason,
                f"{tr('A year before')}: {before}." if before else "",
            ),
        )

    def _show_lines(self, bill: Bill) -> None:
        kinds = [charge.kind for charge in bill.lines]
        entries: list[tuple[Text, str, str, Text, Text]] = []
        for charge in bill.lines:
            when = f"{days(charge.start, charge.last)} · " * (kinds.count(charge.kind) > 1)
            detail = f"{when}{report.quantity(charge)} × {report.rate(charge)}"
            source = Joined(KIND_MEANINGS.get(charge.kind, ""), explain.line_source(bill, charge))
            entries.append(
                (
                    charge.name or KIND_NAMES[charge.kind],
                    detail,
                    money(charge.net),
                    explain.formula(bill, charge),
                    source,
                )
            )
        on = "; ".join(f"{number(row.percent)}% × {money(row.net)}" for row in bill.totals.rows)
        entries.append(("VAT", on, money(bill.totals.vat), explain.vat_working(bill), ""))
        for name, amount, why in report.settlement(bill):
            entries.append(
                (
                    name,
                    "",
                    money(amount),
                    why,
                    report.due(bill).note or tr("It changes the amount due, not the bill's total."),
                )
            )
        for row, entry in zip(self.lines.take(len(entries)), entries, strict=True):
            row.fill(*entry)
