"""A small firm's days, tariffs and bank statements, for the tests of accounts."""

import csv

import gasdesk
from tests.accounts.helpers import day, rows
from tests.support import as_csv

TEN = {"seller": "nida-media", "factor": 10}
"""A month of 100 m³ is (190 + 15) × 1.23 = 252.15, and 10 m³ more is 23.37."""

MARCH = ("03-01", 0), ("04-01", 100)
"""At a factor of 11.312 it is 1131 kWh: 214.89 + 15.00 net, and 282.76 gross."""

DOLINA = {"seller": "dolina", "factor": 10}
"""At 20 gr/kWh, a month of 100 m³ is (200 + 10) × 1.23 = 258.30. At 18 it is 233.70, which is 24.60 less."""


def dolina_tariff(price, year=2026):
    return f"""format = 1
id = "dolina-{year}"
company = "dolina"
company_name = "Gaz z Doliny"
name = "Taryfa {year}"
from = {year}-01-01
to = {year}-12-31
groups = [{{ name = "G" }}]
rates = [
    {{ component = "price", value = {price}, unit = "gr/kWh", source = "table" }},
    {{ component = "subscription", value = 10, unit = "zł/month", source = "table" }},
]
"""


def import_dolina(run, folder, price, *options, year=2026):
    (folder / "dolina.toml").write_text(dolina_tariff(price, year), "utf-8")
    return run("tariffs", "import", folder / "dolina.toml", "--replace", *options)


def set_today(monkeypatch, when):
    monkeypatch.setenv("GASDESK_TODAY", day(when))


def bill_months(*months, **options):
    for month in months:
        assert set(rows(month, "status", save=True, **options)) == {("saved",)}


def import_transfers(folder, *transfers):
    """Each is its day, amount, title and sender."""
    table = [["date", "amount", "title", "Nadawca"], *([day(when), *rest] for when, *rest in transfers)]
    (folder / "bank.csv").write_text(as_csv(table), "utf-8")
    return gasdesk.import_payments(folder / "bank.csv")


def texts(record, *keys):
    return tuple(str(record[key]) for key in keys)


def columns(records, *keys):
    return [texts(record, *keys) for record in records]


def marked(result):
    return result["marked"], str(result["difference"])


def balance_of(made, customer):
    return str(made.statement(customer)["balance"])


def csv_rows(path):
    return list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))
