"""Asking who complains, and showing the letter."""

from collections.abc import Callable

from gasdesk.base import clock
from gasdesk.base.jsontext import JsonObject
from gasdesk.base.validation import given, validated
from gasdesk.base.words import tr
from gasdesk.invoices.printed import PrintedInvoice
from gasdesk.report.complaint import Sender
from gasdesk.report.document import Document
from gasdesk.services.printing import plain_pdf
from gasdesk.ui.errands import ShowPdf
from gasdesk.ui.kit.dialog import ask
from gasdesk.ui.kit.fields import TextField
from gasdesk.ui.shell import Shell


def write_complaint(shell: Shell, invoice: PrintedInvoice, letter_from: Callable[[Sender], Document]) -> None:
    def show(typed: JsonObject) -> None:
        letter = letter_from(validated(Sender, typed))
        shell.ask(ShowPdf(letter.title, plain_pdf(letter)))

    fields = [
        TextField("name", tr("Your name")),
        TextField("address", tr("Address")),
        TextField("customer_number", tr("Customer number")),
        TextField("sellers_address", tr("The seller's address")),
    ]
    intro = tr("These go on the letter and are not stored. What you leave blank can be written by hand.")
    ask(
        shell.window(),
        tr("Complaint about an invoice for gas"),
        fields,
        show,
        given(Sender.of(invoice, clock.today())),
        intro=intro,
        action=tr("Show the letter"),
    )
