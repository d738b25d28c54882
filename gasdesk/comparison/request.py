"""The input of a comparison."""

from gasdesk.base.field_types import Day, Flag, Money, Name
from gasdesk.billing.request import Request


class ComparisonRequest(Request):
    """The customer as their present seller bills them."""

    on: Day | None = None
    include_expired: Flag = False
    exit_fee: Money | None = None
    contract_until: Day | None = None
    """Leaving costs the exit fee before this day, and nothing from it on."""
    served_by: tuple[Name, ...] = ()
    """The local sellers that serve the customer's address."""
