from argparse import Namespace
from pathlib import Path

from gasdesk.base import clock
from gasdesk.base.files import keep_input, write_bytes
from gasdesk.base.words import tr
from gasdesk.cli.common import deliver, say, standard_input, warn, warn_of_broken_tariffs
from gasdesk.invoices.audit import Audit
from gasdesk.readers.invoice.anonymous import without_personal_details
from gasdesk.readers.invoice.reader import source_of_file, source_of_text
from gasdesk.report.complaint import Sender, letter_about_lines
from gasdesk.report.invoice import invoice_data, invoice_document
from gasdesk.services.invoice_files import Wishes, take_invoice
from gasdesk.services.printing import plain_pdf
from gasdesk.services.workspace import Workspace


def run(workspace: Workspace, options: Namespace) -> None:
    warn_of_broken_tariffs(workspace)
    path = Path(options.request)
    for target in filter(None, (options.pdf, options.letter)):
        keep_input(path, target)
    source = (
        source_of_text(standard_input(), "stdin") if options.request == "-" else source_of_file(path, options.password)
    )
    if options.anonymous:
        text = without_personal_details(source.cells)
        say(options, {"text": text}, text)
        return
    wishes = Wishes(options.learn, options.contract, options.keep, options.point, options.confirm)
    audit, request, learned, point, own_use = take_invoice(workspace, source, wishes)
    if options.letter:
        _write_letter(audit, options.letter)
    data = invoice_data(audit, request, own_use) | {"learned": learned, "point": point}
    deliver(workspace, options, data, invoice_document(audit, own_use))
    if learned and not options.json:
        warn(tr("Rates kept: {count}. The Tariffs page lists them.", count=learned))
    if point and not options.json:
        warn(tr("The invoice is saved with {home}.", home=point))


def _write_letter(audit: Audit, path: Path) -> None:
    if audit.overcharged:
        write_bytes(path, plain_pdf(letter_about_lines(audit, Sender.of(audit.invoice, clock.today()))))
    elif audit.overcharge > 0 and audit.awaits_confirming:
        warn(
            tr("Some figures are in doubt, so no letter is written. Compare them with the invoice, and add --confirm.")
        )
    else:
        warn(tr("No overcharge is proved, so no letter is written."))
