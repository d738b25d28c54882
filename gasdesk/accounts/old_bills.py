"""Bills that were saved in database 2 or 3. Those kept a bill's request, but not which of its keys a person had set.

So where such a bill differs from its contract, either the difference was typed on it or the contract was mended since.
The doubt goes the customer's way. If the contract gives less, the bill is marked for a correction. If it gives more,
the bill stands, and `verify` names it until a person corrects it or confirms it.
"""

from datetime import date
from decimal import Decimal

from gasdesk.accounts.account import Account, Days
from gasdesk.accounts.by_hand import those_that_matter
from gasdesk.accounts.dials import billed_dials
from gasdesk.accounts.documents import SavedDocument
from gasdesk.accounts.due import days_now, work_out
from gasdesk.accounts.overrides import CONTRACT_KEYS, differences
from gasdesk.base.jsontext import JsonObject
from gasdesk.base.problems import Refused
from gasdesk.base.rounding import ZERO
from gasdesk.base.validation import given
from gasdesk.base.words import Msg, Text
from gasdesk.billing.request import Reading, Request
from gasdesk.points.months import Edges
from gasdesk.points.requests import terms_between


def lacking_readings(account: Account) -> list[Reading]:
    """List the readings that old bills open or close on, and that the point does not have."""
    stored_days = {reading.date for reading in account.point.readings}
    lacking: dict[tuple[date, str], Reading] = {}
    for bill in account.standing:
        if not bill.unconfirmed:
            continue
        opening, closing = billed_dials(account.point, bill)
        if bill.contents.request.forecast:
            closing = [reading.but(source="estimate") for reading in closing]
        for reading in (*opening, *closing):
            if reading.date not in stored_days:
                lacking.setdefault((reading.date, reading.meter), reading)
    return list(lacking.values())


def _by_contract(account: Account, bill: SavedDocument) -> Request:
    try:
        return terms_between(account.context, bill.start, bill.end)
    except Refused:
        return Request()


def as_it_was_saved(account: Account, bill: SavedDocument) -> JsonObject:
    """Return the overrides that keep a bill as it is: all the keys in which it differs from the contract."""
    overrides = differences(bill.contents.request, _by_contract(account, bill))
    overrides = {key: value for key, value in overrides.items() if value or key not in Edges._fields}
    try:
        return those_that_matter(account, days_now(account, bill) or Days(bill.start, bill.end), overrides)
    except Refused:
        return overrides


def by_its_contract(account: Account, bill: SavedDocument, overrides: JsonObject) -> JsonObject:
    """Return the overrides without those for which the contract has a term of its own."""
    contracts_keys = CONTRACT_KEYS & given(_by_contract(account, bill)).keys()
    return {key: value for key, value in overrides.items() if key not in contracts_keys}


def first_overrides(account: Account, bill: SavedDocument) -> JsonObject:
    """Decide, once, which of an old bill's keys count as set by a person."""
    as_saved = as_it_was_saved(account, bill)
    by_contract = by_its_contract(account, bill, as_saved)
    return by_contract if _saving_by(account, bill, as_saved, by_contract) > 0 else as_saved


def _saving_by(account: Account, bill: SavedDocument, overrides: JsonObject, fewer: JsonObject) -> Decimal:
    """How much less the bill would be with fewer overrides, or zero if that cannot be told."""
    days = days_now(account, bill)
    if days is None or fewer == overrides:
        return ZERO
    try:
        return work_out(account, days, overrides).figures.gross - work_out(account, days, fewer).figures.gross
    except Refused:
        return ZERO


def agrees_with_the_books(account: Account, bill: SavedDocument) -> bool:
    """Tell whether an old bill has the terms of its contract, and states a balance that the journal bears out."""
    has_its_terms = not CONTRACT_KEYS & as_it_was_saved(account, bill).keys()
    return has_its_terms and not against_balance(account, bill)


def against_contract(account: Account, bill: SavedDocument) -> Text:
    """Say how an unconfirmed bill disagrees with its contract, or nothing if it agrees."""
    overrides = bill.contents.overrides or {}
    if not CONTRACT_KEYS & overrides.keys():
        return ""
    saving = _saving_by(account, bill, overrides, by_its_contract(account, bill, overrides))
    if not saving:
        return ""
    text = Msg(
        "Bill no. {number} is for {billed:zl}, and its contract gives {due:zl}. Correct it, or keep it as saved."
    )
    return text(number=account.label(bill.bill_number), billed=bill.figures.gross, due=bill.figures.gross - saving)


def against_balance(account: Account, bill: SavedDocument) -> Text:
    """Say that an unconfirmed bill states a payment or a debt which the journal lacks, or nothing if it does not."""
    request = bill.contents.request
    if bill.corrects or not (request.paid or request.carried):
        return ""
    charged = _charged_with(account, bill)
    by_day = max(bill.issued, bill.end)
    others = [entry.amount for entry in account.journal(bill.tenant) if entry.document is None and entry.day <= by_day]

    # Some of those payments may have been typed in after the bill was saved, so any amount in this range can be right.
    least = charged + sum(min(amount, ZERO) for amount in others)
    most = charged + sum(max(amount, ZERO) for amount in others)
    if least <= bill.contents.balance <= most:
        return ""
    text = Msg(
        "Bill no. {number} asks for {stated:zl}, but by the books it should ask for {due:zl}. "
        "Add the missing payment or opening balance, or keep the bill as saved."
    )
    return text(number=account.label(bill.bill_number), stated=bill.contents.balance, due=charged + sum(others))


def _charged_with(account: Account, bill: SavedDocument) -> Decimal:
    """What the bill charged, together with the documents for earlier days that were saved before it."""
    earlier = [other for other in account.not_withdrawn if other.number < bill.number and other.end <= bill.start]
    return sum((account.charge_of(document.number) for document in (*earlier, bill)), ZERO)
