"""Saving the bill page's calculation into a delivery point's account."""

from typing import TYPE_CHECKING

from gasdesk.accounts.saved_bills import check_new
from gasdesk.base.words import tr
from gasdesk.services.ledger import Ledger
from gasdesk.ui.kit.widgets import Action

if TYPE_CHECKING:
    from gasdesk.ui.pages.bill.page import BillPage, Link


def link_banner(page: "BillPage", link: "Link") -> tuple[str, list[Action]]:
    """What saving would do, and the button that does it."""
    ledger, bill = Ledger(page.workspace), page.bill
    if bill is None or (page.draft and page.draft.problems):
        return tr("Point {name}. Complete the bill to save it there.", name=link.name), []

    def save() -> None:
        number = (
            ledger.save_correction(link.point, link.corrects, bill)[0]
            if link.corrects
            else ledger.save_bill(link.point, bill)
        )
        page.link = None
        page.shell.show_saved_bill(link.point, number)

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
