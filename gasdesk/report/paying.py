"""How a customer is to pay: the title of her transfer, and the codes that her bank's app reads."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from gasdesk.base.identifiers import spaced
from gasdesk.base.words import day, money, tr
from gasdesk.report.document import Code, Codes, Slip, Total, facts
from gasdesk.report.payment_code import LONGEST_TITLE, allowed, payment_code


class Payee(NamedTuple):
    """The firm, with the account that one customer pays into."""

    name: str
    tax_id: str
    account: str

    def code(self, amount: Decimal, title: str) -> str:
        """Return the text of a QR code, or nothing if the firm has no name or account."""
        if not (self.account and allowed(self.name)):
            return ""
        return payment_code(self.tax_id, self.account, amount, self.name, title)

    def slip(self, total: Total, amount: Decimal, title: str) -> Slip:
        """Lay out one amount to pay."""
        where = facts(
            (tr("Payee"), self.name), (tr("Account number"), spaced(self.account)), (tr("Transfer title"), title)
        )
        return Slip(total, where.pairs, self.code(amount, title))

    def instalments(self, left: Iterable[tuple[date, Decimal]], title: str) -> Codes:
        """Lay out instalments by their days, each with what is left to pay of it."""
        codes = [
            Code(day(pay_by), money(amount), self.code(amount, title)) if amount else Code(day(pay_by), tr("covered"))
            for pay_by, amount in left
        ]
        where = [tr("Account number: {number}.", number=spaced(self.account))] if self.account else []
        return Codes(codes, " ".join([*where, tr("Transfer title: {title}", title=title)]), tr("Instalments"))


def transfer_title(what: str, point: str, label: str = "") -> str:
    """In Polish, as the bank is. A point's name that a bank would cut or change gives way to a bill's `label`."""
    titles = [f"{what}, punkt {point}", f"{what} {point}"]
    fitting = (title for title in titles if len(title) <= LONGEST_TITLE and allowed(title) == title)
    return next(fitting, f"Rachunek {label}" if label else f"{what} {allowed(point)}"[:LONGEST_TITLE].strip())


def bills_title(label: str, point: str) -> str:
    """Return the title that pays one bill."""
    return transfer_title(label, point, label)


def instalments_title(point: str, label: str) -> str:
    """It names no bill where it can, so that the payment goes to the oldest debt."""
    return transfer_title("Rata", point, label)
