"""What the next bill and the next twelve months will cost, and why the last differs from a year before."""

from contextlib import suppress

from gasdesk.accounts.account import Account
from gasdesk.base.problems import Refused
from gasdesk.base.words import tr
from gasdesk.points.difference import PastBill
from gasdesk.report.document import Document, notes
from gasdesk.report.outlook import outlook_document
from gasdesk.services.points.outlook import look_ahead, past_bills
from gasdesk.ui import contract_fields
from gasdesk.ui.kit.document_view import DocumentView
from gasdesk.ui.kit.fields import NumberField
from gasdesk.ui.kit.forms import Form
from gasdesk.ui.kit.layouts import column, line, scrolling
from gasdesk.ui.kit.widgets import Label, button
from gasdesk.ui.pages.points.tabs import Tab
from gasdesk.ui.shell import Shell


class OutlookTab(Tab):
    def __init__(self, shell: Shell) -> None:
        super().__init__(shell, tr("Costs ahead"))
        self.form, self.view = Form(), DocumentView(self.title)
        self._past: list[PastBill] = []
        self._document: Document | None = None
        about = Label(tr("A forecast from this point's readings, invoices and contract."), "muted")
        instalment = NumberField(
            "instalment", tr("Your instalment a month, zł"), tr("Optional: to see if it is enough.")
        )
        self.network = contract_fields.NetworkField(lambda: shell.workspace.catalog)
        self.network.set_hint(tr("The point's contract names none."))
        self.print_button = button(tr("Print or PDF…"), shell.preview_page)
        inputs = column(
            about, *self.form.laid_out(instalment, self.network), None, self.print_button, margin=(0, 0, 6, 0)
        )
        self.lay_out(line(scrolling(inputs, 230), self.view))
        self.form.changed.connect(self._answer)
        self.form.changed.connect(self._remember)

    def show_account(self, account: Account) -> None:
        super().show_account(account)
        workspace = self.shell.workspace
        usual = contract_fields.to_form(
            {"distribution": contract_fields.usual_network(workspace.catalog)}, workspace.catalog
        )
        typed = workspace.settings.get("outlooks", dict[str, object]()).get(self.point.details.name)
        self.network.refresh()
        self.network.setVisible(not all(contract.terms.distribution for contract in self.point.terms_rows))
        self.form.load(typed if isinstance(typed, dict) else {"network": usual.get("network")})
        self._past = past_bills(self.shell.workspace, account)
        self._answer()

    def _remember(self) -> None:
        settings = self.shell.workspace.settings
        with suppress(Refused):
            settings.update(outlooks=settings.get("outlooks", {}) | {self.point.details.name: self.form.values()})

    def _answer(self) -> None:
        self._document, problems = None, []
        try:
            found = look_ahead(
                self.account, self._past, contract_fields.to_request(self.form.values()) | {"estimated_rates": True}
            )
            self._document = outlook_document(found, self.point.details.name)
        except Refused as refused:
            problems = list(refused.problems)
        rest = self.form.show_problems(problems)
        self.view.show_document(self._document or Document("", "", notes(problem.text for problem in rest)))
        self.print_button.setEnabled(self._document is not None)

    def document(self) -> Document | None:
        return self._document
