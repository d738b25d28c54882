"""Checking an invoice's total against the bill for its readings."""

from gasdesk.base.problems import refusal
from gasdesk.base.words import Msg
from gasdesk.invoices.total_check import Check, check_invoice
from gasdesk.services.bills import make_bill
from gasdesk.services.calculation import parse_request
from gasdesk.services.workspace import Workspace


def check_total(workspace: Workspace, data: object) -> Check:
    bill = make_bill(workspace, data)
    if (invoice := parse_request(data).invoice) is None:
        raise refusal("invoice.gross", Msg("Give the invoice's gross total."), missing=True)
    return check_invoice(bill, invoice, workspace.catalog)
