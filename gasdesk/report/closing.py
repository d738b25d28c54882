"""A month's closing, as JSON, as sheets and as a document."""

from collections.abc import Iterable, Mapping
from decimal import Decimal

from gasdesk.accounts.closing import Closing, Received
from gasdesk.accounts.journal import KIND_NAMES
from gasdesk.accounts.register import Sold
from gasdesk.base.jsontext import JsonObject
from gasdesk.base.rounding import ZERO
from gasdesk.base.words import Joined, Msg, Text, language, money, tr
from gasdesk.report import register
from gasdesk.report.bill import vat_table
from gasdesk.report.books import Sheet, sheet
from gasdesk.report.document import Block, Document, Table, row
from gasdesk.report.register import EXCISE_NAMES
from gasdesk.report.statement import kind_name, late_entry_text

_SOLD_KEYS = ("m3", "kwh", "net", "vat", "gross")
_PAYMENT_KEYS = ("date", "point", "customer", "kind", "amount", "text")


def _figures(sold: Sold) -> JsonObject:
    return {"m3": int(sold.m3), "kwh": int(sold.kwh), "net": sold.net, "vat": sold.vat, "gross": sold.net + sold.vat}


def _payment_data(payment: Received) -> JsonObject:
    """Money that came in is above zero."""
    entry = payment.entry
    return {
        "date": entry.day,
        "point": payment.point,
        "customer": payment.customer,
        "kind": entry.kind,
        "amount": ZERO - entry.amount,
        "text": str(Joined(late_entry_text(entry), entry.note)),
    }


def closing_data(closing: Closing) -> JsonObject:
    """Give the month's JSON."""
    turnover = closing.turnover
    return {
        "month": closing.month.iso(),
        "closed": closing.closed_on is not None,
        "opening": turnover.opening,
        "billed": turnover.billed,
        "paid": turnover.paid,
        "closing": turnover.closing,
        "opening_balances": turnover.entered,
        "rebates": closing.rebates,
        "waiting": closing.waiting,
        "by_group": [{"group": group} | _figures(sold) for group, sold in closing.by_group.items()],
        "by_excise": [{"excise": excise} | _figures(sold) for excise, sold in closing.by_excise.items()],
        "register": register.register_data(closing.register),
        "payments": list(map(_payment_data, closing.payments)),
    }


def _equation(closing: Closing) -> list[tuple[str, Decimal, Text]]:
    """The four sums, each with what a reader may ask of it."""
    turnover = closing.turnover
    entered = Msg("It includes {amount:zl} of opening balances dated in this month.", amount=turnover.entered)
    rebates = Msg("The register's gross, {gross:zl}, less rebates of {rebates:zl}.")
    return [
        (tr("Balances at the start"), turnover.opening, entered if turnover.entered else ""),
        (
            tr("+ billed"),
            turnover.billed,
            rebates(gross=closing.register.totals.gross, rebates=closing.rebates) if closing.rebates else "",
        ),
        (tr("− paid, less refunds"), turnover.paid, _about_payments(closing)),
        (tr("= balances at the end"), turnover.closing, ""),
    ]


def _about_payments(closing: Closing) -> Text:
    """Say where the sum differs from the bank's statement of the month."""
    booked = -sum((entry.amount for entry in closing.late_entries if entry.amount < 0), ZERO)
    taken_out = sum((entry.amount for entry in closing.late_entries if entry.amount > 0), ZERO)
    notes = {
        Msg("Transfers of {amount:zl} still wait for their customer, and are not in this."): closing.waiting,
        Msg(
            "Transfers of {amount:zl} were booked once it was closed, and are in a later month."
        ): closing.entered_later,
        Msg("It includes {amount:zl} of transfers from months that were closed."): booked,
        Msg("It is less by {amount:zl} of closed months' transfers that were taken out of accounts."): taken_out,
    }
    return Joined(*(note(amount=amount) for note, amount in notes.items() if amount))


def about_open_months(closing: Closing) -> Text:
    """Warn that the balances can still move, if an earlier month is open."""
    text = Msg("{month} is still open, and a change in it would change these balances.")
    return text(month=closing.open_before) if closing.open_before else ""


def state_text(closing: Closing) -> Text:
    """Say whether the figures can still change."""
    if closing.closed_on:
        return Joined(Msg("Closed on {day}.", day=closing.closed_on), about_open_months(closing))
    return Msg("The month is not closed, so these figures may change.")


def _by_name(closing: Closing) -> dict[str, dict[str, Sold]]:
    """The two ways of dividing the sales, by their headings."""
    return {
        tr("Tariff group"): {group or "–": sold for group, sold in closing.by_group.items()},
        tr("Excise"): {str(EXCISE_NAMES[excise]): sold for excise, sold in closing.by_excise.items()},
    }


def summary_blocks(closing: Closing) -> list[Block]:
    """Lay out all but the lists of documents and payments."""
    rows = [row(name, money(amount), note=note) for name, amount, note in _equation(closing)]
    rows[-1].strong = True
    blocks: list[Block] = [Table([tr("All customers; above zero is owed"), tr("Gross")], "lr", rows)]
    if closing.register.sales:
        blocks.append(vat_table(closing.register.totals.rows))
        for heading, sums in _by_name(closing).items():
            headers = [heading, "m³", "kWh", tr("Net"), "VAT", tr("Gross")]
            blocks.append(
                Table(headers, "lrrrrr", [row(name, *_figures(sold).values()) for name, sold in sums.items()])
            )
    return blocks


def closing_document(closing: Closing) -> Document:
    """The summary comes first, and then the register and the payments."""
    blocks = summary_blocks(closing)
    if closing.register.sales:
        blocks.append(register.documents_table(closing.register, tr("Register of sales and VAT")))
    rows = [
        row(entry.day, point, customer, kind_name(entry), ZERO - entry.amount, note=late_entry_text(entry))
        for point, customer, entry in closing.payments
    ]
    if rows:
        headers = [tr("Date"), tr("Point"), tr("Customer"), tr("Kind"), tr("Amount, zł")]
        blocks.append(Table(headers, "llllr", rows, tr("Payments")))
    return Document(title(closing), str(about(closing)), blocks)


def title(closing: Closing) -> str:
    """Name the sheet."""
    return tr("The books of {month}", month=closing.month)


def about(closing: Closing) -> Text:
    """Say what a month of the books holds."""
    return Joined(
        Msg("The documents issued and the payments dated in this month, whichever month's gas they are for."),
        state_text(closing),
    )


def _summary_rows(closing: Closing) -> Iterable[list[object]]:
    for name, amount, note in _equation(closing):
        yield [name.lstrip("+−= ").capitalize(), None, None, None, None, amount, str(note)]
    for heading, sums in _by_name(closing).items():
        yield []
        for name, sold in sums.items():
            yield [f"{heading}: {name}", *_figures(sold).values()]
    yield []
    yield [str(state_text(closing))]


def closing_sheets(closing: Closing) -> Mapping[str, Sheet]:
    """A CSV takes the first alone."""
    headers = [title(closing), *sheet((*_SOLD_KEYS, "text"), [])[0]]
    payments = list(map(_payment_data, closing.payments))
    if language() == "pl":
        payments = [payment | {"kind": str(KIND_NAMES[payment["kind"]])} for payment in payments]
    return {
        tr("Summary"): (headers, _summary_rows(closing)),
        **register.register_sheets(closing.register, full=True),
        tr("Payments"): sheet(_PAYMENT_KEYS, payments),
    }
