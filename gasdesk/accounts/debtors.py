"""The customers who are overdue, and the age of what they owe."""

from bisect import bisect_left
from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from gasdesk.accounts.journal import Debt
from gasdesk.accounts.summary import Summary
from gasdesk.base.days import DAY
from gasdesk.base.rounding import ZERO

AGES = (30, 60, 90)
"""The most days past its day to pay that a debt of each age has. The last age has no limit."""
REMINDED_FOR = 21 * DAY
"""So long a reminder is left to work. The next month's then finds her due another."""


class Debtor(NamedTuple):
    """One customer of one point."""

    line: Summary
    by_age: list[Decimal]

    def awaits_a_reminder(self, today: date) -> bool:
        """Tell whether she has had none lately."""
        return self.line.reminded_on is None or today - self.line.reminded_on >= REMINDED_FOR


def by_age(overdue: Iterable[Debt], today: date) -> list[Decimal]:
    """Sum the debts of each age, the youngest first."""
    sums = [ZERO] * (len(AGES) + 1)
    for debt in overdue:
        sums[bisect_left(AGES, (today - debt.pay_by).days)] += debt.amount
    return sums
