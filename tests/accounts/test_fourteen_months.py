"""A firm with every kind of customer, run through fourteen months and a new tariff, against sums made here.

Only the instalments' days and amounts are taken from the product, as a customer would take them from her bill.
"""

import random
from collections import Counter
from dataclasses import dataclass, field
from datetime import date, timedelta
from decimal import ROUND_HALF_UP, Decimal

import gasdesk
from gasdesk.base.days import Month
from tests.accounts.scenes import DOLINA, import_dolina, import_transfers

FIRST, NEW_YEAR = Month(2026, 3), date(2027, 1, 1)
OLD_PRICE, NEW_PRICE, SUBSCRIPTION = Decimal("0.20"), Decimal("0.23"), 10


def rounded(value, step="0.01"):
    return Decimal(value).quantize(Decimal(step), ROUND_HALF_UP)


def gross_for(start, end, m3):
    """At 10 kWh a m³. The gas is divided at the new tariff by days, and both readings are of a 1st."""
    old_days = max((min(end, NEW_YEAR) - start).days, 0)
    old_m3 = rounded(Decimal(m3 * old_days) / (end - start).days, "1")
    months = (end.year - start.year) * 12 + end.month - start.month
    net = old_m3 * 10 * OLD_PRICE + (m3 - old_m3) * 10 * NEW_PRICE + months * SUBSCRIPTION
    return net + rounded(net * Decimal("0.23"))


@dataclass
class Customer:
    name: str
    months_apart: int
    billed_to: date
    monthly_m3: int
    balance: Decimal
    dial: int = 0
    instalments: list = field(default_factory=list)

    def is_due(self, month):
        return Month.of(self.billed_to).plus(self.months_apart - 1) == month


def set_up(dice):
    customers = []
    for number, apart in enumerate([1] * 8 + [2] * 6 + [12] * 4):
        billed_to = FIRST.plus(-dice.randrange(min(apart, 3))).start
        customer = Customer(f"K-{number:03}", apart, billed_to, dice.randint(20, 200), Decimal(dice.randint(-50, 200)))
        last_billed = Month.of(billed_to).plus(-1)
        point = gasdesk.DeliveryPoint(customer.name).create(
            DOLINA | {"annual_m3": customer.monthly_m3 * 12},
            customer=f"Odbiorca {'ABCDEFGHIJKLMNOPQRS'[number] * 3}",
            billed_to=billed_to,
            opening_balance=customer.balance,
            billing_months=[last_billed.plus(step).number for step in range(0, 12, apart)],
            instalments=5 * (apart == 12),
        )
        point.add_reading({"date": billed_to, "m3": 0})
        customers.append(customer)
    for name in ("prepaid 1", "prepaid 2"):
        gasdesk.DeliveryPoint(name).create(DOLINA | {"prepaid": True})
    return customers


def read_meters(customers, month, dice):
    """Give each due customer's m³. The sheet must ask for just those."""
    due = [customer for customer in customers if customer.is_due(month)]
    sheet = gasdesk.reading_sheet(month.iso())["rows"]
    assert {(row["point"], row["last_m3"]) for row in sheet} == {(customer.name, customer.dial) for customer in due}
    used = {
        customer.name: customer.monthly_m3 * customer.months_apart * dice.randint(85, 115) // 100 for customer in due
    }
    for customer in due:
        customer.dial += used[customer.name]
        gasdesk.DeliveryPoint(customer.name).add_reading({"date": month.end, "m3": customer.dial})
    return used


def bill(customers, month, used):
    """Give the gross that is billed."""
    rows = gasdesk.run(month.iso(), save=True)["rows"]
    assert Counter(row["status"] for row in rows) == {"saved": len(used), "not_due": len(customers) + 2 - len(used)}
    billed = 0
    for customer in (customer for customer in customers if customer.name in used):
        gross = gross_for(customer.billed_to, month.end, used[customer.name])
        customer.balance, customer.billed_to, billed = customer.balance + gross, month.end, billed + gross
        customer.instalments = gasdesk.DeliveryPoint(customer.name).statement()["instalments"]
        assert len(customer.instalments) == 5 * (customer.months_apart == 12)
    return billed


def owed_by(customer, day):
    """Every bill is due within its month of issue."""
    return customer.balance + sum(
        instalment["amount"] for instalment in customer.instalments if instalment["pay_by"] < day
    )


def pay(customers, month, dice):
    """Most pay all that falls due in the month, and some a half or nothing. Give each transfer with its customer."""
    transfers = []
    for customer in customers:
        amount = rounded(owed_by(customer, month.end) * dice.choice([1, 1, 1, 1, Decimal("0.5"), 0]))
        if amount > 0:
            transfers.append(
                (customer, (str(month.start + timedelta(dice.randint(3, 25))), str(amount), f"gaz {customer.name}", ""))
            )
    return transfers


def test_each_closing_agrees_with_sums_made_here(run, tmp_path, monkeypatch):
    dice = random.Random(21)
    monkeypatch.setenv("GASDESK_TODAY", str(FIRST.start))
    for price, year in ((20, 2026), (23, 2027)):
        assert import_dolina(run, tmp_path, price, year=year).status == 0
    customers = set_up(dice)
    closings, overlooked, had_instalments_overdue = {}, [], False
    for month in map(FIRST.plus, range(14)):
        books = month.plus(1)
        opening = sum(customer.balance for customer in customers)
        monkeypatch.setenv("GASDESK_TODAY", str(books.start + timedelta(1)))
        used = read_meters(customers, month, dice)
        billed = bill(customers, month, used)

        # Last month's overlooked transfer comes in now, after its month was closed. This month overlooks another.
        monkeypatch.setenv("GASDESK_TODAY", str(books.end))
        for customer, (_, amount, *_) in overlooked:
            customer.balance -= Decimal(amount)
        *transfers, left_out = pay(customers, books, dice)
        for customer, (_, amount, *_) in transfers:
            customer.balance -= Decimal(amount)
        rows = [row for _, row in (*overlooked, *transfers)]
        for _ in range(2):
            assert import_transfers(tmp_path, *rows)["unmatched"] == 0
        overlooked = [left_out]

        closings[books] = closing = gasdesk.close_month(books.iso())
        paid = sum(Decimal(amount) for _, amount, *_ in rows)
        assert [closing[key] for key in ("opening", "billed", "paid", "closing")] == [
            opening,
            billed,
            paid,
            opening + billed - paid,
        ]
        assert [group["kwh"] for group in closing["by_group"]] == [10 * sum(used.values())]
        overdue = {customer.name: owed_by(customer, books.end) for customer in customers}
        letters = {letter["point"]: letter["amount"] for letter in gasdesk.reminders()["letters"]}
        assert letters == {name: amount for name, amount in overdue.items() if amount > 0}
        had_instalments_overdue |= any(overdue[each.name] > max(each.balance, 0) for each in customers)

    assert had_instalments_overdue and gasdesk.verify_points() == {"faults": []}
    assert all(gasdesk.close_month(month.iso()) == closing for month, closing in closings.items())
