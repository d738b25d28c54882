"""Saving the bill page's calculation into a delivery point's account."""

from collections.abc import Callable

from gasdesk.accounts.by_hand import Typed
from gasdesk.accounts.corrections import NOTHING_DIFFERS, Asked
from gasdesk.accounts.documents import SavedDocument
from gasdesk.base.field_types import parse_name
from gasdesk.base.jsontext import JsonObject
from gasdesk.base.problems import parsed
from gasdesk.base.rounding import ZERO
from gasdesk.base.words import Joined, Msg, Text, tr
from gasdesk.billing.bill import Bill
from gasdesk.billing.engine import Draft
from gasdesk.services.accounts.ledger import Ledger
from gasdesk.ui.errands import Link, ShowSavedBill
from gasdesk.ui.kit.dialog import ask
from gasdesk.ui.kit.fields import TextField
from gasdesk.ui.kit.widgets import Action
from gasdesk.ui.shell import Shell

Saved = Callable[[SavedDocument], None]


def _correcting(shell: Shell, point: int, asked: Asked, saved: Saved) -> tuple[Text, list[Action]]:
    ledger = Ledger(shell.workspace)
    account = ledger.account(point)
    admitted = ledger.check_corrections(account, asked)
    corrections = {posting.document.bill_number: posting.proposal for posting in admitted.postings} if admitted else {}
    if admitted is None or asked.number not in corrections:
        return Joined(NOTHING_DIFFERS, Msg("Change what was wrong, or add a rebate.")), []
    correction = corrections[asked.number]

    def save(values: JsonObject) -> None:
        reason = parsed("reason", parse_name, values.get("reason", ""))
        saved(ledger.save_corrections(point, asked, reason).after.latest(asked.number))

    def ask_why() -> None:
        reason = TextField("reason", tr("Reason to print"), tr("Blank for: {reason}", reason=correction.reason))
        ask(shell.window(), tr("Corrections"), [reason], save)

    text = Msg("Correcting bill no. {number}: the total changes by {difference:zl}.")
    others = [account.label(bill) for bill in corrections if bill != asked.number]
    written_off = sum((proposal.written_off for proposal in corrections.values()), ZERO)
    lines = [
        text(number=account.label(asked.number), difference=correction.difference),
        Msg("Corrected with it: no. {numbers}.", numbers=others) if others else "",
        Msg("Written off: {amount:zl}.", amount=written_off) if written_off > 0 else "",
        *admitted.doubts,
    ]
    return Joined(*lines), [(tr("Save the correction"), ask_why)]


def _billing(shell: Shell, link: Link, bill: Bill, saved: Saved) -> tuple[Text, list[Action]]:
    ledger = Ledger(shell.workspace)
    typed = Typed.of_bill(bill)
    admitted = ledger.check_bill(ledger.account(link.point), typed)
    due = admitted.postings[0].document.contents.balance
    lines = [
        Msg("A bill of point {name}.", name=link.name),
        Msg("With the account as it now stands, it will ask for {due:zl}.", due=due) if due != bill.due else "",
        *admitted.doubts,
    ]

    def save() -> None:
        saved(ledger.save_bill(link.point, typed).postings[0].document)

    return Joined(*lines), [(tr("Save the bill"), save)]


def link_banner(shell: Shell, draft: Draft | None, link: Link, unlink: Callable[[], None]) -> tuple[Text, list[Action]]:
    """What saving would do, and the button that does it."""
    if draft is None or draft.problems or draft.bill is None:
        return tr("Point {name}. Complete the bill to save it there.", name=link.name), []

    def saved(document: SavedDocument) -> None:
        unlink()
        shell.ask(ShowSavedBill(link.point, document.number))
        shell.data_changed(tr("Saved as no. {number}.", number=document.label))

    if link.corrects:
        return _correcting(shell, link.point, Asked(link.corrects, Typed.of_bill(draft.bill)), saved)
    return _billing(shell, link, draft.bill, saved)
