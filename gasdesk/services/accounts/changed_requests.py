"""A point's own request, with some keys that a person or a program has set for that one bill."""

from gasdesk.accounts.by_hand import Typed
from gasdesk.accounts.overrides import differences, giving_way_to
from gasdesk.base.jsontext import JsonObject
from gasdesk.base.validation import given
from gasdesk.billing.request import Request
from gasdesk.services.calculation import parse_request


def typed_with(request: Request, changes: JsonObject) -> Typed:
    """Replace some keys of a request. A group or a rate that is set so then holds for all the days."""
    plainly_replaced = parse_request(given(request) | changes)
    set_by_caller = differences(plainly_replaced, request, named_keys=changes)
    without_their_dates = giving_way_to(set_by_caller, request)
    return Typed.of(parse_request(given(without_their_dates) | changes), named_keys=changes)
