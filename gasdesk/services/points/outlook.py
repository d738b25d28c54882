"""A point's outlook, from its stored invoices or saved bills."""

from dataclasses import replace

from gasdesk.accounts.account import Account
from gasdesk.base import clock
from gasdesk.base.field_types import Flag, Money
from gasdesk.base.jsontext import JsonMapping
from gasdesk.base.validation import Record, validated
from gasdesk.billing.terms import Distribution
from gasdesk.points.difference import PastBill
from gasdesk.points.outlook import Outlook, monthly_instalment, outlook
from gasdesk.services.points.invoices import InvoiceHistory
from gasdesk.services.workspace import Workspace


class Asked(Record):
    instalment: Money | None = None
    estimated_rates: Flag = False
    distribution: Distribution | None = None
    """For contracts that name none."""


def past_bills(workspace: Workspace, account: Account) -> list[PastBill]:
    """In date order. An invoice stands in place of a saved bill for any of its days."""
    audits = [checked.audit for checked in InvoiceHistory(workspace).checked(account.point.id)]
    invoices = [PastBill(*audit.days, audit.printed, audit.gross) for audit in audits if audit.adds_up]
    saved = [
        PastBill(entry.start, entry.end, entry.figures.lines, entry.figures.gross)
        for entry in account.standing
        if not any(entry.start < invoice.end and invoice.start < entry.end for invoice in invoices)
    ]
    return sorted([*invoices, *saved], key=lambda bill: bill.start)


def look_ahead(account: Account, past: list[PastBill], data: JsonMapping) -> Outlook:
    asked = validated(Asked, data)
    if asked.distribution:
        contracts = [
            contract.but(terms=contract.terms.but(distribution=contract.terms.distribution or asked.distribution))
            for contract in account.point.terms_rows
        ]
        account = account.with_point(replace(account.point, terms_rows=contracts))
    instalment = asked.instalment
    if instalment is None:
        own_payments = [payment for payment in account.payments if payment.tenant == account.present_tenant]
        instalment = monthly_instalment(
            [(paid.day, -paid.amount) for paid in own_payments if paid.kind == "instalment"]
        )
    return outlook(account.context, past, clock.today(), instalment, estimate=asked.estimated_rates)
