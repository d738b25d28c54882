"""The input of a comparison."""

from gasdesk.base.field_types import Day, Flag
from gasdesk.billing.request import Request


class ComparisonRequest(Request):
    """The customer as their present seller bills them."""

    on: Day | None = None
    include_expired: Flag = False
