"""An invoice's file, read, checked and learned from in one go: for the command line and the library."""

from gasdesk.readers.invoice.reader import read_invoice
from gasdesk.readers.source import Source
from gasdesk.services.invoice_checks import Checked, check_reading, seller_names
from gasdesk.services.invoice_rates import keep_rates
from gasdesk.services.workspace import Workspace


def take_invoice(workspace: Workspace, source: Source, *, learn: bool, own_contract: bool) -> tuple[Checked, int]:
    """With how many rates were stored."""
    reading = read_invoice(source, seller_names(workspace))
    checked = check_reading(workspace, source.name, reading, own_contract=own_contract)
    if learned := keep_rates(workspace, checked) if learn else 0:
        checked = check_reading(workspace, source.name, reading, own_contract=own_contract)
    return checked, learned
