"""A firm of nine customers who were billed for September on 2 October 2026, and the ways in which money comes in."""

from decimal import Decimal

import gasdesk
from tests.accounts.helpers import point

NAMES = ("Anna Przykład", "Jan Wzór", "Ewa Próba", "Piekarnia Żółć sp. z o.o.", "Łucja Szkic", "Marek Model")
NAMES += ("Piotr Makieta", "Maria Pokaz", "Olga Okaz")
ACCOUNTS = {5: "26000000004389000000700005", 6: "96000000004389000000700006"}
BILLS = {1: "269.68", 2: "282.76", 3: "296.09", 4: "309.17", 5: "322.49", 6: "335.58", 7: "348.90"}
"""P-00n has bill n, for 90 + 5n m³ at a factor of 11.312: (kWh × 0.19 + 15) × 1.23."""


def bill_september(monkeypatch):
    monkeypatch.setenv("GASDESK_TODAY", "2026-10-02")
    for number, customer in enumerate(NAMES, 1):
        readings = ("09-01", 1000), ("10-01", 1090 + 5 * number)
        point(*readings, name=f"P-{number:03}", customer=customer, account=ACCOUNTS.get(number), billed_to="2026-09-01")
    gasdesk.run("2026-09", save=True)
    monkeypatch.setenv("GASDESK_TODAY", "2026-12-20")


def booked():
    """What each point has been paid, by its number."""
    sums = {}
    for line in gasdesk.balances():
        payments = gasdesk.DeliveryPoint(line["point"]).account()["payments"]
        if payments:
            sums[int(line["point"][-3:])] = str(sum((payment["amount"] for payment in payments), Decimal(0)))
    return sums


def waiting(run):
    return [str(transfer["amount"]) for transfer in run("payments", "waiting", "--json").json]


def import_rows(folder, *rows):
    """Each is a day of 2026, an amount, a title, and perhaps a sender, the account paid into, and the sender's."""
    lines = ["Data;Kwota;Tytuł;Nadawca;Rachunek indywidualny;Rachunek nadawcy"]
    lines += [";".join([f"2026-{day}", *rest, "", "", ""][:6]) for day, *rest in rows]
    (folder / "bank.csv").write_text("\n".join(lines), "utf-8")
    return gasdesk.import_payments(folder / "bank.csv")
