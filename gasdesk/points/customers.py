"""The customers that a point has had, one after another."""

from datetime import date
from typing import NamedTuple

from gasdesk.base import rounding
from gasdesk.base.field_types import Name, SignedMoney
from gasdesk.base.identifiers import BankAccount, TaxId
from gasdesk.base.validation import Record


class Customer(Record):
    """The person or firm that pays for a point's gas."""

    customer: Name = ""
    postal_address: Name = ""
    """Where bills are sent, if not to the point."""
    tax_id: TaxId = ""
    account: BankAccount = ""
    """The seller's account that this customer alone pays into."""
    opening_balance: SignedMoney = rounding.ZERO
    """What she owed when she was first entered. It opens her journal."""

    def customer_fields(self) -> dict[str, object]:
        """Return the fields above, without any that a wider record adds."""
        return {name: getattr(self, name) for name in Customer.model_fields}


class Handover(NamedTuple):
    """The point has passed from one customer to the next."""

    leaving: Customer
    ended: date
    """The date of the leaving customer's last reading."""
    since: date
    """The date of the next customer's first reading. The point stood empty between the two."""
    recorded_end: date | None = None
    """The end that her contract had before the hand-over. It stands again if the hand-over is taken back."""
    forwarding_address: str = ""
    """Where her bills go now that she has left, if that was given."""

    @property
    def former_customer(self) -> Customer:
        """The leaving customer, at the address that she has now."""
        return self.leaving.but(postal_address=self.forwarding_address or self.leaving.postal_address)


class Tenancy(NamedTuple):
    """One customer's days at the point."""

    number: int
    """The first customer is 0. Bills and payments name their customer by this number, as `tenant`."""
    who: Customer
    start: date
    end: date
    """The day after her last, or `date.max` while she stays."""
