"""A month of the books for the accountant: opening + billed − paid = closing, and what those are made of."""

from collections.abc import Callable, Iterable, Iterator
from datetime import date
from decimal import Decimal
from operator import attrgetter
from typing import NamedTuple, TypeVar

from gasdesk.accounts.account import Account
from gasdesk.accounts.journal import MONEY_KINDS, Entry
from gasdesk.accounts.register import Register, Sold
from gasdesk.base.days import DAY, Month
from gasdesk.base.rounding import ZERO

K = TypeVar("K", str, bool)


class Turnover(NamedTuple):
    """How the balances moved in a month, in gross zł."""

    opening: Decimal = ZERO
    """It includes the opening balances that are dated in the month."""
    billed: Decimal = ZERO
    """Net of rebates and write-offs."""
    paid: Decimal = ZERO
    """Net of refunds."""
    closing: Decimal = ZERO
    entered: Decimal = ZERO
    """Those opening balances. By so much, `opening` differs from the closing of the month before."""

    def plus(self, other: "Turnover") -> "Turnover":
        """Add another's to it."""
        return Turnover(*(mine + theirs for mine, theirs in zip(self, other, strict=True)))


class Received(NamedTuple):
    """A payment, a refund, or a transfer that was taken out again."""

    point: str
    customer: str
    entry: Entry


class Closing(NamedTuple):
    """The whole firm's month."""

    month: Month
    turnover: Turnover
    register: Register
    payments: list[Received]
    waiting: Decimal
    """The month's transfers that are in no account yet, and so are not in `paid`."""
    entered_later: Decimal
    """The month's transfers that were booked while it was closed. They are in a later month's `paid`."""
    open_before: Month | None
    """The last earlier month that has entries and is not closed. A change in it moves this one's balances."""
    closed_on: date | None = None

    @property
    def rebates(self) -> Decimal:
        """The register's gross less these is what was billed."""
        return sum((sale.rebates for sale in self.register.sales), ZERO)

    @property
    def late_entries(self) -> list[Entry]:
        """The transfers of earlier months that were booked, or taken out, while those were closed."""
        return [payment.entry for payment in self.payments if payment.entry.paid_on]

    @property
    def by_group(self) -> dict[str, Sold]:
        """The sales by the tariff group of each bill's last day."""
        return self._summed(attrgetter("group"))

    @property
    def by_excise(self) -> dict[bool, Sold]:
        """The sales with excise, and those that are exempt."""
        return self._summed(attrgetter("excise"))

    def _summed(self, key_of: Callable[[Sold], K]) -> dict[K, Sold]:
        sums: dict[K, Sold] = {}
        for sale in self.register.sales:
            for sold in sale.sold:
                key = key_of(sold)
                sums[key] = sums[key].plus(sold) if key in sums else sold
        return dict(sorted(sums.items()))


def turnover_of(account: Account, month: Month) -> Turnover:
    """Sum one point's month, over all the customers that it has had."""
    tenants = range(account.present_tenant + 1)
    of_month = [entry for tenant in tenants for entry in account.journal(tenant) if Month.of(entry.day) == month]
    entered = _sum(entry for entry in of_month if entry.kind == "opening_balance")
    return Turnover(
        opening=sum((account.balance(tenant, month.start - DAY) for tenant in tenants), entered),
        billed=_sum(entry for entry in of_month if entry.document),
        paid=ZERO - _sum(entry for entry in of_month if entry.kind in MONEY_KINDS),
        closing=sum((account.balance(tenant, month.end - DAY) for tenant in tenants), ZERO),
        entered=entered,
    )


def received_by(account: Account, month: Month) -> Iterator[Received]:
    """Give the money that entered one point's books in the month."""
    for entry in account.entries:
        if entry.kind in MONEY_KINDS and Month.of(entry.day) == month:
            yield Received(account.point.details.name, account.point.tenancies[entry.tenant].who.customer, entry)


def _sum(entries: Iterable[Entry]) -> Decimal:
    return sum((entry.amount for entry in entries), ZERO)
