"""One point through any history, against a model that works out every figure for itself.

GASDESK_EXAMPLES sets how long it runs: a quarter of that many histories.
"""

import os
from collections import Counter
from copy import deepcopy
from datetime import date
from decimal import Decimal
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

import pytest
from hypothesis import currently_in_test_context, note, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule

import gasdesk
from gasdesk.catalog.drafts import new_file, rate_row
from gasdesk.services.accounts.ledger import Ledger
from gasdesk.services.workspace import Workspace
from tests.accounts.model import Books, Payment, day_to_pay
from tests.accounts.model_supply import (
    DAY,
    FIXED_RATE,
    PRICES_CHANGE_ON,
    SUBSCRIPTIONS,
    VARIABLE_RATE,
    Forbidden,
    Reading,
    Supply,
    Terms,
    month_of,
)

POINT, AREA, TARIFFS_END = "Polna", "AREA", date(2031, 1, 1)
NAMES = ("Anna", "Bogdan", "Celina", "Dorota", "Edward")


def decimals(*texts):
    return st.sampled_from([text and Decimal(text) for text in texts])


ANY = st.integers(0, 60)
SELLERS = st.sampled_from(list(SUBSCRIPTIONS))
FACTORS = decimals(None, "11.312", "10.987")
OWN_PRICES = decimals(None, "15.125", "17.903")
CHANGES_OF_TERMS = st.one_of(
    st.builds(dict, seller=SELLERS, factor=FACTORS, price=OWN_PRICES),
    st.builds(dict, seller=SELLERS),
    st.builds(dict, factor=FACTORS),
    st.builds(dict, price=OWN_PRICES),
)
TARIFF_PRICES = decimals("19.517", "21.043", "24.999")
CALORIFIC_VALUES = decimals("11.204", "11.391", "11.555")
FEES = st.sampled_from([(), (Decimal("48.35"),), (Decimal("7.77"),)])
AMOUNTS = st.decimals(1, 400, places=2)
SELDOM = st.sampled_from([False, False, False, True])

TOOK_EFFECT = Counter()
"""How often each kind of step took effect. `pytest -s` prints it."""
KINDS_OF_STEP = (
    *("passing time", "reading", "late reading", "mended reading", "estimate", "estimate made real"),
    *("swap", "parallel meter", "late parallel meter"),
    *("new price", "new factor", "new seller", "backdated price", "backdated factor", "backdated seller"),
    *("mended tariff", "late calorific value", "mended calorific value"),
    *("ending", "late ending", "undone ending", "hand-over", "late hand-over"),
    *("opening balance", "payment", "named payment", "future payment", "refund"),
    *("plain run", "accepted run", "bill left waiting", "bill by hand", "bill with a fee", "corrected fee"),
    *("correcting one", "correcting all", "cancelled bill", "write-off", "withdrawal", "refusal"),
)


def pick(items, which):
    """Small numbers choose from the end, where most happens."""
    return items[-1 - which % len(items)]


def remark(text):
    """Keep a line for the report of a random history that fails."""
    if currently_in_test_context():
        note(text)


def fees_data(fees):
    return [{"kind": "suspension", "net": net} for net in fees]


class KeptWorkspace(Workspace):
    """It stays open between the library's calls, which would otherwise each load the tariffs."""

    def close(self):
        pass


class OnePoint(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.folder = TemporaryDirectory()
        self.workspace = KeptWorkspace(Path(self.folder.name))
        self.workspace.database.change("SELECT 1")
        self.workspace.database.rows("PRAGMA synchronous = OFF")
        self.keeping_open = patch("gasdesk.api.opening.Workspace", lambda _: self.workspace)
        self.keeping_open.start()
        self.point = gasdesk.DeliveryPoint(POINT)

    def teardown(self):
        self.keeping_open.stop()
        self.workspace.database.close()
        self.folder.cleanup()

    # Telling the model and the product the same thing

    @property
    def supply(self):
        return self.books.supply

    def call(self, function, *arguments, **options):
        """Call the product, and keep the call for the report of a failure."""
        remark(f"  {self.books.today}: {function.__name__}{arguments} {options or ''}")
        return function(*arguments, **options)

    def both(self, kind, in_model, in_product):
        """Take a step in both, and return both results. What the model forbids must be refused and change nothing."""
        before = deepcopy(self.books)
        try:
            expected = in_model()
        except Forbidden as forbidden:
            remark(f"  forbidden: {forbidden}")
            self.books, account = before, self.point.account()
            with pytest.raises(gasdesk.Refused):
                in_product()
            assert self.point.account() == account
            TOOK_EFFECT["refusal"] += 1
            return None, None
        TOOK_EFFECT[kind] += 1
        return expected, in_product()

    def check_sum(self, found, expected, *customers):
        """A sum of those customers' money is exact, but for the one case that `Books.leeway` describes."""
        assert abs(found - expected) <= sum(map(self.books.leeway, customers)), (found, expected)

    def set_today(self, day):
        self.books.today = day
        os.environ["GASDESK_TODAY"] = day.isoformat()

    def save_tariff(self, seller):
        ends = [*PRICES_CHANGE_ON[1:], TARIFFS_END]
        rates = [
            rate_row("price", self.supply.prices[seller, start], **{"from": start, "to": end - DAY})
            for start, end in zip(PRICES_CHANGE_ON, ends, strict=True)
        ]
        rates.append(rate_row("subscription", SUBSCRIPTIONS[seller]))
        file = new_file(self.workspace.catalog, "tariff", seller, seller, PRICES_CHANGE_ON[0], TARIFFS_END - DAY)
        file |= {"id": f"own-{seller}", "company": f"own-{seller}", "groups": [{"name": "G"}], "rates": rates}
        self.workspace.own.save(file)

    def contract(self, start):
        seller, factor, price = self.supply.terms[start]
        return {
            "from": start,
            "seller": f"own-{seller}",
            "group": "G",
            "distribution": {"variable": VARIABLE_RATE, "fixed": FIXED_RATE},
            **({"factor": factor} if factor else {"calorific_area": AREA}),
            **({"own_rates": {"price": price}} if price else {}),
        }

    def put_reading(self, kind, meter, day, m3, is_estimate=False):
        data = {"date": day, "m3": m3, "meter": meter, "source": "estimate" if is_estimate else "operator"}
        self.both(
            kind,
            lambda: self.supply.put_reading(meter, day, Reading(m3, is_estimate)),
            lambda: self.call(self.point.add_reading, data, replace=True),
        )

    def last_dial(self, meter, day):
        """Return the meter's last dial by that day, as it is billed."""
        return self.supply.dials()[meter, max(read for read in self.supply.readings[meter] if read <= day)]

    def put_calorific_value(self, month, value):
        self.supply.calorific_values[month] = value
        self.call(gasdesk.set_calorific_value, AREA, f"{month:%Y-%m}", value)

    # The start

    @initialize(
        first_day=st.sampled_from([date(2026, 1, 1), date(2026, 1, 12)]),
        terms=st.builds(Terms, SELLERS, FACTORS, OWN_PRICES),
        opening_balance=decimals(None, "120.50", "-45.10"),
        months=st.integers(0, 3),
    )
    def start(self, first_day, terms, opening_balance, months):
        """A point with an opening balance was billed elsewhere, under a contract that began earlier."""
        since = date(2025, 10, 1) if opening_balance else first_day
        prices = {
            (seller, start): first_price + at
            for seller, first_price in (("north", Decimal("19.517")), ("south", Decimal("21.517")))
            for at, start in enumerate(PRICES_CHANGE_ON)
        }
        supply = Supply(first_day, {since: terms}, prices, {})
        self.books = Books(supply, first_day, opening_balance or Decimal(0))
        self.set_today(first_day)
        for seller in SUBSCRIPTIONS:
            self.save_tariff(seller)
        for back in range(1, 4):
            self.put_calorific_value(month_of(first_day, -back), Decimal("11.3") + Decimal("0.047") * back)
        details = {"billed_to": first_day, "opening_balance": opening_balance} if opening_balance else {}
        self.call(self.point.create, self.contract(since), customer=NAMES[0], **details)
        TOOK_EFFECT["opening balance"] += bool(opening_balance)
        self.put_reading("reading", "M1", first_day, 1000)
        self.month = month_of(first_day, -1)
        for at in range(months):
            self.read_and_run_next_month(offset=0, m3=25 + at, is_estimate=False, accept=True, value=Decimal("11.391"))

    # Time and readings

    @rule(days=st.sampled_from([1, 6, 14, 15, 17]))
    def pass_time(self, days):
        self.set_today(self.books.today + days * DAY)
        TOOK_EFFECT["passing time"] += 1

    @rule(
        offset=st.sampled_from([0, 0, 0, -7, -1, 3]),
        m3=st.sampled_from([30, 0, 21, 37, 140, 12_000]),
        is_estimate=SELDOM,
        accept=st.booleans(),
        value=CALORIFIC_VALUES | decimals("11.391", "11.391", None),
    )
    def read_and_run_next_month(self, offset, m3, is_estimate, accept, value):
        self.month = month_of(self.month, 1)
        day = month_of(self.month, 1) + offset * DAY
        self.set_today(max(self.books.today, month_of(self.month, 1) + 4 * DAY))
        if value:
            self.put_calorific_value(self.month, value)
        if day > self.supply.read_days[-1]:
            for at, meter in enumerate(self.supply.meters_on(day)):
                dial = self.last_dial(meter, day) + m3 // (1 + 4 * at)
                self.put_reading("estimate" if is_estimate else "reading", meter, day, dial, is_estimate)
        self.run_month(self.month, accept)

    def some_day(self, which):
        """Choose a day between the first and today. Every other choice is a day of readings."""
        if which % 2 == 0:
            return pick(self.supply.read_days, which // 2)
        return self.books.today - (which * 5 % ((self.books.today - self.supply.first_day).days + 1)) * DAY

    @rule(which=ANY, m3=st.integers(0, 12), on_a_change=st.booleans())
    def read_late(self, which, m3, on_a_change):
        """The reading lies between the real ones around it, but may be above or below an estimate."""
        changes = [day for day in (*PRICES_CHANGE_ON, *self.supply.terms) if self.supply.first_day < day]
        day = pick(changes, which) if on_a_change else self.some_day(2 * which + 1)
        if day not in self.supply.read_days and day <= self.books.today:
            self.read_all_meters("late reading", day, m3)

    def read_all_meters(self, kind, day, m3, but=None):
        for meter in self.supply.meters_on(day):
            if meter != but:
                self.put_reading(kind, meter, day, self.fitting_dial(meter, day, m3))

    def fitting_dial(self, meter, day, m3):
        real = {on: reading.m3 for on, reading in self.supply.readings[meter].items() if not reading.is_estimate}
        before = max(dial for on, dial in real.items() if on <= day)
        return min([before + m3, *(dial for on, dial in real.items() if on > day)])

    @rule(which=ANY, by=st.sampled_from([5, -4, 1, 18, -15, -60, 60]))
    def mend_reading(self, which, by):
        meter, day = pick(sorted(self.supply.dials(), key=lambda place: place[::-1]), which)
        old = self.supply.readings[meter][day]
        self.put_reading("estimate made real" if old.is_estimate else "mended reading", meter, day, old.m3 + by)

    @rule(which=ANY, m3=st.integers(0, 12))
    def swap_meter(self, which, m3):
        day = self.supply.read_days[-1] + (1 + which % 12) * DAY
        self.set_today(max(self.books.today, day))
        old, new = pick(self.supply.meters_on(day), which), f"M{len(self.supply.readings) + 1}"
        swap = {"date": day, "old_meter": old, "last_m3": self.fitting_dial(old, day, m3), "meter": new, "first_m3": 70}
        self.read_all_meters("reading", day, m3, but=old)
        self.supply.put_reading(old, day, Reading(swap["last_m3"]))
        self.supply.put_reading(new, day, Reading(swap["first_m3"]))
        self.supply.replaced_on[old] = day
        self.call(self.point.replace_meter, swap)
        TOOK_EFFECT["swap"] += 1

    @precondition(lambda self: len(self.supply.read_days) > 1)
    @precondition(lambda self: len(self.supply.meters_on(self.books.today)) == 1)
    @rule(which=ANY, m3=st.integers(0, 6))
    def add_parallel_meter(self, which, m3):
        """It is read on every day of readings since it was fitted."""
        since, meter = pick(self.supply.read_days[:-1], which), f"M{len(self.supply.readings) + 1}"
        kind = "late parallel meter" if since < self.books.billed_to else "parallel meter"
        for at, day in enumerate(day for day in self.supply.read_days if day >= since):
            self.put_reading(kind, meter, day, 500 + at * m3)

    # Terms and rates

    @rule(which=ANY, change=CHANGES_OF_TERMS, mend=SELDOM)
    def change_terms(self, which, change, mend):
        start = pick(sorted(self.supply.terms), which) if mend else self.some_day(which)
        old = self.supply.terms_on(start)
        self.supply.terms[start] = new = old._replace(**change)
        self.call(self.point.change_contract, self.contract(start))
        when = "backdated" if start < self.books.billed_to else "new"
        TOOK_EFFECT.update(f"{when} {name}" for name in change if getattr(old, name) != getattr(new, name))

    @rule(which=ANY, price=TARIFF_PRICES)
    def mend_tariff(self, which, price):
        day = self.some_day(which)
        seller, start = self.supply.terms_on(day).seller, max(start for start in PRICES_CHANGE_ON if start <= day)
        self.supply.prices[seller, start] = price
        remark(f"  price of {seller} from {start}: {price}")
        self.save_tariff(seller)
        TOOK_EFFECT["mended tariff"] += 1

    @rule(which=ANY, value=CALORIFIC_VALUES)
    def set_calorific_value(self, which, value):
        months = [month_of(self.month, -back) for back in range(6)]
        missing = [month for month in months if month not in self.supply.calorific_values]
        month = months[which % len(months)] if which % 2 or not missing else missing[0]
        TOOK_EFFECT["late calorific value" if month in missing else "mended calorific value"] += 1
        self.put_calorific_value(month, value)

    # Customers

    def days_of_present_customer(self):
        """List the days of readings after she came."""
        return [day for day in self.supply.read_days if day > max([self.supply.first_day, *self.supply.handovers])]

    @precondition(lambda self: self.days_of_present_customer())
    @rule(which=st.integers(0, 3))
    def end_contract(self, which):
        self.supply.ended = day = pick(self.days_of_present_customer(), which)
        self.call(self.point.change, ended=day)
        TOOK_EFFECT["late ending" if day < self.books.billed_to else "ending"] += 1

    @precondition(lambda self: self.supply.ended)
    @rule()
    def undo_ending(self):
        self.supply.ended = None
        self.call(self.point.change, ended=None)
        TOOK_EFFECT["undone ending"] += 1

    @precondition(lambda self: self.days_of_present_customer() and len(self.books.customers) < len(NAMES))
    @rule(which=st.integers(0, 3))
    def hand_over(self, which):
        """The new customer comes no later than a contract has ended, so the point never stands empty."""
        day = min(pick(self.days_of_present_customer(), which), self.supply.ended or date.max)
        self.supply.handovers.append(day)
        self.supply.ended = None
        self.call(self.point.hand_over, {"date": day, "customer": NAMES[len(self.supply.handovers)]})
        TOOK_EFFECT["late hand-over" if day < self.books.billed_to else "hand-over"] += 1

    # Money

    def put_payment(self, kind, payment, note=""):
        self.books.payments.append(payment)
        data = {"date": payment.day, "amount": abs(payment.amount), "customer": NAMES[payment.customer], "note": note}
        self.call(self.point.add_payment, data | {"kind": "refund" if payment.amount < 0 else "payment"})
        TOOK_EFFECT[kind] += 1

    @rule(which=ANY, amount=AMOUNTS, later=st.sampled_from([0, -9, 4, 20]))
    def pay(self, which, amount, later):
        day = max(self.books.today + later * DAY, self.supply.first_day)
        payment = Payment(pick(self.books.customers, which), day, amount)
        self.put_payment("future payment" if later > 0 else "payment", payment)

    def overpaid(self):
        return [customer for customer in self.books.customers if self.books.balance(customer, self.books.today) < 0]

    @precondition(overpaid)
    @rule(which=ANY, amount=AMOUNTS)
    def refund(self, which, amount):
        customer, today = pick(self.overpaid(), which), self.books.today
        self.put_payment("refund", Payment(customer, today, max(-amount, self.books.balance(customer, today))))

    @precondition(lambda self: self.books.standing)
    @rule(which=ANY, amount=st.none() | AMOUNTS)
    def pay_named_bill(self, which, amount):
        bill = pick(self.books.standing, which)
        payment = Payment(bill.customer, self.books.today, amount or max(bill.charged, Decimal(1)), bill.bill)
        issued = self.books.documents[bill.bill - 1].issued
        self.put_payment("named payment", payment, note=f"za gaz R/{issued.year}/{bill.bill:06}")

    # Documents

    @rule(back=st.integers(0, 2), accept=st.booleans())
    def run_again(self, back, accept):
        self.run_month(month_of(self.month, -back), accept)

    def run_month(self, month, accept):
        """The run is left to doubt only where the model is sure of the outcome."""
        books = self.books
        periods = books.periods_of_run(month)
        accept = accept or not all(books.is_surely_doubtful(*days) or books.is_surely_plain(*days) for days in periods)
        bills = books.run(month, accept)
        rows = self.call(gasdesk.run, f"{month:%Y-%m}", save=True, accept=[POINT] * accept)["rows"]
        remark(f"  {[(row['status'], row['from'], row['to'], row['text']) for row in rows]}")
        TOOK_EFFECT["accepted run" if accept else "plain run"] += len(bills)
        is_held_back = not accept and not books.stale() and any(books.is_surely_doubtful(*days) for days in periods)
        TOOK_EFFECT["bill left waiting"] += is_held_back
        if bills:
            (last,) = [row for row in rows if row["number"] == bills[-1].number]
            self.check_sum(last["due"], books.balance(bills[-1].customer, books.today), bills[-1].customer)

    def save_between(self, start, end, fees):
        return self.point.save_bill(self.point.request(start, end) | {"fees": fees_data(fees)})

    @rule(which=ANY, fees=FEES, anywhere=SELDOM)
    def save_by_hand(self, which, fees, anywhere):
        """A point's first bill always opens on its first reading. Any other may be tried in the wrong place."""
        start = pick(self.supply.read_days, which) if anywhere else self.books.billed_to
        ends = [day for day in self.supply.read_days if day > start]
        if not ends or (not self.books.standing and start > self.supply.first_day):
            return
        end = ends[which % len(ends)]
        bill, saved = self.both(
            "bill with a fee" if fees else "bill by hand",
            lambda: self.books.save_bill(start, end, fees),
            lambda: self.call(self.save_between, start, end, fees),
        )
        if bill:
            self.check_sum(saved["due"], self.books.balance(bill.customer, self.books.today), bill.customer)

    def check_corrections(self, expected, saved):
        assert {found["corrects"]: found["difference"] for found in saved} == {
            document.bill: document.difference for document in expected
        }
        TOOK_EFFECT["cancelled bill"] += any(not document.has_days for document in expected)
        TOOK_EFFECT["write-off"] += any(document.written_off for document in expected)

    @precondition(lambda self: self.books.stale())
    @rule()
    def correct_all(self):
        """A point whose corrections cannot be worked out is listed as refused, and nothing is saved."""
        try:
            expected = self.books.correct()
        except Forbidden:
            expected = []
        result = self.call(gasdesk.correct_points, save=True, accept=[POINT])
        remark(f"  {result['refused']}")
        assert (len(result["refused"]), result["suspect"]) == (0 if expected else 1, [])
        self.check_corrections(expected, result["corrections"])
        TOOK_EFFECT["correcting all"] += bool(expected)

    @precondition(lambda self: self.books.stale())
    @rule(which=ANY)
    def correct_one(self, which):
        number = pick(self.books.stale(), which)
        expected, saved = self.both("correcting one", self.books.correct, lambda: self.call(self.point.correct, number))
        if expected:
            self.check_corrections(expected, [saved, *saved["together"]])

    @precondition(lambda self: self.books.standing and not self.books.stale())
    @rule(which=ANY, fees=FEES)
    def correct_fees(self, which, fees):
        bill = pick(self.books.standing, which)
        if fees != bill.fees:
            expected, saved = self.both(
                "corrected fee",
                lambda: self.books.correct_fees(bill.bill, fees),
                lambda: self.call(self.point.correct, bill.bill, fees=fees_data(fees)),
            )
            if expected:
                self.check_corrections(expected, [saved, *saved["together"]])

    @precondition(lambda self: self.books.in_force)
    @rule(back=st.sampled_from([0, 0, 1, 2]))
    def withdraw(self, back):
        number = pick(self.books.in_force, back).number
        expected, result = self.both(
            "withdrawal", lambda: self.books.withdraw(number), lambda: self.call(self.point.withdraw, number)
        )
        if expected:
            assert sorted(result["withdrawn"]) == expected

    # What holds after every step

    @invariant()
    def bills_stand_as_the_model_says(self):
        stale, standing = self.books.stale(), self.point.account()["standing"]
        keys = ("number", "from", "to", "m3", "gross", "stale")
        assert [tuple(bill[key] for key in keys) for bill in standing] == [
            (bill.bill, bill.start, bill.end - DAY, bill.figures.m3, bill.figures.gross, bill.bill in stale)
            for bill in self.books.standing
        ]
        faults = gasdesk.verify_points()["faults"]
        # A stale bill has a code of its own if its months are what is wrong.
        assert [fault["code"].replace("months", "stale") for fault in faults] == ["stale"] * len(stale), faults

    @invariant()
    def bills_have_the_lines_that_the_model_worked_out(self):
        ledger = Ledger(self.workspace)
        for found, bill in zip(ledger.account(ledger.named(POINT)).standing, self.books.standing, strict=True):
            lines = [(line.kind, line.quantity, line.net) for line in found.figures.lines if line.net]
            assert (found.figures.kwh, sorted(lines)) == (bill.figures.kwh, sorted(bill.figures.lines))

    @invariant()
    def the_register_has_every_document(self):
        register = gasdesk.register(self.supply.first_day, self.books.today)
        keys = ("number", "customer", "issued", "withdrawn")
        assert [tuple(found[key] for key in keys) for found in register["documents"]] == [
            (found.number, NAMES[found.customer], found.issued, found.number in self.books.withdrawn)
            for found in self.books.documents
        ]
        for found, document in zip(register["documents"], self.books.documents, strict=True):
            if document.charge > 0 and not found["withdrawn"]:
                assert found["pay_by"] == day_to_pay(document.issued)
        for customer in self.books.customers:
            hers = [found for found in register["documents"] if found["customer"] == NAMES[customer]]
            self.check_sum(sum(found["written_off"] for found in hers), self.books.written_off(customer), customer)
        self.check_sum(
            register["gross"], sum(document.charge for document in self.books.in_force), *self.books.customers
        )

    @invariant()
    def balances_agree_today_and_on_a_past_day(self):
        books = self.books
        for day in (books.today, books.today - (1 + 11 * len(books.documents) % 45) * DAY):
            found = {line["customer"]: (line["balance"], line["overdue"]) for line in gasdesk.balances(day)}
            for customer in books.customers:
                balance, overdue = found.get(NAMES[customer], (0, 0))
                self.check_sum(balance, books.balance(customer, day), customer)
                self.check_sum(overdue, books.overdue(customer, day), customer)


def history_with_doubts(point):
    value = Decimal("11.391")
    return [
        lambda: point.start(date(2026, 1, 1), Terms("north", Decimal("11.312"), None), None, months=2),
        lambda: point.read_and_run_next_month(offset=0, m3=30, is_estimate=True, accept=False, value=value),
        lambda: point.mend_reading(which=0, by=-4),
        lambda: point.correct_one(which=0),
        lambda: point.read_and_run_next_month(offset=0, m3=12_000, is_estimate=False, accept=False, value=None),
        lambda: point.set_calorific_value(which=0, value=value),
        lambda: point.save_by_hand(which=0, fees=(), anywhere=False),
        lambda: point.hand_over(which=1),
        lambda: point.correct_all(),
        lambda: point.change_terms(which=0, change=Terms("south", None, Decimal("15.125"))._asdict(), mend=False),
        lambda: point.add_parallel_meter(which=0, m3=2),
        lambda: point.save_by_hand(which=0, fees=(Decimal("7.77"),), anywhere=False),
    ]


def history_with_late_changes(point):
    price, amount = Decimal("24.999"), Decimal("20.33")
    return [
        lambda: point.start(date(2026, 1, 1), Terms("north", None, None), Decimal("120.50"), months=3),
        lambda: point.pass_time(days=15),
        lambda: point.pay(which=0, amount=amount, later=0),
        lambda: point.pay(which=0, amount=amount, later=20),
        lambda: point.pay_named_bill(which=0, amount=None),
        lambda: point.correct_fees(which=0, fees=(Decimal("48.35"),)),
        lambda: point.withdraw(back=2),
        lambda: point.withdraw(back=0),
        lambda: point.mend_tariff(which=0, price=price),
        lambda: point.set_calorific_value(which=0, value=Decimal("11.204")),
        lambda: point.change_terms(which=0, change={"price": price}, mend=True),
        lambda: point.correct_all(),
        lambda: point.change_terms(which=0, change={"factor": Decimal("11.312")}, mend=True),
        lambda: point.change_terms(which=0, change={"seller": "south"}, mend=True),
        lambda: point.read_late(which=0, m3=2, on_a_change=False),
        lambda: point.mend_reading(which=0, by=5),
        lambda: point.add_parallel_meter(which=1, m3=2),
        lambda: point.correct_all(),
        lambda: point.end_contract(which=0),
        lambda: point.undo_ending(),
        lambda: point.end_contract(which=2),
        lambda: point.undo_ending(),
        lambda: point.swap_meter(which=0, m3=1),
        lambda: point.pay(which=0, amount=Decimal(5000), later=0),
        lambda: point.refund(which=0, amount=amount),
        lambda: point.hand_over(which=0),
    ]


def go_through(history):
    """Fixed histories take every kind of step, which a short random run may not."""
    point = OnePoint()
    try:
        for step in history(point):
            step()
            point.bills_stand_as_the_model_says()
            point.bills_have_the_lines_that_the_model_worked_out()
            point.the_register_has_every_document()
            point.balances_agree_today_and_on_a_past_day()
    finally:
        point.teardown()


def test_the_product_agrees_with_the_model_after_every_step():
    go_through(history_with_doubts)
    go_through(history_with_late_changes)
    OnePoint.TestCase.settings = settings(max_examples=settings().max_examples // 4, stateful_step_count=30)
    OnePoint.TestCase().runTest()
    print(dict(TOOK_EFFECT))
    assert [kind for kind in KINDS_OF_STEP if not TOOK_EFFECT[kind]] == []
