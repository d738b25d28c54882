"""Checking an invoice: line by line, or by its total against the bill for its readings."""

from typing import NamedTuple

from gasdesk.base.jsontext import JsonMapping
from gasdesk.base.problems import NEEDED, Refused, refusal
from gasdesk.base.validation import validated
from gasdesk.base.words import Joined, Msg
from gasdesk.billing.request import Request
from gasdesk.invoices.audit import Audit
from gasdesk.invoices.line_check import check_lines
from gasdesk.invoices.printed import PrintedInvoice
from gasdesk.invoices.rebilling import request_of
from gasdesk.invoices.total_check import Check, check_invoice
from gasdesk.readers.invoice.reader import Reading
from gasdesk.services.bills import make_bill
from gasdesk.services.calculation import parse_request
from gasdesk.services.workspace import Workspace


def check_total(workspace: Workspace, data: object) -> Check:
    bill = make_bill(workspace, data)
    if (invoice := parse_request(data).invoice) is None:
        raise refusal("invoice.gross", Msg("Give the invoice's gross total."), missing=True)
    return check_invoice(bill, invoice, workspace.catalog)


class Checked(NamedTuple):
    """An invoice checked line by line, with the request that bills it again."""

    audit: Audit
    request: Request


class Said(NamedTuple):
    """What the user says of an invoice."""

    own_contract: bool = False
    """Its rates that differ from ours are those of her contract."""
    confirmed: bool = False
    """Its figures that are in doubt are as printed."""


def seller_names(workspace: Workspace) -> list[str]:
    """List every name that a known seller trades under."""
    return [name for seller in workspace.catalog.sellers.values() for name in seller.names]


def check_printed(workspace: Workspace, figures: JsonMapping, said: Said, reading: Reading) -> Checked:
    """Check an invoice's figures. They are those of the `reading`, as far as the user has not changed them."""
    invoice = validated(PrintedInvoice, figures)
    if not invoice.lines:
        raise refusal("lines", NEEDED, missing=True)
    doubts = {} if said.confirmed else reading.doubts
    audit = check_lines(invoice, workspace.catalog, **said._asdict(), readers_doubts=doubts)
    audit.remarks += reading.remarks
    return Checked(audit, request_of(audit, workspace.catalog))


def check_reading(workspace: Workspace, name: str, reading: Reading, said: Said) -> Checked:
    """Check what was read where nobody can mend it, so that a missing figure is the file's fault."""
    try:
        return check_printed(workspace, reading.figures, said, reading)
    except Refused as refused:
        text = Msg("{path} was read only in part. Open it in the window, and fill in what is missing: {what}")
        raise refusal("file", text(path=name, what=Joined(*map(str, refused.problems)))) from None
