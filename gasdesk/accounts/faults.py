"""All that is wrong with an account. `verify`, the balances and the point's page all show this one list."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from gasdesk.accounts import old_bills
from gasdesk.accounts.account import Account, not_billed
from gasdesk.accounts.marks import MONTHS_DIFFER, stale_bills, stale_text
from gasdesk.base.problems import Refused
from gasdesk.base.words import Joined, Msg, Text
from gasdesk.points.handovers import vacancies

TO_CORRECT = ("stale", "months")
"""The codes of faults that a correction mends."""
TO_CONFIRM = ("terms", "balance")
"""The codes of an old bill's faults, which a person may also settle by keeping the bill as it was saved."""


class Fault(NamedTuple):
    """One thing that is wrong, with a code for programs and a sentence for people."""

    code: str
    text: Text


def faults(account: Account) -> list[Fault]:
    """List gas or days that are billed twice or never, stale bills, and old bills that disagree with the books."""
    return [
        *_in_readings(account),
        *_gaps(account),
        *_overlaps(account),
        *_stale_bills(account),
        *_old_bills(account),
    ]


def _in_readings(account: Account) -> Iterator[Fault]:
    try:
        account.point.meters.check_fit()
    except Refused as refused:
        yield Fault("readings", refused.problems[0].text)
        return
    for vacancy in vacancies(account.point):
        text = Msg("{m3} m³ was used between two customers, from {first} to {last}. Check both readings.")
        yield Fault("vacancy", text(m3=vacancy.m3, first=vacancy.ended, last=vacancy.since))


def _gaps(account: Account) -> Iterator[Fault]:
    for gap in account.gaps:
        if gap.start < account.standing[0].start:
            mend = Msg("Bill it in the monthly run, or set “Billed to” in the point if it was billed elsewhere.")
        else:
            mend = Msg("Bill it in the monthly run.")
        yield Fault("gap", Joined(not_billed(gap), mend))


def _overlaps(account: Account) -> Iterator[Fault]:
    for earlier, later in pairwise(account.standing):
        if later.start < earlier.end:
            text = Msg("Bills no. {one} and {other} cover the same days. Withdraw the later one.")
            yield Fault("overlap", text(one=account.label(earlier.bill_number), other=account.label(later.bill_number)))


def _stale_bills(account: Account) -> Iterator[Fault]:
    for stale in stale_bills(account):
        yield Fault("months" if stale.reason is MONTHS_DIFFER else "stale", stale_text(account, stale))


def _old_bills(account: Account) -> Iterator[Fault]:
    for document in account.not_withdrawn:
        if not document.unconfirmed:
            continue
        against_contract = old_bills.against_contract(account, document) if document in account.standing else ""
        if against_contract:
            yield Fault("terms", against_contract)
        against_balance = old_bills.against_balance(account, document)
        if against_balance:
            yield Fault("balance", against_balance)
