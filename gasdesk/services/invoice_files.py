"""An invoice's file, read, checked, learned from and kept in one go: for the command line and the library."""

from typing import NamedTuple

from gasdesk.base.field_types import parse_name
from gasdesk.base.problems import parsed, refusal
from gasdesk.base.words import Msg, Text, Words, speaking
from gasdesk.billing.request import Request
from gasdesk.catalog.schema import OPERATOR_UNITS
from gasdesk.household.forecasts import OwnUse
from gasdesk.household.kept import KeptInvoice
from gasdesk.invoices.audit import Audit
from gasdesk.invoices.learning import new_rates, operators_file, sellers_file, source_of_rates
from gasdesk.readers.invoice.reader import read_invoice
from gasdesk.readers.source import Source
from gasdesk.services.household.homes import Homes
from gasdesk.services.household.invoices import keep_where_told, own_use_for
from gasdesk.services.invoice_checks import Said, check_reading, seller_names
from gasdesk.services.workspace import Workspace
from gasdesk.store.invoices import InvoiceFile


class Wishes(NamedTuple):
    """What is to be done with an invoice beyond checking it."""

    learn: bool = False
    own_contract: bool = False
    keep: bool = False
    point: str | None = None
    confirmed: bool = False


class Taken(NamedTuple):
    """An invoice that was read and checked."""

    audit: Audit
    request: Request
    learned: int
    """How many of its rates were stored for every calculation."""
    point: str | None
    """The home that it has joined or begun."""
    own_use: OwnUse | None
    """For a forecast, its home's own use in those days."""


def take_invoice(workspace: Workspace, source: Source, wishes: Wishes) -> Taken:
    """Read and check an invoice. Nothing of it is stored unless that is wished."""
    name = parsed("point", parse_name, wishes.point) if wishes.point else None
    if name and not wishes.keep:
        raise refusal("point", Msg("A point is named only for keeping the invoice. Add “keep”, or leave it out."))
    said = Said(wishes.own_contract, wishes.confirmed)
    reading = read_invoice(source, seller_names(workspace))
    audit, request = check_reading(workspace, source.name, reading, said)
    point = None
    if wishes.keep:
        kept = KeptInvoice(audit.invoice, wishes.own_contract)
        point = keep_where_told(workspace, kept, InvoiceFile(source.name, source.data), name)
    learned = _learn(workspace, audit, own_contract=wishes.own_contract) if wishes.learn else 0
    if learned:
        audit, request = check_reading(workspace, source.name, reading, said)
    own_use = None
    if audit.invoice.is_forecast:
        homes = Homes(workspace).load_all()
        own_use = own_use_for(audit, homes, next((home for home in homes if home.name == point), None))
    return Taken(audit, request, learned, point, own_use)


def _learn(workspace: Workspace, audit: Audit, *, own_contract: bool) -> int:
    """Store the invoice's new rates among the user's tariffs, and return how many they are."""
    rates = list(new_rates(audit, workspace.catalog, own_contract=own_contract))
    source = _in_both_languages(source_of_rates(audit.invoice))
    sellers = [rate for rate in rates if rate.component not in OPERATOR_UNITS]
    operators = [rate for rate in rates if rate.component in OPERATOR_UNITS]
    if sellers:
        workspace.own.keep(sellers_file(workspace.catalog, audit), sellers, source)
    if operators:
        workspace.own.keep(operators_file(workspace.catalog, audit), operators, source)
    return len(rates)


def _in_both_languages(text: Text) -> Words:
    said = []
    for code in Words._fields:
        with speaking(code):
            said.append(str(text))
    return Words(*said)
