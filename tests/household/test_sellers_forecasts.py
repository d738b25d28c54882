"""A forecast adds no reading, is the home's instalment, and its money never counts again with the settlement's."""

from decimal import Decimal

import pytest

import gasdesk
from tests.invoices.real import SETTLEMENT, SUMMARY_AND_SCHEDULE, forecast

NAME = "ul. Wymyślona 12/3"
SPRING = [forecast(), forecast(3, "01.05.2025", "30.06.2025", "16.06.2025")]
# 26 February to 30 June, 400 m³: 25.60 + 1097.60 + 203.32 + 251.99 net. It deducts both forecasts.
NEXT_SETTLEMENT = """PGNiG Obrót Detaliczny sp. z o.o.
Faktura VAT nr P/7/4/25 z dnia 03.07.2025
Okres rozliczeniowy: od 26.02.2025 do 30.06.2025
Opłata abonamentowa W-3.6 4 mc 6,40000 23 25,60
Paliwo gazowe W-3.6 11018 R 11418 R 400 m³ 11,450 4580 kWh 0,23965 23 1 097,60
Dystrybucyjna stała W-3.6_PO 4 mc 50,83000 23 203,32
Dystrybucyjna zmienna W-3.6_PO 400 m³ 11,450 4580 kWh 0,05502 23 251,99
Sprzedaż ogółem 1 578,51 363,06 1 941,57
Rozliczone prognozy 1 941,58
Do zapłaty -0,01 zł"""


@pytest.fixture(autouse=True)
def march_2025(home, monkeypatch):
    monkeypatch.setenv("GASDESK_TODAY", "2025-03-05")


def keep(*texts):
    return [gasdesk.read_invoice(text=text, keep=True) for text in texts][-1]


def test_forecasts_join_their_home_as_its_instalments():
    result = keep(SETTLEMENT, *SPRING, SPRING[0])
    home = gasdesk.DeliveryPoint(NAME)
    overview = home.overview()
    assert (result["point"], len(home.account()["readings"]), len(overview["invoices"])) == (NAME, 2, 1)
    assert [(str(each["amount"]), str(each["pay_by"])) for each in overview["instalments"]] == [
        ("970.79", "2025-04-15"),
        ("970.79", "2025-06-16"),
    ]
    assert (overview["instalment_paid"], overview["balance"]) == (Decimal("485.40"), Decimal("3479.29"))


def test_a_forecasts_use_is_set_against_the_homes_own():
    keep(SETTLEMENT)
    result = gasdesk.read_invoice(text=forecast())
    assert 450 < result["own_m3"] < 650 and "Expect to pay the rest" in result["remarks"][0]  # After 805 m³ in winter.


@pytest.mark.parametrize("recorded", [[], ["instalment"], ["payment", "payment"], ["instalment", "instalment"]])
@pytest.mark.parametrize("kept", [SPRING, []])
def test_deducted_forecasts_count_as_paid_once(kept, recorded, monkeypatch):
    monkeypatch.setenv("GASDESK_TODAY", "2025-07-10")
    keep(SETTLEMENT, *kept)
    home = gasdesk.DeliveryPoint(NAME)
    for kind, day in zip(recorded, ("2025-04-15", "2025-06-16"), strict=False):
        home.add_payment({"date": day, "amount": "970.79", "kind": kind})
    keep(NEXT_SETTLEMENT)
    assert (home.overview()["balance"], home.overview()["instalments"]) == (Decimal("3479.28"), [])


def test_a_settlements_schedule_gives_the_instalments():
    home = gasdesk.DeliveryPoint(keep(SUMMARY_AND_SCHEDULE)["point"])
    assert (home.overview()["balance"], home.overview()["instalment_paid"]) == (Decimal("1019.29"), Decimal("922.50"))
    home.add_payment({"date": "2025-03-05", "amount": "1019.29"})
    assert home.overview()["balance"] == 0


def test_a_home_may_begin_with_a_forecast():
    overview = gasdesk.DeliveryPoint(keep(forecast())["point"]).overview()
    assert (overview["invoices"], overview["balance"]) == ([], 0) and 700 < overview["year"]["m3"] < 1300
    assert keep(SETTLEMENT)["point"] == NAME


@pytest.mark.parametrize(
    "payments",
    [
        [("03-10", "3479.29"), ("04-14", "970.79"), ("07-02", "970.79")],
        [("03-10", "2000.00"), ("03-12", "1479.29")],
        [("03-10", "2000.00"), ("04-20", "1479.29")],
        [("03-10", "3479.29"), ("04-14", "970.79")],
        [("03-10", "3479.29"), ("04-14", "970.79"), ("07-05", "970.79")],
        [("03-05", "485.40"), ("04-10", "3479.29")],
    ],
    ids=["late", "the invoice in parts", "its rest late", "one is recorded", "after the settlement", "half of one"],
)
def test_deducted_forecasts_count_once_however_they_were_paid(payments, monkeypatch):
    monkeypatch.setenv("GASDESK_TODAY", "2025-07-10")
    home = gasdesk.DeliveryPoint(keep(SETTLEMENT, *SPRING, NEXT_SETTLEMENT)["point"])
    for day, amount in payments:
        home.add_payment({"date": f"2025-{day}", "amount": amount})
    assert home.overview()["balance"] == Decimal("-0.01")


def test_a_forecast_that_is_paid_in_parts_counts_once():
    keep(SETTLEMENT, forecast() + "Harmonogram wpłat\n15.03.2025 485,40\n15.04.2025 485,39\n")
    planned = gasdesk.DeliveryPoint(NAME).overview()["instalments"]
    assert [str(each["amount"]) for each in planned] == ["485.40", "485.39"]


def test_no_advice_on_a_forecast_while_the_seasons_are_unknown(monkeypatch):
    monkeypatch.setenv("GASDESK_TODAY", "2025-03-20")
    year = SETTLEMENT.replace("W-3.6", "W-2.1").replace("31.12.2024 do", "26.02.2024 do")
    remarks = " ".join(keep(year, forecast().replace("W-3.6", "W-2.1"))["remarks"])
    assert "Spread evenly over the year" in remarks and "ask the seller" not in remarks
    gasdesk.DeliveryPoint(NAME).add_reading({"date": "2025-03-20", "m3": 11200})
    assert "a year ago" not in gasdesk.DeliveryPoint(NAME).overview()["change"]
