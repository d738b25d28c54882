"""Checking an invoice that is being typed from paper, on the terms of the home that it belongs to."""

from collections.abc import Sequence
from typing import NamedTuple

from gasdesk.base.jsontext import JsonMapping
from gasdesk.base.problems import Problem, Refused, refusal
from gasdesk.base.validation import Record, validated
from gasdesk.base.words import Msg
from gasdesk.household.home import Home
from gasdesk.household.paper import Paper, as_invoice, with_lines
from gasdesk.household.placing import home_of, without_shared_day
from gasdesk.invoices.audit import Audit
from gasdesk.invoices.dials import metered
from gasdesk.invoices.line_check import check_lines
from gasdesk.invoices.printed import PrintedInvoice, PrintedLine
from gasdesk.invoices.total_check import Check

A_HOUSES_MOST_M3_A_DAY = 40


class TypedLines(Record):
    """The lines as a person has changed them."""

    lines: tuple[PrintedLine, ...]


class PaperCheck(NamedTuple):
    """The invoice as far as it is typed."""

    home: Home
    """The one whose terms it is checked on."""
    invoice: PrintedInvoice
    """Without lines."""
    total: Check

    def by_lines(self, lines: Sequence[PrintedLine]) -> Audit:
        """Check it line by line, with our lines as a person has changed them."""
        invoice = with_lines(self.invoice, self.total, lines)
        return check_lines(invoice, self.home.stored.context.catalog, confirmed=True)


def check_paper(values: JsonMapping, homes: Sequence[Home], otherwise: Home) -> PaperCheck:
    """Check the typed values. An invoice that belongs to none of the homes is checked on the terms of `otherwise`."""
    invoice = as_invoice(validated(Paper, values))
    if invoice.last > otherwise.today:
        raise refusal("to", Msg("This day is still to come, so the meter cannot have been read. Check the date."))
    home = home_of(invoice, homes) or otherwise
    audit = check_lines(without_shared_day(invoice, home.kept), home.stored.context.catalog)
    try:
        return PaperCheck(home, audit.invoice, home.check_total(audit))
    except Refused as refused:
        raise Refused(*_doubt_of_the_reading(invoice), *refused.problems) from None


def _doubt_of_the_reading(invoice: PrintedInvoice) -> list[Problem]:
    """A digit too many leads to a large group, whose rates are then found missing."""
    m3, days = metered(invoice) or 0, (invoice.last - invoice.start).days + 1
    if m3 <= A_HOUSES_MOST_M3_A_DAY * days:
        return []
    return [Problem("last_m3", Msg("That is {m3} m³, which is far more than a house takes. Check the reading.", m3=m3))]
