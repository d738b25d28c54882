"""The incoming rows of a statement that are not booked, whoever they name."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal

from gasdesk.accounts.clues import Owner
from gasdesk.accounts.titles import begins_with_name, name_ends_with, vat_of_split_payment
from gasdesk.accounts.transfers import Transfer
from gasdesk.services.accounts.transfers import Transfers
from gasdesk.services.imports.bank_rows import BankRow
from gasdesk.store.transfers import Stored

Rows = Mapping[int, BankRow]


def doubts_by_row(incoming: Rows, outgoing: Rows, stored: Sequence[Stored], transfers: Transfers) -> dict[int, str]:
    """Give a key of `DOUBTS` for each such row. `stored` are the transfers of earlier files that no row here is."""
    doubts = {number: "kind" for number, row in incoming.items() if row.may_be_no_payment}
    doubts |= dict.fromkeys(_repeated(incoming, stored), "repeated")
    doubts |= dict.fromkeys(_in_an_earlier_statement(incoming), "other_file")
    doubts |= dict.fromkeys(_sent_back(incoming, outgoing, transfers), "reversed")
    for number, row in incoming.items():
        if doubt := own_move(row.transfer, transfers):
            doubts[number] = doubt
    return doubts


def own_move(transfer: Transfer, transfers: Transfers) -> str:
    """Give `own` for a move between the firm's accounts, another key of `DOUBTS` for what may be one, or nothing.

    The bank moves the VAT of a split payment to an account of its own, under the customer's title.
    """
    firm = transfers.firm
    if firm.account and transfer.sender_account == firm.account:
        return "own"
    is_a_customers = bool(transfer.point or transfers.directory.named_in(transfer.payer))
    if vat_of_split_payment(transfer.title) == transfer.amount:
        return "only_vat" if is_a_customers else "own"
    if begins_with_name(firm.name, transfer.payer) and not is_a_customers:
        has_a_longer_name = not name_ends_with(firm.name, transfer.payer)
        return "own_name" if has_a_longer_name and transfers.match(transfer).possible else "own"
    return ""


def _repeated(incoming: Rows, stored: Sequence[Stored]) -> Iterator[int]:
    """The rows whose day and number are another's. A statement in MT940 may give many transfers one number."""
    seen = {_numbered(old.transfer) for old in stored if not old.set_aside}
    for number, (transfer, _, statement) in incoming.items():
        if transfer.reference and not statement:
            if _numbered(transfer) in seen:
                yield number
            seen.add(_numbered(transfer))


def _in_an_earlier_statement(incoming: Rows) -> Iterator[int]:
    """The rows that another statement of this file has too, with no reference that could prove them two or one."""
    first_statement: dict[Transfer, str] = {}
    for number, (transfer, _, statement) in incoming.items():
        proves_nothing = transfer.has_a_rows_number or not transfer.reference
        if proves_nothing and first_statement.setdefault(transfer._replace(reference=""), statement) != statement:
            yield number


def _numbered(transfer: Transfer) -> tuple[date, str, str]:
    return transfer.day, transfer.reference, transfer.layout


def _sent_back(incoming: Rows, outgoing: Rows, transfers: Transfers) -> Iterator[int]:
    """The rows that an outgoing one of the same amount undoes.

    A refund names its customer. The bank's reversal may have the row's number, or nothing but its amount.
    """
    numbers = {(row.transfer.amount, row.transfer.reference) for row in incoming.values() if row.transfer.reference}
    by_number: set[tuple[Decimal, str]] = set()
    by_customer: set[tuple[Decimal, Owner]] = set()
    by_amount: set[Decimal] = set()
    for row in outgoing.values():
        sent = row.transfer
        owners = transfers.match(sent).possible
        if row.is_reversal and (sent.amount, sent.reference) in numbers:
            by_number.add((sent.amount, sent.reference))
        elif owners:
            by_customer.update((sent.amount, owner) for owner in owners)
        elif row.is_reversal:
            by_amount.add(sent.amount)

    amounts = {amount for amount, _ in by_customer}
    for number, (transfer, _, _) in incoming.items():
        owners = transfers.match(transfer).possible if transfer.amount in amounts else frozenset()
        is_refunded = any((transfer.amount, owner) in by_customer for owner in owners)
        if is_refunded or transfer.amount in by_amount or (transfer.amount, transfer.reference) in by_number:
            yield number
