"""One point through any history, against a model that knows only days, dials and sums.

GASDESK_EXAMPLES sets how long it runs: a quarter of that many histories.
"""

from collections import Counter
from contextlib import suppress
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise
from pathlib import Path
from tempfile import TemporaryDirectory

from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule

from gasdesk.accounts import chain
from gasdesk.base.days import DAY, Month
from gasdesk.base.problems import Refused
from gasdesk.base.validation import given
from gasdesk.points.estimates import missing_readings
from gasdesk.services.accounts import books
from gasdesk.services.accounts.ledger import Ledger
from gasdesk.services.accounts.monthly_run import MonthlyRun
from gasdesk.services.accounts.register import register_of
from gasdesk.services.bills import make_bill
from gasdesk.services.workspace import Workspace

FIRST, TODAY, OPENING = date(2026, 1, 1), date(2026, 12, 20), Decimal("120.50")
GROUPS = {"nida-media": "WS", "pgnig": "W-2.1"}
ANY = st.integers(0, 1000)
REACHED = Counter()
"""How often each kind of step took effect. `pytest -s` prints it."""


def each_day(start, end):
    return (start + timedelta(at) for at in range((end - start).days))


def m3_between(readings, opening, closing):
    """An estimate is no lower than the reading before it, and no higher than the next real one."""
    total = 0
    for meter in {reading.meter for reading in readings}:
        rows, dials = [reading for reading in readings if reading.meter == meter], []
        for at, row in enumerate(rows):
            ceiling = next((later.m3 for later in rows[at:] if later.source != "estimate"), Decimal("Infinity"))
            dials.append(min(max([row.m3, *dials[-1:]]), ceiling))
        inside = [dial for row, dial in zip(rows, dials, strict=True) if opening <= row.date <= closing]
        total += inside[-1] - inside[0] if inside else 0
    return total


class OnePoint(RuleBasedStateMachine):
    @initialize(evenings=st.booleans())
    def start(self, evenings):
        self.folder = TemporaryDirectory()
        self.workspace = Workspace(Path(self.folder.name))
        self.workspace.database.change("SELECT 1")
        self.workspace.database.rows("PRAGMA synchronous = OFF")
        self.ledger, self.shift = Ledger(self.workspace), DAY * evenings
        self.terms = {FIRST: ("nida-media", 15)}
        self.key = self.ledger.add_point(
            {"name": "A", "customer": "0", "opening_balance": OPENING}, self.contract(FIRST)
        )
        self.ledger.add_reading(self.key, {"date": FIRST - self.shift, "m3": 1000})
        self.month, self.paid, self.moves, self.frozen, self.swaps = Month.of(FIRST), Counter(), [], {}, 0
        self.read_and_run(0, 100)

    def teardown(self):
        if hasattr(self, "folder"):
            self.everything_can_be_put_right()
            self.workspace.close()
            self.folder.cleanup()

    def contract(self, start):
        seller, price = self.terms[start]
        terms = {"from": start, "seller": seller, "group": GROUPS[seller], "factor": 10, "own_rates": {"price": price}}
        return terms | {"distribution": {"variable": 5, "fixed": 30}, "dates_are": "day_ends" if self.shift else None}

    def terms_on(self, day):
        return self.terms[max(start for start in self.terms if start <= day)]

    @property
    def account(self):
        return self.ledger.account(self.key)

    def reading(self, which):
        readings = self.account.point.readings
        return readings[-1 - which % len(readings)]

    def some_day(self, which):
        return self.reading(0).date - timedelta(which % max((self.reading(0).date - FIRST).days, 1))

    def tried(self, name, step):
        """A step that is refused changes nothing."""
        before = self.account
        try:
            step()
        except Refused:
            after = self.account
            assert (after.point, after.entries) == (before.point, before.entries)
            return False
        REACHED[name] += 1
        return True

    def run(self, month, accept):
        before, faults = self.account, chain.faults(self.account)
        _, saved = MonthlyRun(self.workspace, month, lambda _: accept).save()
        REACHED["bills saved"] += len(saved)
        assert not (saved and any(fault.code in ("stale", "months") for fault in faults))
        assert accept or all(row.m3 * 10 <= 110 * 24 * (row.end - row.start).days for row in saved)
        for entry in self.account.entries[len(before.entries) :]:
            upto = [e.charge for e in self.account.entries if e.tenant == entry.tenant and e.id <= entry.id]
            assert entry.frozen.due == sum(upto) + OPENING * (entry.tenant == 0) - self.paid[entry.tenant]
        assert not MonthlyRun(self.workspace, month, lambda _: accept).save()[1]
        return saved

    @rule(offset=st.sampled_from([0, 0, -7, -1, 3]), m3=st.sampled_from([0, 80, 100, 130, 9000]))
    def read_and_run(self, offset, m3):
        if self.month.number < 11:
            reading = {"date": self.month.end - self.shift + timedelta(offset), "m3": self.reading(0).m3 + m3}
            self.tried("read", lambda: self.ledger.add_reading(self.key, reading))
            self.run(self.month, accept=False)
            self.month = self.month.plus(1)

    @rule(back=st.integers(0, 2), accept=st.booleans())
    def estimate_and_run(self, back, accept):
        month = max(self.month.plus(-back), Month.of(FIRST))
        run = MonthlyRun(self.workspace, month)
        REACHED["estimates"] += run.estimate([row for row in run.work_out() if row.status == "no_reading"])[0]
        self.run(month, accept)
        self.month = max(self.month, min(month.plus(1), Month(2026, 11)))

    @rule(which=ANY, by=st.sampled_from([-60, -20, 1, 25]), real=st.booleans())
    def mend(self, which, by, real):
        old = self.reading(which)
        new = given(old) | {"m3": old.m3 + by} | ({"source": "operator"} if real else {})
        self.tried("mend", lambda: self.ledger.add_reading(self.key, new, old))

    @rule(which=ANY, by=st.integers(0, 40))
    def read_late(self, which, by):
        old = self.reading(which)
        self.tried("late", lambda: self.ledger.add_reading(self.key, {"date": old.date + 9 * DAY, "m3": old.m3 + by}))

    @rule(which=ANY)
    def delete(self, which):
        if self.reading(which).date > FIRST:
            self.tried("delete", lambda: self.ledger.delete_readings(self.key, [self.reading(which)]))

    @rule(back=st.integers(0, 1), by=st.integers(0, 30))
    def swap(self, back, by):
        old, self.swaps = self.reading(back), self.swaps + 1
        swap = {"date": old.date + 12 * DAY, "last_m3": old.m3 + by, "meter": f"M{self.swaps}", "first_m3": 3}
        self.tried("swap", lambda: self.ledger.replace_meter(self.key, swap))

    @rule(which=ANY, seller=st.sampled_from(list(GROUPS)), price=st.sampled_from([15, 16]), mend=st.booleans())
    def change_terms(self, which, seller, price, mend):
        start = list(self.terms)[which % len(self.terms)] if mend else self.some_day(which) + self.shift
        self.terms[start] = seller, price
        assert self.tried(
            "terms", lambda: self.ledger.put_contract(self.key, self.ledger.contract(self.contract(start)))
        )

    @rule(which=ANY)
    def hand_over(self, which):
        move = {"date": self.reading(which % 3).date, "customer": str(len(self.moves) + 1)}
        if move["date"] > FIRST and self.tried("move", lambda: self.ledger.hand_over(self.key, move)):
            self.moves.append(move["date"] + self.shift)

    @rule(which=ANY, amount=st.decimals(1, 900, places=2))
    def pay(self, which, amount):
        tenant = which % (len(self.moves) + 1)
        self.ledger.add_payment(self.key, {"date": self.some_day(which), "amount": amount, "customer": str(tenant)})
        self.paid[tenant] += amount

    @rule(which=ANY, length=st.integers(1, 2))
    def save_by_hand(self, which, length):
        days = self.reading(which % 3 + length).date, self.reading(which % 3).date

        def save():
            self.ledger.save_bill(self.key, make_bill(self.workspace, given(self.ledger.request(self.account, *days))))

        self.tried("by hand", save)

    @rule()
    def correct(self):
        if self.tried("correct", lambda: self.ledger.save_corrections(self.key)):
            assert not [str(fault.text) for fault in chain.faults(self.account) if fault.code != "gap"]

    @rule()
    def withdraw(self):
        for last in self.account.entries[-1:]:
            assert self.tried("withdraw", lambda last=last: self.ledger.withdraw(self.key, last.id))

    def is_right(self, entry):
        """Its gas, its price and its customer, on each of its days."""
        m3 = m3_between(self.account.point.readings, entry.start - self.shift, entry.end - self.shift)
        prices = {self.terms_on(day)[1] for day in each_day(entry.start, entry.end)}
        tenants = {sum(move <= day for move in self.moves) for day in (entry.start, entry.end - DAY)}
        fuel = sum(line.net for line in entry.figures.lines if line.kind == "fuel")
        return (entry.figures.m3, tenants) == (m3, {entry.tenant}) and m3 * min(prices) <= fuel * 10 <= m3 * max(prices)

    @invariant()
    def gas_is_billed_once_or_the_account_says_why_not(self):
        standing, faults = self.account.standing, {fault.code for fault in chain.faults(self.account)}
        assert all(earlier.end <= later.start for earlier, later in pairwise(standing))
        assert "gap" in faults or all(earlier.end == later.start for earlier, later in pairwise(standing))
        assert "stale" in faults or "months" in faults or all(map(self.is_right, standing))

    @invariant()
    def months_are_billed_once(self):
        standing = self.account.standing
        if not standing or chain.faults(self.account):
            return
        start, end = standing[0].start, standing[-1].end
        ends_there = end in self.moves or self.terms_on(end)[0] != self.terms_on(end - DAY)[0]
        paid_to = end if ends_there or end.day == 1 else Month.of(end).end
        fixed = sum(Fraction(1, Month.of(day).days) for day in each_day(start, paid_to))
        begun = [d for d in each_day(start, end) if d.day == 1 or self.terms_on(d)[0] != self.terms_on(d - DAY)[0]]

        def months(kind):
            return sum(line.quantity for entry in standing for line in entry.figures.lines if line.kind == kind)

        assert abs(Fraction(months("distribution_fixed")) - fixed) <= Fraction(len(standing), 10_000)
        assert months("subscription") == len(begun) + (start.day > 1 and start not in begun and start in self.terms)

    @invariant()
    def there_is_one_balance(self):
        account, lines = self.account, list(books.summaries(self.workspace).everyone(TODAY))
        for tenant, line in enumerate(lines):
            owed = sum(e.figures.gross - e.written_off for e in account.standing if e.tenant == tenant)
            assert account.balance(tenant) == line.balance == owed + OPENING * (tenant == 0) - self.paid[tenant]
            assert sum(account.unpaid(tenant).values()) == max(line.balance, 0)
        register = register_of(self.workspace, TODAY, TODAY)
        assert register.totals.gross == sum(entry.charge for entry in account.entries)
        assert register.totals.net == sum(line.net for sale in register.sales for line in sale.lines)
        assert len(lines) == len(self.moves) + 1

    @invariant()
    def saved_means_frozen(self):
        for entry in self.account.entries:
            now = entry.charge, entry.frozen, self.ledger.bills.printout(entry.id, "pl")
            assert self.frozen.setdefault(entry.id, now) == now

    def everything_can_be_put_right(self):
        """No history leaves an account stuck: estimates, corrections and runs bring it to the last month's end."""
        for start in sorted(self.terms):
            with suppress(Refused):
                self.ledger.put_readings(self.key, missing_readings(self.account.context, start - self.shift))
        if any("Record the swap" in str(fault.text) for fault in chain.faults(self.account)):
            return  # one of its readings was deleted, and only a person can give it again
        self.correct()
        self.run(self.month.plus(-1), accept=True)
        assert not [str(fault.text) for fault in chain.faults(self.account) if fault.code != "gap"]
        self.gas_is_billed_once_or_the_account_says_why_not()
        self.months_are_billed_once()


def test_the_rules_hold_after_every_step():
    OnePoint.TestCase.settings = settings(max_examples=settings().max_examples // 4, stateful_step_count=30)
    OnePoint.TestCase().runTest()
    print(dict(REACHED))
    assert all(REACHED[name] for name in ("bills saved", "correct", "move", "swap", "estimates", "mend", "delete"))
