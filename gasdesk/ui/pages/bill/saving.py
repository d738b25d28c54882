"""Saving the bill page's calculation into a delivery point's account."""

from collections.abc import Callable

from gasdesk.accounts.corrections import NOTHING_DIFFERS, Asked
from gasdesk.base.field_types import parse_name
from gasdesk.base.jsontext import JsonObject
from gasdesk.base.problems import parsed
from gasdesk.base.rounding import ZERO
from gasdesk.base.words import Joined, Msg, Text, tr
from gasdesk.billing.bill import Bill
from gasdesk.billing.engine import Draft
from gasdesk.points.usual_use import doubts_about, usual_use
from gasdesk.services.accounts.ledger import Ledger
from gasdesk.ui.errands import Link, ShowSavedBill
from gasdesk.ui.kit.dialog import ask
from gasdesk.ui.kit.fields import TextField
from gasdesk.ui.kit.widgets import Action
from gasdesk.ui.shell import Shell

Saved = Callable[[int], None]


def _correcting(shell: Shell, point: int, asked: Asked, saved: Saved) -> tuple[Text, list[Action]]:
    ledger = Ledger(shell.workspace)
    found = ledger.corrections(point, asked)
    if (own := next((one for one in found if one.before.bill == asked.number), None)) is None:
        return Joined(NOTHING_DIFFERS, Msg("Change what was wrong, or add a rebate.")), []

    def save(values: JsonObject) -> None:
        corrected = ledger.save_corrections(point, asked, parsed("reason", parse_name, values.get("reason", "")))
        saved(next(one.entry.id for one in corrected if one.entry.corrects == asked.number))

    def ask_why() -> None:
        reason = TextField("reason", tr("Reason to print"), tr("Blank for: {reason}", reason=own.reason))
        ask(shell.window(), tr("Corrections"), [reason], save)

    text = Msg("Correcting bill no. {number}: the total changes by {difference:zl}.")
    others, off = (
        [str(one.before.bill) for one in found if one is not own],
        sum((one.written_off for one in found), ZERO),
    )
    lines = [
        text(number=str(asked.number), difference=own.difference),
        Msg("Corrected with it: no. {numbers}.", numbers=others) if others else "",
        Msg("Written off: {amount:zl}.", amount=off) if off else "",
    ]
    return Joined(*lines), [(tr("Save the correction"), ask_why)]


def _billing(shell: Shell, link: Link, bill: Bill, saved: Saved) -> tuple[Text, list[Action]]:
    ledger = Ledger(shell.workspace)
    due, context = ledger.check_bill(link.point, bill).bill.due, ledger.context(link.point)
    lines = [
        Msg("A bill of point {name}.", name=link.name),
        Msg("With the account as it now stands, it will ask for {due:zl}.", due=due) if due != bill.due else "",
        *doubts_about(bill, usual_use(context, bill)),
    ]
    return Joined(*lines), [
        (tr("Save it in the point's account"), lambda: saved(ledger.save_bill(link.point, bill).entry.id))
    ]


def link_banner(shell: Shell, draft: Draft | None, link: Link, unlink: Callable[[], None]) -> tuple[Text, list[Action]]:
    """What saving would do, and the button that does it."""
    if draft is None or draft.problems or draft.bill is None:
        return tr("Point {name}. Complete the bill to save it there.", name=link.name), []

    def saved(number: int) -> None:
        unlink()
        shell.ask(ShowSavedBill(link.point, number))
        shell.data_changed(tr("Saved as no. {number}.", number=str(number)))

    if link.corrects:
        return _correcting(shell, link.point, Asked(link.corrects, draft.bill), saved)
    return _billing(shell, link, draft.bill, saved)
