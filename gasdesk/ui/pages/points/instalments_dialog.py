"""The present customer's instalments that are not yet due, typed or taken from the forecast."""

from collections.abc import Iterable, Sequence

from gasdesk.accounts.account import Account
from gasdesk.accounts.instalments import plan_for
from gasdesk.accounts.journal import Instalment
from gasdesk.base import clock
from gasdesk.base.jsontext import JsonObject
from gasdesk.base.words import Msg, tr
from gasdesk.services.accounts.ledger import Ledger
from gasdesk.ui.kit.dialog import FormDialog
from gasdesk.ui.kit.fields import DateField, Field, NumberField
from gasdesk.ui.kit.forms import RowsField
from gasdesk.ui.kit.layouts import column, scrolling
from gasdesk.ui.kit.widgets import Label, button
from gasdesk.ui.shell import Shell


def _row() -> Sequence[Sequence[Field]]:
    return [[DateField("pay_by", tr("Pay by")), NumberField("amount", tr("Amount, zł"))]]


def edit_instalments(shell: Shell, account: Account) -> None:
    """Those past their day stay as they are."""
    ledger, today = Ledger(shell.workspace), clock.today()

    def take(values: JsonObject) -> None:
        ledger.plan_instalments(account.point.id, values.get("instalments", []))
        shell.data_changed(tr("The instalments are saved. The statement prints them."))

    def show(instalments: Iterable[Instalment]) -> None:
        rows = [{"pay_by": each.pay_by, "amount": each.amount} for each in instalments if each.pay_by >= today]
        dialog.form.load({"instalments": rows or [{}]})

    def take_forecast() -> None:
        plan = plan_for(account, today, ledger.firm.days_to_pay)
        no_number = Msg("Give the point its number of instalments first, under Edit.")
        dialog.error.say("" if plan.instalments else plan.obstacle or no_number)
        if plan.instalments:
            show(plan.instalments)

    dialog = FormDialog(shell.window(), tr("Instalments"), take)
    rows = dialog.form.add(RowsField("instalments", "", tr("Add an instalment"), _row))
    about = Label(tr("Those that are not yet due. The next bill settles them all, and plans new ones."), "muted")
    forecast = button(tr("Take them from the forecast"), take_forecast, "link")
    dialog.lay_out(about, scrolling(column(rows, None, margin=(0, 0, 6, 0))), action=tr("Save"), extra=[forecast])
    show(account.instalments(account.present_tenant, today))
    dialog.resize(540, 520)
    dialog.open()
