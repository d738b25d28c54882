"""What a person set for one bill alone. These keys of its request override the contract, in its corrections too.

They are kept as JSON. A null takes a key of the contract away, and `own_rates` and `distribution` go key by key.
"""

import hashlib
from collections.abc import Container

from gasdesk.base import jsontext
from gasdesk.base.jsontext import JsonMapping, JsonObject
from gasdesk.base.validation import given, keys_of, validated
from gasdesk.billing.request import Request
from gasdesk.billing.terms import Distribution, OwnRates, Terms

_NEVER_OVERRIDDEN = frozenset(
    (
        # The point gives these.
        *("readings", "dates_are", "dial_digits", "previous_m3", "customer", "point", "contract_seal"),
        # The journal gives these, or they count once only.
        *("paid", "carried", "rebates"),
        # A saved bill has true rates.
        "estimated_rates",
    )
)
CONTRACT_KEYS = frozenset(keys_of(Terms)) - _NEVER_OVERRIDDEN


def _settable(request: Request) -> JsonObject:
    settable: JsonObject = jsontext.plain(given(request))
    return {key: value for key, value in settable.items() if key not in _NEVER_OVERRIDDEN}


def _differences(typed: JsonMapping, by_contract: JsonMapping) -> JsonObject:
    differences = {}
    for key in {**typed, **by_contract}:
        typed_value, contracts_value = typed.get(key), by_contract.get(key)
        if typed_value == contracts_value:
            continue
        both_have_keys = isinstance(typed_value, dict) and isinstance(contracts_value, dict)
        differences[key] = _differences(typed[key], by_contract[key]) if both_have_keys else typed_value
    return differences


def differences(typed: Request, by_contract: Request, named_keys: Container[str] = ()) -> JsonObject:
    """Return the keys in which a request departs from the one that the contract gives.

    The `named_keys` count even where they agree with it. It has the last day's terms, and earlier days may have others.
    Rates come several to a key, so one that is only repeated beside a changed one does not count.
    """
    settable = _settable(typed)
    differing = _differences(settable, _settable(by_contract))
    named = {key: settable.get(key) for key in CONTRACT_KEYS if key in named_keys and key not in differing}
    return named | _differences(settable, _settable(giving_way_to(named | differing, by_contract)))


def giving_way_to(overrides: JsonMapping, request: Request) -> Request:
    """Take out the contract's changes inside the period of any rate or group that is set for the whole bill."""
    set_rates: list[str] = []
    for key, holder in (("own_rates", OwnRates), ("distribution", Distribution)):
        if key in overrides:  # A null takes all of its rates away.
            set_rates += holder.model_fields if overrides[key] is None else overrides[key]
    request = request.but(dated_rates=tuple(rate for rate in request.dated_rates if rate.component not in set_rates))
    changes = request.group_changes
    if overrides.get("group"):
        changes = tuple(change.but(group=overrides["group"]) for change in changes)
    if overrides.get("operator_group"):
        changes = tuple(change.but(operator_group=overrides["operator_group"]) for change in changes)
    operators_groups = {request.operator_group, *(change.operator_group for change in changes)}
    if overrides.get("group") and (not request.distribution or len(operators_groups) == 1):
        changes = ()  # Nothing changes any longer.
    return request.but(group_changes=changes)


def _merged(data: JsonMapping, overrides: JsonMapping) -> JsonObject:
    merged = dict(data)
    for key, value in overrides.items():
        if value is None:
            merged.pop(key, None)
        elif isinstance(value, dict):
            merged[key] = _merged(data.get(key, {}), value)
        else:
            merged[key] = value
    return merged


def applied(request: Request, overrides: JsonMapping) -> Request:
    """Return the request with the overrides in it."""
    if not overrides:
        return request
    return validated(Request, _merged(given(giving_way_to(overrides, request)), overrides))


def seal_of(by_contract: Request) -> str:
    """Return a short digest that changes whenever the contract gives anything else for the same days."""
    return hashlib.sha256(jsontext.dumps(_settable(by_contract), None).encode()).hexdigest()[:16]
