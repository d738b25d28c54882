"""Saved bills set against the point as it now stands. One is stale when working it out again gives other amounts."""

import hashlib
from contextlib import suppress
from datetime import date
from typing import NamedTuple

from gasdesk.accounts.account import Account
from gasdesk.accounts.entries import Entry, Figures
from gasdesk.base import jsontext, rounding
from gasdesk.base.days import DAY
from gasdesk.base.jsontext import JsonMapping, JsonObject
from gasdesk.base.problems import Refused
from gasdesk.base.validation import given, keys_of, validated
from gasdesk.base.words import Joined, Msg, Text
from gasdesk.billing.bill import Bill
from gasdesk.billing.engine import calculate
from gasdesk.billing.request import Request
from gasdesk.points.meters import Meters
from gasdesk.points.point import Point
from gasdesk.points.requests import Edges, cuts, edges, goes_by_readings, uncut_request
from gasdesk.points.use import measured

_THE_ACCOUNTS = (
    *("readings", "dates_are", "dial_digits", "month_paid", "estimated_rates"),
    *("paid", "carried", "rebates", "previous_m3", "customer", "point"),
)
"""Keys that no correction takes over from the saved request."""


class Stale(NamedTuple):
    entry: Entry
    reason: Text
    code: str
    """`readings`, `terms`, `months` or `days`."""
    bill: Bill | None = None
    """As it should be. None where it is to be cancelled, or cannot be worked out."""
    obstacle: Text = ""


def edges_for(account: Account, start: date, end: date, typed: JsonMapping) -> Edges:
    """A person may call a bill a contract's first or last only where no other bill adjoins it."""
    found = edges(account.context, start, end)
    first = typed.get("contract_start") and not any(entry.end == start for entry in account.standing)
    last = typed.get("contract_end") and not any(entry.start == end for entry in account.standing)
    return found._replace(
        contract_start=bool(found.contract_start or first), contract_end=bool(found.contract_end or last)
    )


def seal_of(account: Account, start: date, end: date, typed: JsonMapping) -> str:
    """Changes with all that the point gives a bill of those days, so that an untouched one needs no working out."""
    point = account.point
    readings = point.meters.during(point.read_on(start), point.read_on(end))
    contracts = [c for c in point.terms_rows if (c.start or date.min) < end]
    first = max((at for at, c in enumerate(contracts) if (c.start or date.min) <= start), default=0)
    tenancy = point.tenancy_on(start)
    facts = [
        f"{start} {end} {tenancy.number} {min(tenancy.end, end)} {point.details.dial_digits}",
        f"{tuple(edges_for(account, start, end, typed))} {point.meters.is_read(point.read_on(end))}",
        *(f"{reading.date} {reading.meter} {rounding.whole(reading.m3)}" for reading in readings),
        *(f"{max(c.start or start, start)} {point.terms_texts[at]}" for at, c in enumerate(contracts) if at >= first),
    ]
    if contracts and goes_by_readings(terms := contracts[-1].terms):
        with suppress(Refused):
            if terms.distribution or any(group.by_volume for group in account.context.tariff(start).groups):
                facts += [str(account.context.yearly_use(day)) for day in (start, end - DAY)]
    return hashlib.sha256("\n".join(facts).encode()).hexdigest()[:20]


def changed_keys(request: Request, own: Request) -> JsonObject:
    """Where a request departs from the point's own."""
    ours, theirs = given(own), given(request)
    keys = (key for key in keys_of(Request) if key not in _THE_ACCOUNTS)
    return {key: jsontext.plain(theirs.get(key)) for key in keys if theirs.get(key) != ours.get(key)}


def with_typed(account: Account, own: Request, start: date, end: date, typed: JsonMapping) -> Request:
    data = {key: value for key, value in (given(own) | dict(typed)).items() if value is not None}
    return validated(Request, data).but(**edges_for(account, start, end, typed)._asdict())


def typed_in(account: Account, entry: Entry) -> JsonObject:
    """Of a bill saved without that record, all that differs from the contract is taken as typed."""
    if entry.typed is not None:
        return entry.typed
    point, saved = account.point, entry.saved_request
    try:
        own = uncut_request(account.context, point.read_on(entry.start), point.read_on(entry.end))
    except Refused:
        own = Request()
    return changed_keys(saved, own)


def days_now(account: Account, entry: Entry) -> tuple[date, date] | None:
    """A bill ends early where the contract now does, and has no days if they are another customer's or nobody's."""
    tenancy = account.point.tenancy_on(entry.start)
    if tenancy.number != entry.tenant or tenancy.end <= entry.start:
        return None
    inside = cuts(account.context, entry.start, entry.end, at_rates=False)
    if entry.seal is None:  # it may span a change of terms, and was right by the rules of its day
        inside = [cut for cut in inside if cut[0] == tenancy.end]
    return entry.start, inside[0][0] if inside else entry.end


def request_now(account: Account, entry: Entry, *, by_contract: bool = False) -> Request | None:
    """The saved bill's, with the readings and the contract as they now stand.

    `by_contract` is for an unsealed bill, where nothing says whether a term was typed or the contract mended since.
    """
    if (days := days_now(account, entry)) is None:
        return None
    opening, closing = map(account.point.read_on, days)
    account.point.meters.check_replacements(opening, closing)
    own, typed = uncut_request(account.context, opening, closing), typed_in(account, entry)
    if by_contract and entry.seal is None and not is_touched(account, entry):
        typed = {key: value for key, value in typed.items() if key not in given(own)}
    return with_typed(account, own, *days, typed)


def _mended(point: Point, entry: Entry) -> list[Text]:
    """The readings at its ends that are no longer as it has them."""
    series, found = Meters(entry.saved_request.readings, None).series, list[Text]()
    ends = [rows[end] for rows in series.values() for end in (0, -1)]
    now = {(reading.date, reading.meter): reading for reading in point.meters.readings}
    for old in ends:
        if (new := now.get((old.date, old.meter))) and rounding.whole(new.m3) != rounding.whole(old.m3):
            if old.source == new.source == "estimate" and new.m3 < old.m3:
                text = Msg("The estimate of {day} was {by} m³ too high: the reading is {new} m³, not {old}.")
            else:
                text = Msg("The reading of {day} is {new} m³, not {old}.")
            found.append(text(day=old.date, new=new.m3, old=old.m3, by=old.m3 - new.m3))
    return found


def _why(account: Account, entry: Entry, bill: Bill | None) -> tuple[Text, str]:
    if (days := days_now(account, entry)) is None:
        return Msg("Its days lie after the end of the customer's contract."), "days"
    if days[1] < entry.end:
        return dict(cuts(account.context, entry.start, entry.end))[days[1]], "days"
    if mended := _mended(account.point, entry):
        return Joined(*mended), "readings"
    if bill is None or bill.usage.m3 != entry.figures.m3:
        return Msg("The readings of its period have changed."), "readings"
    if bill.group != entry.figures.group:
        return Msg("The group is {new}, not {old}.", new=bill.group, old=entry.figures.group), "terms"
    if Edges.of(bill.request) != Edges.of(entry.saved_request):
        return Msg("The months charged do not follow the contract's first and last day."), "months"
    return Msg("The terms of the contract were mended."), "terms"


def is_touched(account: Account, entry: Entry) -> bool:
    if entry.seal is not None:
        return entry.seal != seal_of(account, entry.start, entry.end, entry.typed or {})
    point, saved = account.point, entry.saved_request
    if days_now(account, entry) != (entry.start, entry.end):
        return True
    if edges_for(account, entry.start, entry.end, given(saved)) != Edges.of(saved):
        return True
    try:
        usage = measured(point.meters.between(*map(point.read_on, (entry.start, entry.end))), point.details.dial_digits)
    except Refused:
        return True
    return usage is None or usage.m3 != entry.figures.m3


def stale_bills(account: Account) -> list[Stale]:
    found, context = [], account.context
    for entry in (entry for entry in account.standing if is_touched(account, entry)):
        try:
            request = request_now(account, entry)
            bill = calculate(request, context.catalog, context.values) if request else None
        except Refused as refused:
            found.append(Stale(entry, *_why(account, entry, None), None, Joined(*(p.text for p in refused.problems))))
            continue
        if bill is None or bill.usage.end != entry.end or Figures.of(bill).amounts != entry.figures.amounts:
            found.append(Stale(entry, *_why(account, entry, bill), bill))
    return found


def stale_text(stale: Stale) -> Text:
    text = Msg("Bill no. {number} needs a correction.", number=str(stale.entry.bill))
    return Joined(text, stale.reason, stale.obstacle)
