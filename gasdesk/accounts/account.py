"""A point with its saved bills: what has been billed, what has not, and what each customer owes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from decimal import Decimal
from functools import cached_property

from gasdesk.accounts.entries import Entry
from gasdesk.accounts.firm import DAYS_TO_PAY
from gasdesk.base.days import DAY
from gasdesk.base.problems import refusal
from gasdesk.base.rounding import ZERO
from gasdesk.base.words import Msg
from gasdesk.billing.request import Reading, Request
from gasdesk.points.context import PointContext
from gasdesk.points.point import Point, total_paid

NO_SUCH_BILL = Msg("There is no saved bill no. {number}.")
Days = tuple[date, date]


@dataclass
class Account:
    context: PointContext
    entries: Sequence[Entry]
    """In the order of saving."""

    @property
    def point(self) -> Point:
        return self.context.point

    def plus(self, *entries: Entry) -> "Account":
        return Account(self.context, [*self.entries, *entries])

    def with_billed_readings(self) -> "Account":
        """A bill of database 2 or 3 may open or close on a reading that the point lacks. Its own then stands in."""
        point, found = self.point, dict[tuple[date, str], Reading]()
        stored = {reading.date for reading in point.readings}
        for entry in self.standing:
            for day, pick in ((point.read_on(entry.start), min), (point.read_on(entry.end), max)):
                if day in stored:
                    continue
                saved = entry.saved_request
                edge = pick(reading.date for reading in saved.readings)
                for reading in (reading for reading in saved.readings if reading.date == edge):
                    meter = reading.meter or point.meters.latest_on(day)
                    source = "estimate" if saved.forecast and pick is max else reading.source
                    found.setdefault((day, meter), reading.but(date=day, meter=meter, source=source))
        if not found:
            return self
        readings = sorted([*point.readings, *found.values()], key=lambda reading: (reading.date, reading.meter))
        return self.with_point(replace(point, readings=readings))

    def with_point(self, point: Point) -> "Account":
        return Account(replace(self.context, point=point), self.entries)

    def entry(self, number: int) -> Entry:
        for entry in self.entries:
            if entry.id == number:
                return entry
        raise refusal("number", NO_SUCH_BILL(number=str(number)))

    @cached_property
    def latest(self) -> dict[int, Entry]:
        """Each bill as last corrected, by its number."""
        return {entry.bill: entry for entry in self.entries}

    @cached_property
    def standing(self) -> list[Entry]:
        """The chain: those of them that still bill some days, in date order."""
        return sorted((e for e in self.latest.values() if e.start < e.end), key=lambda entry: entry.start)

    @cached_property
    def opening(self) -> date | None:
        """The first day to bill: where billing elsewhere ended, or else that of the contract's first reading."""
        point = self.point
        if billed_to := point.details.billed_to:
            # A table may give the last day billed, which the next morning's reading closes.
            closed_next_day = not point.meters.is_read(billed_to) and point.meters.is_read(billed_to + DAY)
            return max(point.day_opened(billed_to), billed_to + DAY * closed_next_day)
        if not point.readings:
            return None
        first, began = point.day_opened(point.readings[0].date), point.terms_rows and point.terms_rows[0].start
        return max(first, began or first)

    @cached_property
    def unbilled(self) -> list[Days]:
        """The customers' days that no bill covers. The last stretch of a running contract ends at `date.max`."""
        found: list[Days] = []
        for tenancy in self.point.tenancies if self.opening else ():
            reached = max(tenancy.start, self.opening or date.min)
            for entry in self.standing:
                if reached < min(entry.start, tenancy.end):
                    found.append((reached, min(entry.start, tenancy.end)))
                reached = max(reached, entry.end)
            if reached < tenancy.end:
                found.append((reached, tenancy.end))
        return found

    @property
    def gaps(self) -> list[Days]:
        """Those of them that lie before a saved bill."""
        return [days for days in self.unbilled if self.standing and days[0] < self.standing[-1].start]

    @property
    def billed_to(self) -> date | None:
        """The date of the reading that closed the last bill."""
        return self.point.read_on(self.standing[-1].end) if self.standing else self.point.details.billed_to

    @property
    def tenants_in_use(self) -> set[int]:
        """The customers who have a bill or a payment."""
        return {entry.tenant for entry in self.entries} | {paid.tenant for paid in self.point.payments}

    def paid(self, tenant: int, by: date = date.max) -> Decimal:
        return total_paid(paid for paid in self.point.payments if paid.tenant == tenant and paid.payment.date <= by)

    def balance(self, tenant: int = -1, on: date = date.max) -> Decimal:
        """Opening balance + charges − payments; above zero the customer owes it. By default, the present one's."""
        tenancy = self.point.tenancies[tenant]
        charges = sum((entry.charge for entry in self.entries if entry.tenant == tenancy.number), ZERO)
        return tenancy.who.opening_balance + charges - self.paid(tenancy.number, on)

    def unpaid(self, tenant: int, on: date = date.max) -> dict[date, Decimal]:
        """The balance by the days it falls due. Payments go to the oldest debt, and a credit to its own bill."""
        debts: dict[int, list[tuple[date, Decimal]]] = {}
        for entry in (entry for entry in self.entries if entry.tenant == tenant):
            parts, amount = debts.setdefault(entry.bill, []), entry.charge
            day = entry.pay_by
            while amount < 0 and parts:
                day, earlier = parts.pop()
                amount += earlier
            parts += [(day, amount)] * (amount > 0)
        left, found = self.balance(tenant, on), dict[date, Decimal]()
        for day, amount in sorted((part for parts in debts.values() for part in parts), reverse=True):
            if left > 0:
                found[day] = found.get(day, ZERO) + min(left, amount)
            left -= amount
        if left > 0:
            billed_to = self.point.details.billed_to if tenant == 0 else None
            day = billed_to + timedelta(DAYS_TO_PAY) if billed_to else date.min
            found[day] = found.get(day, ZERO) + left
        return found

    def overdue(self, tenant: int, today: date) -> Decimal:
        return sum((amount for day, amount in self.unpaid(tenant, today).items() if day < today), ZERO)

    def with_balance(self, request: Request, start: date, end: date, today: date) -> Request:
        """What came in since the last document is `paid`, and the rest of today's balance is `carried`."""
        tenant, account = self.point.tenancy_on(start).number, self
        if any(entry.start < end and start < entry.end for entry in self.standing):
            account = Account(self.context, [entry for entry in self.entries if entry.end <= start])  # a second look
        counted = ZERO
        for last in [entry for entry in account.entries if entry.tenant == tenant][-1:]:
            counted = self.paid(tenant, self.point.read_on(last.end)) if last.paid is None else last.paid
        paid = max(self.paid(tenant, today) - counted, ZERO)
        return request.but(paid=paid or None, carried=account.balance(tenant, today) + paid or None)
