"""Corrections (clause 4.10). All the stale bills of a point are corrected together, or none is.

A hand-over that is recorded late is corrected like any other mend:

1. As it is recorded, the transfers that the new customer has sent since move to her (`payments.after_handover`), and
   the bills with days after it are marked (`marks.examine`).
2. Those bills are corrected here. `due.now_due` cuts short the one that holds the day, and cancels the later ones.
   Their fees stay with the customer who was charged them.
3. The days that they give up are now unbilled, so the next run bills them to the new customer.
"""

from typing import NamedTuple

from gasdesk.accounts.account import Account
from gasdesk.accounts.by_hand import Typed, overrides_in
from gasdesk.accounts.due import days_now, work_out
from gasdesk.accounts.limit import within_the_limit
from gasdesk.accounts.marks import Stale, stale_bills, stale_text
from gasdesk.accounts.proposals import Proposal
from gasdesk.base.problems import refusal
from gasdesk.base.words import Joined, Msg, Text
from gasdesk.billing.explain import cited

NOTHING_DIFFERS = Msg("Nothing differs from the saved bill, so there is nothing to correct.")
NO_DAYS_LEFT = Msg("Bill no. {number} has no days left to bill.")


class Asked(NamedTuple):
    """A person asks for the correction of one bill."""

    number: int
    typed: Typed | None
    """The bill as she wants it. None leaves it to the point's facts."""


def plan(account: Account, asked: Asked | None = None) -> list[Proposal]:
    """List the corrections that the point needs, and any that a person asks for, in date order."""
    stale_by_bill = {stale.bill.bill_number: stale for stale in stale_bills(account)}
    has_stale_bills = bool(stale_by_bill)
    corrections = []
    if asked and asked.typed:
        stale = stale_by_bill.pop(account.document(asked.number).bill_number, None)
        typed_correction = _typed_correction(account, asked.number, asked.typed, stale)
        if typed_correction:
            corrections.append(typed_correction)
    for stale in stale_by_bill.values():
        if stale.due is None:
            raise refusal("number", stale_text(account, stale))
        corrections.append(Proposal.to_correct(stale.bill, stale.due, stale.reason))

    corrections = _with_write_offs(account, corrections)
    if corrections and not has_stale_bills:  # Then the only one is what the person typed.
        _check_not_all_barred(corrections[0])
    return corrections


def _with_write_offs(account: Account, corrections: list[Proposal]) -> list[Proposal]:
    """Apply the limit on undercharges to each customer's corrections."""
    in_order = sorted(corrections, key=lambda correction: correction.due.days.start)
    limited = []
    for tenant in dict.fromkeys(correction.tenant for correction in in_order):
        limited += within_the_limit(account, [correction for correction in in_order if correction.tenant == tenant])
    return sorted(limited, key=lambda correction: correction.due.days.start)


def _typed_correction(account: Account, number: int, typed: Typed, stale: Stale | None) -> Proposal | None:
    """The correction that makes a bill what a person typed, or None if it is that already."""
    bill = account.latest(number)
    days = days_now(account, bill)
    if days is None:
        raise refusal("number", NO_DAYS_LEFT(number=account.label(bill.bill_number)))
    if typed.days != days:
        raise refusal("readings", Msg("A correction keeps the bill's dates, {start} and {end}.", **days._asdict()))
    for key in ("paid", "carried"):
        if getattr(typed.request, key):
            raise refusal(key, Msg("A correction takes no payment or balance. Add the payment in the account."))

    overrides = overrides_in(account, typed, earlier=bill.contents.overrides or {})
    due = work_out(account, days, overrides, typed.request.rebates)
    reasons: list[Text] = [stale.reason] if stale else []
    without_typing = stale.due.figures if stale and stale.due else bill.figures
    if not due.figures.charges_the_same(without_typing):
        reasons.append(Msg("The bill's rates, factor or charges were put right."))
    if due.figures.rebates:
        reasons.append(Msg("A rebate is granted."))
    return Proposal.to_correct(bill, due, Joined(*reasons)) if reasons else None


def _check_not_all_barred(correction: Proposal) -> None:
    """A person who raises a sound bill is told that nothing can be collected, and gets no empty correction."""
    if correction.difference > 0 and correction.written_off and not correction.charge:
        text = Msg("An undercharge may be corrected for the last billing period only, and a later bill is saved.")
        raise refusal("readings", cited(text, correction.due.parts[-1].spans[-1].tariff.clause("correction")))
