"""All that is missing or doubtful about a bill, in one strip. Beside a bill it is short, and opens."""

from collections.abc import Sequence

from PySide6.QtWidgets import QFrame

from gasdesk.base.words import Joined, Text, tr
from gasdesk.billing.bill import Bill
from gasdesk.billing.lines import DISTRIBUTION_KINDS
from gasdesk.billing.notices import estimated_names
from gasdesk.ui.kit.layouts import Pool, boxed, chain_tabs, column, line
from gasdesk.ui.kit.widgets import Banner, Label, button
from gasdesk.ui.pages.bill.asks import Ask
from gasdesk.ui.pages.bill.rates_ask import RatesAsk
from gasdesk.ui.shell import Side


def estimates_line(bill: Bill, side: Side) -> Text:
    """Say which figures are estimated, and tell a household how to make them exact."""
    guessed = [charge for charge in bill.lines if charge.estimated]
    what = estimated_names(rate for charge in guessed if charge.kind not in DISTRIBUTION_KINDS for rate in charge.rates)
    if any(charge.kind in DISTRIBUTION_KINDS for charge in guessed):
        what.append(tr("distribution rates"))
    if bill.factor.method == "estimate":
        what.append(tr("conversion factor"))
    if bill.group_estimated:
        what.append(tr("tariff group"))
    if not what:
        return ""
    advice = tr("Drop an invoice of these days here to make it exact.") if side == "home" else ""
    return Joined(tr("Estimated: {what}.", what=what), advice)


class Doubts(QFrame):
    def __init__(self, rates_ask: RatesAsk) -> None:
        super().__init__()
        self.setProperty("role", "warning")
        self.lead, self.toggle = Label(), button("", self._toggle, "link")
        head = line(self.lead, self.toggle, gap=4, margin=(12, 5, 6, 5))
        head.setStretch(0, 1)
        self._head, self.entries, self._rates_ask = boxed(head), Pool(lambda: Banner("")), rates_ask
        self._body = boxed(column(self.entries, rates_ask, gap=0))
        self.setLayout(column(self._head, self._body, gap=0))
        self._open, self._short = False, False

    def _toggle(self) -> None:
        self._open = not self._open
        self._fold()
        chain_tabs(self.window())

    def _fold(self) -> None:
        self._head.setVisible(self._short)
        self._body.setVisible(self._open or not self._short)
        self.toggle.setText(tr("Less") if self._open else tr("More…"))

    def show_doubts(self, entries: Sequence[Ask], lead: Sequence[Text]) -> None:
        """Without a `lead` there is no bill to keep in sight, so everything shows."""
        for banner, (text, actions) in zip(self.entries.take(len(entries)), entries, strict=True):
            banner.say(text, *actions)
        self.lead.setText(str(Joined(*lead)))
        asking = not self._rates_ask.isHidden()
        self._short = bool(self.lead.text()) and (len(entries) + asking > 1 or str(entries[0][0]) != self.lead.text())
        self._fold()
        self.setVisible(bool(entries) or asking)
