"""The one record of a home. Every page, printout and command takes its figures from here."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from functools import cached_property

from gasdesk.accounts.account import Account
from gasdesk.base.days import add_months
from gasdesk.base.problems import Refused
from gasdesk.billing.engine import calculate
from gasdesk.billing.request import Reading, Request
from gasdesk.billing.terms import Terms
from gasdesk.household.forecasts import OwnUse, a_month_of, is_settled, planned_instalments, with_the_forecast_use
from gasdesk.household.invoice import HomeInvoice
from gasdesk.household.kept import HomeFacts, KeptInvoice
from gasdesk.household.payments import covers, invoice_entries
from gasdesk.household.rates import homes_catalog
from gasdesk.household.readings import with_invoices_readings
from gasdesk.household.terms import terms_after, terms_rows
from gasdesk.household.usual import USUAL_SELLER, usual_terms
from gasdesk.invoices.audit import Audit
from gasdesk.invoices.dials import dial_digits
from gasdesk.invoices.line_check import check_lines
from gasdesk.invoices.parties import company_named
from gasdesk.invoices.printed import PrintedInstalment
from gasdesk.invoices.rebilling import readings_of
from gasdesk.invoices.request import Invoice
from gasdesk.invoices.total_check import Check, check_invoice
from gasdesk.points.context import PointContext
from gasdesk.points.difference import PastBill
from gasdesk.points.forecast import yearly_use
from gasdesk.points.outlook import Outlook, monthly_instalment, outlook
from gasdesk.points.outlook_use import read_then_forecast
from gasdesk.points.point import Point
from gasdesk.points.requests import goes_by_readings
from gasdesk.points.season import for_planning, is_even_by_default

YEARS_SHOWN = 3
"""No page looks at bills from further back than this."""


@dataclass
class Home:
    """Its fields are the stored facts. A supplier's point can be seen so too, but its invoices are attachments."""

    stored: Account
    documents: Sequence[KeptInvoice]
    """Its invoices and forecasts, in date order."""
    facts: HomeFacts
    today: date

    @property
    def key(self) -> int:
        """The point's."""
        return self.stored.point.id

    @property
    def name(self) -> str:
        """The point's."""
        return self.stored.point.details.name

    @cached_property
    def kept(self) -> list[KeptInvoice]:
        """The invoices that settle its gas, without the forecasts."""
        return [kept for kept in self.documents if not kept.printed.is_forecast]

    @cached_property
    def checked(self) -> list[HomeInvoice]:
        """All its documents, each with its check."""
        catalog = self.stored.context.catalog
        return [
            HomeInvoice(kept, check_lines(kept.printed, catalog, own_contract=kept.own_contract), self.check_total)
            for kept in self.documents
        ]

    @cached_property
    def invoices(self) -> list[HomeInvoice]:
        """Those of them that settle its gas."""
        return [invoice for invoice in self.checked if not invoice.kept.printed.is_forecast]

    @cached_property
    def open_forecasts(self) -> list[HomeInvoice]:
        """The forecasts that no invoice has settled yet."""
        forecasts = [invoice for invoice in self.checked if invoice.kept.printed.is_forecast]
        return [forecast for forecast in forecasts if not is_settled(forecast.kept, self.kept)]

    @cached_property
    def context(self) -> PointContext:
        """The point with all that its invoices say: their rates, their terms and their readings.

        Forecasts speak only for a home that has no other invoice. Their rates are never taken as known.
        """
        stored, point = self.stored.context, self.stored.point
        if not self.documents:
            return stored
        catalog = stored.catalog
        if point.is_home or not point.terms_rows:
            audits = [invoice.audit for invoice in self.invoices or self.open_forecasts]
            catalog = homes_catalog(catalog, audits)
            point = replace(point, terms_rows=terms_rows(point.terms_rows, audits, catalog))
        if point.is_home or len(point.readings) < 2:
            point = with_invoices_readings(point, [kept.printed for kept in self.kept])
        context = PointContext(point, catalog, stored.values)
        return context if self.kept else with_the_forecast_use(context, self.open_forecasts)

    @property
    def point(self) -> Point:
        """With its invoices' readings and terms."""
        return self.context.point

    @cached_property
    def invoiced_readings(self) -> dict[tuple[date, str], Reading]:
        """The readings on which its invoices open and close, by their dates and meters."""
        days = {self.point.read_on(day) for kept in self.kept if kept.printed.meters for day in (kept.start, kept.end)}
        return {(reading.date, reading.meter): reading for reading in self.point.readings if reading.date in days}

    # Money

    @cached_property
    def account(self) -> Account:
        """The account, in which a home's invoices are charges."""
        if not self.stored.point.is_home:
            return self.stored
        derived = invoice_entries(self.point, self.invoices, self.stored.entries, self.today)
        return replace(self.stored, context=self.context, entries=[*derived, *self.stored.entries])

    @property
    def balance(self) -> Decimal:
        """Above zero, so much is not marked as paid."""
        return self.account.balance(self.account.present_tenant, self.today)

    @property
    def newest_is_paid(self) -> bool:
        """Tell whether the newest invoice is marked as paid, or recorded payments cover what it asks for."""
        newest = self.invoices[-1]
        due = newest.kept.printed.due
        asked = newest.audit.gross if due is None else min(due, newest.audit.gross)
        cover = covers(self.invoices, self.stored.entries)[-1]
        return bool(newest.kept.paid_on) or cover.left <= 0 or cover.afterwards >= asked or self.balance <= 0

    @cached_property
    def planned(self) -> list[PrintedInstalment]:
        """The instalments that its seller asks for until the next settlement."""
        return planned_instalments(self.invoices[-1] if self.invoices else None, self.open_forecasts)

    @property
    def instalment(self) -> Decimal | None:
        """What is being paid each month: as it was typed, or as the seller asks, or as recorded instalments show."""
        if self.facts.instalment is not None:
            return self.facts.instalment
        if asked := a_month_of(self.planned, self.open_forecasts):
            return asked
        hers = [paid for paid in self.stored.payments if paid.tenant == self.stored.present_tenant]
        return monthly_instalment([(paid.day, -paid.amount) for paid in hers if paid.kind == "instalment"])

    # Bills past and to come

    def bills_between(self, start: date, end: date) -> list[PastBill]:
        """List the bills with any of those days, in date order. An invoice stands in place of a saved bill."""
        bills = [invoice.as_bill for invoice in self.invoices if invoice.kept.start < end and start < invoice.kept.end]
        for saved in self.stored.standing:
            has_an_invoice = any(saved.start < kept.end and kept.start < saved.end for kept in self.kept)
            if saved.start < end and start < saved.end and not has_an_invoice:
                figures = saved.figures
                bills.append(PastBill(saved.start, saved.end, figures.lines, figures.gross, figures.m3))
        return sorted(bills, key=lambda bill: bill.start)

    def all_bills(self) -> list[PastBill]:
        """List every invoice and saved bill."""
        return self.bills_between(date.min, date.max)

    @cached_property
    def recent_bills(self) -> list[PastBill]:
        """The bills of the last years that have any."""
        ends = [kept.end for kept in self.kept] + [saved.end for saved in self.stored.standing]
        return self.bills_between(add_months(max(ends, default=self.today), -12 * YEARS_SHOWN), date.max)

    @cached_property
    def outlook(self) -> Outlook:
        """The next bill and the next year. It is refused while nothing tells the use or the seller."""
        return outlook(self.context, self.recent_bills, self.today, self.instalment, estimate=True)

    # Bills that are worked out on the home's terms

    def terms_for(self, day: date) -> Terms:
        """Return the terms of that day, or the nearest."""
        rows = self.point.terms_rows
        if not rows:
            return usual_terms(self.context.catalog)
        return self.point.row_on(max(day, rows[0].since)).terms

    def request_for(self, terms: Terms) -> Request:
        """Return a request for an invoice's period on those terms. An open group goes by the home's expected year."""
        request = Request.model_construct(**dict(terms)).but(dates_are="period", estimated_rates=True)
        if goes_by_readings(terms) and not terms.operator_group and self.yearly_m3 is not None:
            return request.but(annual_m3=self.yearly_m3, estimated_annual=True)
        return request

    @cached_property
    def yearly_m3(self) -> Decimal | None:
        """The use to expect in any twelve months to come, or None if nothing tells it."""
        with suppress(Refused):
            return yearly_use(self.context, self.today)
        return None

    def own_use(self, start: date, end: date) -> OwnUse | None:
        """Return the m³ of those days by the home's readings, measured or expected. None without two readings."""
        context, history = for_planning(self.context, start), self.point.history(date.max)
        with suppress(Refused):
            if history.usage:
                use = read_then_forecast(context, history, start, end, self.point.day_opened(history.usage.end))
                return OwnUse(use.dial(end) - use.dial(start), is_even_by_default(self.context, start))
        return None

    def check_total(self, audit: Audit) -> Check:
        """Set an invoice's total beside the home's bill for its readings, or refuse if that cannot be worked out."""
        invoice, context = audit.invoice, self.context
        terms = terms_after(self.terms_for(invoice.start), audit, context.catalog)
        assumed = set() if invoice.factor else {"factor"}
        names_another = bool(invoice.seller) and company_named(invoice.seller, context.catalog.sellers.values()) is None
        if not terms.own_rates and (names_another or not (terms.seller or terms.tariff)):
            terms = terms.but(seller=USUAL_SELLER, tariff=None, group=None)
            assumed.add("seller")
        readings = tuple(readings_of(invoice, invoice.start, invoice.last))
        request = self.request_for(terms).but(
            readings=readings, dial_digits=dial_digits(invoice), estimated_factor=True
        )
        bill = calculate(request, context.catalog, context.values)
        total = Invoice.model_construct(gross=audit.gross, number=invoice.number)
        return check_invoice(bill, total, context.catalog, assumed=frozenset(assumed))
