"""A home's own figures put into a calculation or a comparison, wherever the person has given none."""

from collections.abc import Iterator, Sequence
from datetime import date
from typing import NamedTuple

from gasdesk.base.days import DAY
from gasdesk.base.jsontext import JsonMapping, JsonObject
from gasdesk.base.validation import given
from gasdesk.billing.ahead import Use
from gasdesk.billing.bill import Bill
from gasdesk.billing.metering import Usage
from gasdesk.billing.request import DatedRate, Request
from gasdesk.catalog.model import ANY_GROUP
from gasdesk.household.home import Home
from gasdesk.household.invoice import HomeInvoice
from gasdesk.household.kept import HomeFacts
from gasdesk.invoices.items import COMPONENTS
from gasdesk.invoices.rebilling import request_of

_OF_THE_USE = ("annual_m3", "annual_kwh", "gas_use", "estimated_annual")
_OF_THE_GROUP = ("group", "operator_group", "group_changes")
_OF_THE_SELLER = ("seller", "tariff", "group", "group_changes", "own_rates", "dated_rates", "contract_from")
_OF_THE_FACTOR = ("factor", "calorific_area", "calorimeter", "statutory_factor")
_OF_THE_READINGS = ("readings", "dates_are", "dial_digits")
_OF_ONE_BILL = (
    *(*_OF_THE_READINGS, "forecast", "point", "customer"),
    *("contract_start", "contract_end", "month_paid", "fixed_fee_paid"),
)


def _completed(typed: JsonMapping, homes: Request) -> JsonObject:
    """What is typed replaces all that the home says on the same matter, so that no two keys contradict each other."""
    typed = {key: value for key, value in typed.items() if value is not None}
    left_out = list(_OF_ONE_BILL)
    if any(key in typed for key in (*_OF_THE_USE, *_OF_THE_GROUP)):
        left_out += _OF_THE_GROUP
    if any(key in typed for key in _OF_THE_USE):
        left_out += _OF_THE_USE
    if any(key in typed for key in _OF_THE_FACTOR):
        left_out += _OF_THE_FACTOR
    if "tariff" in typed or typed.get("seller", homes.seller) != homes.seller:
        left_out += _OF_THE_SELLER
    request = {key: value for key, value in given(homes).items() if key not in left_out} | typed
    if homes.distribution and typed.get("distribution") == {"operator": homes.distribution.operator}:
        request["distribution"] = given(homes.distribution)  # The form's "area not known".
    return request


class ToCompare(NamedTuple):
    """A comparison's request, with the day that its year begins and that year's use."""

    request: JsonObject
    day: date
    use: Use | None


def to_compare(home: Home, facts: HomeFacts, typed: JsonMapping) -> ToCompare:
    """Return the comparison of the very year that the home expects, with anything that is typed in its place."""
    outlook = home.outlook
    first_bill, *later_bills = outlook.year.bills
    placement, homes = first_bill.spans[0].placement, first_bill.request
    homes = homes.but(
        annual_m3=outlook.year.m3,
        estimated_annual=False,
        gas_use=None,
        group=None if placement.group.name == ANY_GROUP else placement.group.name,
        operator_group=placement.operator_group,
        own_rates=homes.own_rates if homes.seller or homes.tariff else None,
        dated_rates=(*homes.dated_rates, *_rates_of(later_bills)),
    )
    of_contract = {"exit_fee": facts.exit_fee, "contract_until": facts.free_from, "served_by": facts.served_by}
    request = {key: value for key, value in of_contract.items() if value} | _completed(typed, homes)
    day = max(home.today, outlook.use.start)
    is_same_year = day == outlook.use.start and all(typed.get(key) is None for key in (*_OF_THE_USE, "on"))
    return ToCompare(request, day, outlook.use if is_same_year else None)


def _rates_of(bills: Sequence[Bill]) -> Iterator[DatedRate]:
    """A comparison has one contract. So what the home's later ones charge becomes its own rates for their days."""
    for bill in bills:
        for line in bill.lines:
            first, end = max(line.start, bill.usage.start), min(line.end, bill.usage.end)
            if line.component in COMPONENTS.values() and first < end:
                yield DatedRate(component=line.component, value=line.rate, start=first, last=end - DAY)


def invoice_for(home: Home, usage: Usage) -> HomeInvoice | None:
    """Return the home's invoice with those very days and that gas, if it has one."""
    for invoice in home.invoices:
        if invoice.audit.days == (usage.start, usage.end) and invoice.m3 == usage.m3:
            return invoice
    return None


def to_bill(home: Home, typed: JsonMapping, usage: Usage) -> JsonObject:
    """Return a calculation with the home's terms of its days. Those of a kept invoice give that invoice's total."""
    invoice = invoice_for(home, usage)
    if invoice is None or not invoice.audit.is_proved:
        homes = home.request_for(home.terms_for(usage.end - DAY))
        return _completed(typed, homes if typed.get("distribution") else homes.but(distribution=None))
    as_invoiced = request_of(invoice.audit, home.stored.context.catalog)
    request = _completed(typed, as_invoiced)
    if len(typed.get("readings", ())) == 2:  # The invoice may have divided its gas on further readings.
        request |= {key: value for key, value in given(as_invoiced).items() if key in _OF_THE_READINGS}
    return {"contract_start": as_invoiced.contract_start, "contract_end": as_invoiced.contract_end} | request
