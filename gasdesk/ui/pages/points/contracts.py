"""A point's contract through time."""

from gasdesk.accounts.account import Account
from gasdesk.base.words import Joined, Text, number, tr
from gasdesk.points.contracts import TermsRow
from gasdesk.ui.kit.layouts import line
from gasdesk.ui.kit.table import RecordTable
from gasdesk.ui.kit.widgets import Label, button
from gasdesk.ui.pages.points import dialogs
from gasdesk.ui.pages.points.tabs import Tab
from gasdesk.ui.shell import Shell


class ContractTab(Tab):
    def __init__(self, shell: Shell) -> None:
        super().__init__(shell, tr("Contract"))
        self.table = RecordTable[TermsRow](self.title, [tr("From"), tr("Seller"), tr("Terms")], "lll", self._cells)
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
                lambda contract: self.deleted(self.points.delete_terms(self.point.id, contract)),
            ),
        ]
        self.lay_out(
            Label(tr("A change of seller or group is a new row, from the day that it holds."), "muted"),
            self.table,
            line(*buttons, None),
        )

    def _cells(self, contract: TermsRow) -> list[object]:
        terms, network = contract.terms, contract.terms.distribution
        seller = self.shell.workspace.catalog.sellers.get(terms.seller or "")
        parts: list[Text] = [
            terms.group or "",
            terms.operator_group or "",
            "" if terms.annual_m3 is None else tr("{m3} m³ a year", m3=terms.annual_m3),
            f"{(network.operator or '').upper()} {network.area or ''}".strip()
            if network
            else tr("without distribution"),
            f"{number(terms.factor)} kWh/m³"
            if terms.factor
            else f"ORCS {terms.calorific_area}" * bool(terms.calorific_area),
            tr("own rates") if terms.own_rates else "",
            tr("contract from {day}", day=contract.first_day) if contract.first_day else "",
        ]
        return [
            contract.start or tr("the beginning"),
            seller.name if seller else terms.seller or terms.tariff,
            Joined(*parts, by=" · "),
        ]

    def show_account(self, account: Account) -> None:
        point = account.point
        super().show_account(account)
        self.table.show_records(point.terms_rows)
