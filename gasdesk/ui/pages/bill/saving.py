"""Saving the bill page's calculation into a delivery point's account."""

from collections.abc import Callable

from gasdesk.accounts.saved_bills import check_new
from gasdesk.base.words import tr
from gasdesk.billing.engine import Draft
from gasdesk.services.ledger import Ledger
from gasdesk.ui.errands import Link, ShowSavedBill
from gasdesk.ui.kit.widgets import Action
from gasdesk.ui.shell import Shell


def link_banner(shell: Shell, draft: Draft | None, link: Link, unlink: Callable[[], None]) -> tuple[str, list[Action]]:
    """What saving would do, and the button that does it."""
    ledger, bill = Ledger(shell.workspace), draft.bill if draft and not draft.problems else None
    if bill is None:
        return tr("Point {name}. Complete the bill to save it there.", name=link.name), []

    def save() -> None:
        number = (
            ledger.save_correction(link.point, link.corrects, bill)[0]
            if link.corrects
            else ledger.save_bill(link.point, bill)
        )
        unlink()
        shell.ask(ShowSavedBill(link.point, number))
        shell.data_changed(tr("Saved as no. {number}.", number=str(number)))

    if link.corrects:
        difference = ledger.correction(link.point, link.corrects, bill).difference
        text = tr(
            "Correcting bill no. {number}: the total changes by {difference:zl}.",
            number=str(link.corrects),
            difference=difference,
        )
        return text, [(tr("Save the correction"), save)]
    check_new(bill, ledger.bills.of_point(link.point))
    return tr("A bill of point {name}.", name=link.name), [(tr("Save it in the point's account"), save)]
