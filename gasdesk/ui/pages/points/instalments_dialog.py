"""The present customer's instalments, typed or taken from the forecast."""

from collections.abc import Iterable, Sequence

from gasdesk.accounts.account import Account
from gasdesk.accounts.instalments import TypedPlan, doubts_about, plan_for
from gasdesk.accounts.journal import Instalment
from gasdesk.base import clock
from gasdesk.base.jsontext import JsonObject
from gasdesk.base.problems import Refused
from gasdesk.base.rounding import ZERO
from gasdesk.base.validation import validated
from gasdesk.base.words import Joined, Msg, tr
from gasdesk.services.accounts.ledger import Ledger
from gasdesk.ui.kit.dialog import FormDialog
from gasdesk.ui.kit.fields import DateField, Field, NumberField
from gasdesk.ui.kit.forms import RowsField
from gasdesk.ui.kit.layouts import column, scrolling
from gasdesk.ui.kit.widgets import Label, button
from gasdesk.ui.shell import Shell


def _row() -> Sequence[Sequence[Field]]:
    return [[DateField("pay_by", tr("Pay by")), NumberField("amount", tr("Amount, zł"))]]


def _rows(instalments: Iterable[Instalment]) -> list[JsonObject]:
    return [{"pay_by": each.pay_by, "amount": each.amount} for each in instalments]


def _typed_plan(values: JsonObject) -> TypedPlan:
    return validated(TypedPlan, {"instalments": values.get("instalments", [])})


def edit_instalments(shell: Shell, account: Account) -> None:
    """Those past their day are listed too, so that a slip in one can be mended."""
    ledger, today = Ledger(shell.workspace), clock.today()

    before = account.instalments(account.present_tenant, today)
    questioned: set[TypedPlan] = set()

    def store(instalments: object) -> None:
        ledger.plan_instalments(account.point.id, instalments, whole_plan=True)

    def take(values: JsonObject) -> None:
        typed = _typed_plan(values)
        doubts = [] if typed in questioned else list(doubts_about(account, typed, today))
        questioned.add(typed)
        if doubts:
            again = tr("If it is right, save it again.")
            raise Refused(*(doubt._replace(text=Joined(doubt.text, again)) for doubt in doubts))
        store(values.get("instalments", []))
        shell.data_changed(tr("The instalments are saved. The statement prints them."), lambda: store(_rows(before)))

    def show(instalments: Iterable[Instalment]) -> None:
        dialog.form.load({"instalments": _rows(instalments) or [{}]})
        show_sums()

    def show_sums() -> None:
        try:
            typed = _typed_plan(dialog.form.values()).instalments
        except Refused:
            sums.setText(" ")
            return
        past = [each.amount for each in typed if each.pay_by < today]
        whole = Msg("Together: {amount:zl}.", amount=sum((each.amount for each in typed), ZERO))
        overdue = Msg("Of that, past its day: {amount:zl}.", amount=sum(past, ZERO)) if past else ""
        sums.setText(str(Joined(whole, overdue)))

    def take_forecast() -> None:
        plan = plan_for(account, today, ledger.firm.days_to_pay)
        no_number = Msg("Give the point its number of instalments first, under Edit.")
        dialog.error.say("" if plan.instalments else plan.obstacle or no_number)
        if plan.instalments:
            show(plan.instalments)

    dialog = FormDialog(shell.window(), tr("Instalments"), take)
    rows = dialog.form.add(RowsField("instalments", "", tr("Add an instalment"), _row))
    about = Label(tr("The next bill settles them all, and plans new ones."), "muted")
    forecast = button(tr("Take them from the forecast"), take_forecast, "link")
    sums = Label(role="strong")
    dialog.form.changed.connect(show_sums)
    dialog.lay_out(about, scrolling(column(rows, None, margin=(0, 0, 6, 0))), sums, action=tr("Save"), extra=[forecast])
    show(before)
    dialog.resize(540, 520)
    dialog.open()
