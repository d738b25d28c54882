"""What is said of a home. Its page and its printout share these sentences, so they cannot disagree."""

from decimal import Decimal

from gasdesk.base import rounding
from gasdesk.base.days import DAY
from gasdesk.base.jsontext import JsonObject
from gasdesk.base.words import Joined, Msg, Text, money, number, tr
from gasdesk.billing.explain import period
from gasdesk.billing.names import KIND_NAMES
from gasdesk.household.changes import PriceChange, change_in_percent
from gasdesk.household.home import Home
from gasdesk.household.invoice import HomeInvoice
from gasdesk.household.overview import Overview
from gasdesk.points.difference import Difference, PastBill
from gasdesk.points.outlook import Outlook
from gasdesk.points.projection import Projection
from gasdesk.points.ranges import Range
from gasdesk.report import invoice as invoice_report
from gasdesk.report import total_check
from gasdesk.report.account import signed
from gasdesk.report.bill import about, quantity, rate
from gasdesk.report.document import Block, Document, Figure, Table, Total, notes, row
from gasdesk.report.home_year import charts_of, table_of
from gasdesk.report.outlook import outlook_data

_PARTS = {
    "use": Msg("Use, and the number of months"),
    "price": Msg("The seller's price and fees"),
    "distribution": Msg("Distribution rates"),
    "vat": Msg("The rate of VAT"),
}
_CAUSES = {
    ("use", True): Msg("the invoice is for a longer time"),
    ("use", False): Msg("the invoice is for a shorter time"),
    ("price", True): Msg("the seller charges more"),
    ("price", False): Msg("the seller charges less"),
    ("distribution", True): Msg("distribution is dearer"),
    ("distribution", False): Msg("distribution is cheaper"),
    ("vat", True): Msg("VAT is higher"),
    ("vat", False): Msg("VAT is lower"),
}
"""By the largest part of a difference, and whether it is a rise."""
LENGTHS_ALIKE = Decimal("0.1")
"""Two periods that differ by more than this share in length are not compared as use alone."""


def overview_data(overview: Overview) -> JsonObject:
    """Give the overview as JSON. Nothing in it is rounded beyond the grosz."""
    home = overview.home
    ahead = outlook_data(home.outlook)
    return {
        "point": home.name,
        "invoices": [_bill_data(bill) for bill in home.all_bills()],
        "next_bill": ahead["next_bill"],
        "year": ahead["year"],
        "instalment": ahead["per_month"],
        "instalment_paid": ahead["instalment"],
        "instalments": [instalment.model_dump() for instalment in home.planned],
        "balance": home.balance,
        "used_lately": _bill_data(overview.used_lately) if overview.used_lately else None,
        "change": str(what_changed(overview)),
        "explanation": ahead["explanation"],
        "warnings": ahead["warnings"],
    }


def _bill_data(bill: PastBill) -> JsonObject:
    return {"from": bill.start, "to": bill.end - DAY, "m3": int(bill.m3), "gross": bill.gross}


# The last invoice


def verdict_on(invoice: HomeInvoice) -> Total:
    """Return the headline of the invoice's own check, by its lines or by its total."""
    if invoice.audit.printed:
        return invoice_report.verdict(invoice.audit)
    if invoice.total_check:
        return total_check.headline(invoice.total_check)
    return Total(tr("It could not be checked"), money(invoice.audit.gross))


def short_verdict(invoice: HomeInvoice) -> Text:
    """The same in one phrase. It has the amount only if that is not the invoice's total."""
    verdict = verdict_on(invoice)
    return verdict.label if verdict.value == money(invoice.audit.gross) else f"{verdict.label}: {verdict.value}"


def payment_state(home: Home) -> Text:
    """Say by when the newest invoice is to be paid, and whether it is. It is never called overdue."""
    newest = home.invoices[-1]
    due, pay_by = newest.kept.printed.due, newest.kept.printed.pay_by
    if due is not None and due < 0:
        return Msg("Nothing to pay: you have overpaid {amount:zl}.", amount=-due)
    if home.newest_is_paid:
        return Msg("Paid.")
    return Joined(
        Msg("To pay: {due:zl}.", due=due) if due not in (None, newest.audit.gross) else "",
        Msg("Pay by {day}.", day=pay_by) if pay_by else "",
        Msg("Not marked as paid."),
    )


def next_instalment_text(home: Home) -> Text:
    """Say what the seller next asks to be paid ahead, if anything."""
    coming = [instalment for instalment in home.planned if instalment.pay_by is None or instalment.pay_by >= home.today]
    if not coming:
        return ""
    text = Msg("Next instalment: {amount:zl} by {day}.") if coming[0].pay_by else Msg("Next instalment: {amount:zl}.")
    return text(amount=coming[0].amount, day=coming[0].pay_by)


# All the invoices


def invoice_headers() -> list[str]:
    """Return the headers of the list of invoices."""
    return [tr("From"), tr("To"), "m³", tr("Gross, zł"), tr("Result")]


def invoice_cells(invoice: HomeInvoice) -> list[object]:
    """Return one invoice's line in that list."""
    printed = invoice.kept.printed
    result = Joined(Msg("A forecast.") if printed.is_forecast else "", short_verdict(invoice))
    return [printed.start, printed.last, invoice.m3, invoice.audit.gross, result]


def invoices_total(home: Home) -> Text:
    """Add all the invoices up."""
    m3 = sum(invoice.m3 for invoice in home.invoices)
    gross = sum((invoice.audit.gross for invoice in home.invoices), rounding.ZERO)
    text = Msg("In all: {m3} m³ and {gross:zl}.")
    if len(home.documents) > len(home.kept):
        text = Msg("Without the forecasts: {m3} m³ and {gross:zl}.")
    return text(m3=m3, gross=gross)


def invoices_document(home: Home) -> Document:
    """Lay the list out for printing."""
    table = Table(invoice_headers(), "llrrl", [row(*invoice_cells(invoice)) for invoice in home.checked])
    return Document(tr("Invoices"), home.name, [table, *notes([invoices_total(home)])])


# Since then, and ahead


def used_text(used: PastBill) -> Text:
    """Say what has been used since the last invoice, or between the last two readings."""
    return Msg("{m3} m³ in {days}, with the monthly fees.", m3=used.m3, days=period(used.start, used.end))


def obstacle_text(overview: Overview) -> Text:
    """Say what is lacking for the costs ahead."""
    if overview.obstacle and overview.obstacle.problems[0].field == "annual_m3":
        return Msg("It needs an invoice, or two readings, or your word on what the gas is for.")
    return overview.obstacle.text if overview.obstacle else ""


def range_text(likely: Range) -> Text:
    """Give a range rounded outwards to whole zł."""
    low, high = rounding.whole_down(likely.low), rounding.whole_up(likely.high)
    return Msg("Probably {low} to {high:zl}.", low=low, high=high)


def next_bill_text(home: Home) -> Text:
    """Say when the next bill comes, and for how much gas."""
    outlook = home.outlook
    cost = outlook.next_bill
    when = Msg("It comes after {day}, for some {m3} m³.")
    if cost.end <= home.today:
        when = Msg("It should come any day now, for some {m3} m³ up to {day}.")
    has_gap = bool(home.kept) and home.kept[-1].end < cost.start
    return Joined(
        range_text(outlook.next_bill_range),
        when(day=cost.end - DAY, m3=cost.m3),
        Msg("Your invoices since {day} are missing here.", day=home.kept[-1].end) if has_gap else "",
        Msg("Your instalments will be deducted.") if home.planned else "",
        "" if cost.whole else Msg("Distribution comes on top of that."),
    )


def year_text(outlook: Outlook) -> Text:
    """Say what the next twelve months will cost."""
    text = Msg("The next 12 months: {amount}, for some {m3} m³.", amount=about(outlook.year.gross), m3=outlook.year.m3)
    return Joined(text, range_text(outlook.year_range))


def instalment_text(outlook: Outlook) -> Text:
    """Say what to put by each month, and what the instalment being paid would leave."""
    needed = about(outlook.per_month)
    if outlook.left is None:
        return Msg("An instalment of {amount} a month would cover the year.", amount=needed)
    text = Msg("Your instalment leaves {left} to pay after a year. Pay {amount} instead.")
    if outlook.left >= 0:
        text = Msg("Your instalment overpays the year by {left}. It would do to pay {amount}.")
    return text(left=about(abs(outlook.left)), amount=needed)


# What changed


def what_changed(overview: Overview) -> Text:
    """Say how the last bill compares with a year before, and whether the price has moved."""
    difference = overview.outlook.difference if overview.outlook else None
    return Joined(_against_a_year_ago(difference) if difference else "", _price_text(overview.price_change))


def _against_a_year_ago(difference: Difference) -> Text:
    what = Msg("The last period cost") if difference.now.worked_out else Msg("The last invoice is")
    amount = rounding.whole(abs(difference.total))
    if not amount:
        return Msg("The last period cost the same as a year ago.")
    is_more = difference.total > 0
    text = Msg("{what} {amount:zl} less than a year ago, because {cause}.")
    if is_more:
        text = Msg("{what} {amount:zl} more than a year ago, because {cause}.")
    return text(what=what, amount=amount, cause=_cause(difference, is_more=is_more))


def _cause(difference: Difference, *, is_more: bool) -> Text:
    """The largest of the parts that go the way of the whole."""
    now, before = difference.now, difference.before
    largest = (max if is_more else min)(difference.parts, key=difference.parts.__getitem__)
    percent = change_in_percent(before.m3, now.m3)
    longer_by = Decimal((now.end - now.start).days) / (before.end - before.start).days - 1
    is_for_length = longer_by > LENGTHS_ALIKE if is_more else longer_by < -LENGTHS_ALIKE
    if largest != "use" or is_for_length:
        return _CAUSES[largest, is_more]
    if not percent or (percent > 0) != is_more:
        return Msg("it has more kWh or more monthly fees") if is_more else Msg("it has fewer kWh or fewer monthly fees")
    text = Msg("you used {percent}% more") if is_more else Msg("you used {percent}% less")
    return text(percent=abs(percent))


def _price_text(change: PriceChange | None) -> Text:
    if change is None:
        return ""
    text = (
        Msg("Gas is {percent}% dearer since {day}.")
        if change.percent > 0
        else Msg("Gas is {percent}% cheaper since {day}.")
    )
    return text(percent=abs(change.percent), day=change.day)


def _difference_table(difference: Difference) -> Table:
    def described(bill: PastBill) -> list[str]:
        return [f"{period(bill.start, bill.end)}, {number(bill.m3)} m³", about(bill.gross, bill.worked_out)]

    rows = [
        row(*described(difference.before), strong=True),
        *(row(_PARTS[name], signed(part)) for name, part in difference.parts.items()),
        row(*described(difference.now), strong=True),
    ]
    return Table([tr("What changed"), tr("Gross")], "lr", rows, tr("Against a year before"))


# Documents


def _caveats(outlook: Outlook) -> list[Text]:
    return [
        *outlook.warnings,
        *outlook.working,
        Msg("A range allows for the doubt in the use and in the rates. It should hold in four cases of five."),
    ]


def working_document(outlook: Outlook) -> Document:
    """Say how the figures of a home's page are worked out."""
    blocks: list[Block] = [_difference_table(outlook.difference)] if outlook.difference else []
    blocks += [_charges(outlook.next_bill), *notes([year_text(outlook), *_caveats(outlook)], tr("The year ahead"))]
    return Document(tr("How it is worked out"), "", blocks)


def _charges(cost: Projection) -> Table:
    rows = [row(KIND_NAMES[line.kind], f"{quantity(line)} × {rate(line)}", money(line.net)) for line in cost.lines]
    rows.append(row("VAT", "", money(sum((bill.totals.vat for bill in cost.bills), rounding.ZERO))))
    rows.append(row(tr("Total"), "", about(cost.gross), strong=True))
    return Table([tr("Charge"), tr("Quantity × rate"), tr("Amount")], "lrr", rows, tr("The next invoice"))


def home_document(overview: Overview) -> Document:
    """Lay the home's year out on one sheet."""
    home, outlook = overview.home, overview.outlook
    sentences = [what_changed(overview)]
    if home.invoices:
        newest = home.invoices[-1]
        text = Msg(
            "The last invoice, for {days}: {gross:zl}.", days=period(*newest.audit.days), gross=newest.audit.gross
        )
        sentences.append(Joined(text, f"{short_verdict(newest)}.", payment_state(home)))
    sentences.append(next_instalment_text(home))
    if overview.used_lately:
        used = Msg("Used since then: {amount}.") if home.recent_bills else Msg("Used lately: {amount}.")
        sentences.append(Joined(used(amount=about(overview.used_lately.gross)), used_text(overview.used_lately)))
    if outlook:
        next_bill = Msg("The next invoice: {amount}.", amount=about(outlook.next_bill.gross))
        sentences += [Joined(next_bill, next_bill_text(home)), Joined(year_text(outlook), instalment_text(outlook))]
    blocks: list[Block] = notes(sentences)
    if overview.years:
        blocks += [Figure(charts_of(*overview.years, height=170)[1]), *table_of(*overview.years)]
    caveats = _caveats(outlook) if outlook else [obstacle_text(overview)]
    blocks += notes([Joined(*dict.fromkeys(map(str, caveats)))], tr("How it is worked out"), "small")
    return Document(tr("A year of gas"), str(Joined(home.name, tr("on {day}", day=home.today), by=", ")), blocks)
