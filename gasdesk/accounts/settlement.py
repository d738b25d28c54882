"""How a bill states the customer's balance: what was paid since her last document, and what is brought forward."""

from datetime import date

from gasdesk.accounts import journal
from gasdesk.accounts.account import Account, Days
from gasdesk.base.problems import refusal
from gasdesk.base.rounding import ZERO
from gasdesk.base.words import Msg
from gasdesk.billing.request import Request


def with_balance(account: Account, request: Request, days: Days, today: date) -> Request:
    """Fill in `paid` and `carried`, so that the bill for those days asks for the balance of its day of issue."""
    if account.bill_covering(days):
        # This is a second look at billed days, so the bills from then on are left out.
        account = account.with_only([document for document in account.documents if document.end <= days.start])
    tenant = account.point.tenancy_on(days.start).number
    last_document = next((document for document in reversed(account.not_withdrawn) if document.tenant == tenant), None)
    counted_before = last_document.contents.paid if last_document else ZERO
    paid = max(journal.paid(account.journal(tenant), today) - counted_before, ZERO)
    carried = account.balance(tenant, today) + paid
    return request.but(paid=paid or None, carried=carried or None)


def check_typed_balance(account: Account, typed: Request, days: Days, today: date) -> None:
    """Refuse a payment or a balance that is typed on a bill, and that the journal does not have."""
    by_journal = with_balance(account, typed, days, today)
    paid_too_much = (typed.paid or ZERO) > (by_journal.paid or ZERO)
    carries_another = bool(typed.carried) and typed.carried != by_journal.carried
    if not (paid_too_much or carries_another) or _was_right_earlier(account, typed, days, today):
        return
    if paid_too_much:
        text = Msg("The account has {own:zl} paid since the last bill, not {typed:zl}. Add the payment there instead.")
        raise refusal("paid", text(own=by_journal.paid or ZERO, typed=typed.paid))
    text = Msg("The account brings forward {own:zl}, not {typed:zl}. Clear this, or mend the opening balance.")
    raise refusal("carried", text(own=by_journal.carried or ZERO, typed=typed.carried))


def _was_right_earlier(account: Account, typed: Request, days: Days, today: date) -> bool:
    """Tell whether the journal gave those figures before some of its documents, as when requests are made together."""
    for count in reversed(range(len(account.documents))):
        then = with_balance(account.with_only(account.documents[:count]), typed, days, today)
        if (then.paid, then.carried) == (typed.paid, typed.carried):
            return True
    return False
