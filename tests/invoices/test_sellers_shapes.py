"""The shapes that real invoices have. Each is right, so none may get a finding."""

from decimal import Decimal

import pytest

import gasdesk
from tests.invoices import real
from tests.invoices.real import LINES, NETS, SETTLEMENT, forecast
from tests.support import refused


def read(text):
    return gasdesk.read_invoice(text=text)


def assert_is_the_real_one(result, nets=NETS, gross="3479.29"):
    assert (str(result["from"]), str(result["to"]), result["m3"], result["kwh"]) == (
        "2024-12-31",
        "2025-02-25",
        805,
        9217,
    )
    assert [(meter["first_m3"], meter["last_m3"]) for meter in result["meters"]] == [(10213, 11018)]
    assert [str(line["net"]) for line in result["lines"]] == nets
    assert (result["kind"], str(result["gross"]), result["findings"], result["doubts"]) == ("settlement", gross, [], [])


def instalments(result):
    return [(str(each["amount"]), str(each["pay_by"])) for each in result["instalments"]]


@pytest.mark.parametrize("written", ["2 zł/mc 6,40000", "2,00 6,40", "zł/mc 2,00 6,40", "2 zł/m-c 6,40 zł/m-c"])
def test_months_are_never_taken_for_their_price(written):
    result = read(SETTLEMENT.replace("2 mc 6,40000", written))
    assert_is_the_real_one(result)
    assert (result["lines"][0]["quantity"], result["lines"][0]["rate"]) == (2, Decimal("6.40"))


@pytest.mark.parametrize(
    "furniture", ["Strona 1 z 2", "1 z 2\nFaktura VAT nr P/7/1/25", "Kapitał zakładowy 50 000,00 zł"]
)
def test_a_row_goes_on_across_the_end_of_a_page(furniture):
    wrapped = (
        LINES.replace("2025 2 mc", "2025\n2 mc").replace("25.02.2025 9", "25.02.2025\n9").replace("4 160", "4\n160")
    )
    assert_is_the_real_one(read(SETTLEMENT.replace(LINES, wrapped.replace("\n9057", f"\n{furniture}\n9057"))))


@pytest.mark.parametrize("name", real.KSEF)
def test_the_pdfs_of_ksef(name, tmp_path):
    (tmp_path / "a.pdf").write_bytes(real.ksef_pdf(name))
    result = gasdesk.read_invoice(tmp_path / "a.pdf")
    assert_is_the_real_one(result, *([[*NETS, "20.00"], "3500.89"] if name == "two rates" else []))
    assert result["prices_are"] == ("gross" if name == "gross" else "net")
    assert (result["number"], result["seller"]) == ("FV2025/02/150", "PGNiG Obrót Detaliczny sp. z o.o.")


def test_gross_prices_of_four_decimals_are_not_above_the_tariff():
    lines = "Paliwo gazowe 9217 kWh 0,2948 2 717,17\nOpłata abonamentowa 2 mc 7,87 15,74\n"
    result = read(f"{real.HEADING}{lines}Razem 2 221,88 511,03 2 732,91")
    assert (result["prices_are"], result["findings"], result["doubts"]) == ("gross", [], [])


def test_a_summary_and_a_schedule():
    result = read(real.SUMMARY_AND_SCHEDULE)
    assert_is_the_real_one(result)
    assert (result["number"], result["seller"]) == ("G/TM3/BN000002/0002/25", "TAURON Sprzedaż sp. z o.o.")
    assert (str(result["deducted"]), str(result["due"])) == ("2460.00", "1019.29")
    assert instalments(result) == [("1230.00", "2025-04-01"), ("615.00", "2025-05-04")]


@pytest.mark.parametrize(
    "credit", ["Do zapłaty 120,71- zł", "Do zapłaty - 120,71", "Do zapłaty 0,00\nNadpłata 120,71 zł"]
)
def test_a_credit(credit):
    result = read(f"{SETTLEMENT}Rozliczone prognozy 3 600,00\n{credit}")
    assert_is_the_real_one(result)
    assert (str(result["due"]), str(result["deducted"])) == ("-120.71", "3600.00")


def test_a_subtotal_is_never_proved():
    sale = "".join(LINES.splitlines(keepends=True)[:2])
    result = read(f"{real.HEADING}{sale}Razem za sprzedaż gazu 2 221,65 510,98 2 732,63\nDo zapłaty 3 479,29 zł")
    assert [doubt["field"] for doubt in result["doubts"]] == ["gross"] and result["findings"] == []


def test_a_forecast():
    result = read(forecast())
    assert (result["kind"], result["m3"], str(result["gross"]), result["meters"]) == ("forecast", 200, "970.79", [])
    assert (result["findings"], result["doubts"], instalments(result)) == ([], [], [("970.79", "2025-04-15")])


def test_a_forecasts_rates_are_checked_and_never_kept():
    dearer = forecast().replace("6,40000 23 12,80", "7,40000 23 14,80").replace("789,26 181,53", "791,26 181,99")
    result = gasdesk.read_invoice(text=dearer.replace("970,79", "973,25"), learn=True, contract=False)
    assert [(finding["code"], str(finding["amount"])) for finding in result["findings"]] == [("rate", "2.46")]
    assert gasdesk.read_invoice(text=forecast(2, "01.03.2027", "30.04.2027"), learn=True)["learned"] == 0


def test_forecasts_in_front_of_their_settlement():
    result = read(forecast() + forecast(3, "01.05.2025", "30.06.2025", "16.06.2025") + SETTLEMENT)
    assert_is_the_real_one(result)
    assert instalments(result) == [("970.79", "2025-04-15"), ("970.79", "2025-06-16")] and result["pay_by"] is None


@pytest.mark.parametrize(
    "lines",
    [
        "Paliwo gazowe\nkWh 5000 0,23965 1 198,25 23\nkWh 4217 0,23965 1 010,60 23\nAbonament\nzł/mc 2 6,4000 12,80 23",
        "Zużyty gaz 2 208,85 zł\n9 217 kWh × 0,23965 zł/kWh\nAbonament 12,80 zł\n2 mies. × 6,40 zł/mies.",
        "1 Gaz ziemny\n(805 m3; wsp. konwersji 11,450)\n9217 kWh 0,23965 2 208,85\n2 Abonament 2 mies 6,40 12,80",
        "Paliwo gazowe\n9 217 kWh\n0,23965\n2 208,85\n23\nAbonament\n2 mc\n6,4000\n12,80\n23",
    ],
    ids=["one name over two rows", "the amount above its formula", "remarks under a name", "a cell a line"],
)
def test_a_charge_on_several_lines(lines):
    result = read(f"{real.HEADING}{lines}\nRazem 2 221,65 510,98 2 732,63")
    assert (result["kwh"], result["findings"], result["doubts"]) == (9217, [], [])
    assert {line["kind"] for line in result["lines"]} == {"fuel", "subscription"}


@pytest.mark.parametrize(
    "schedule",
    [
        "Prognozy na kolejny okres\nTermin płatności\t15.04.2025\t15.05.2025\nKwota [zł]\t590,00\t590,00",
        "Nowa zaliczka wynosi 590,00 zł. Prosimy wpłacać ją w terminach: 15.04.2025, 15.05.2025.",
    ],
)
def test_a_schedule_in_columns_or_in_a_sentence(schedule):
    result = read(SETTLEMENT + schedule)
    assert instalments(result) == [("590.00", "2025-04-15"), ("590.00", "2025-05-15")] and result["pay_by"] is None


@pytest.mark.parametrize(
    "text", [SETTLEMENT.replace("VAT nr", "korygująca nr"), f"{SETTLEMENT}Adres punktu poboru: Inna 5"]
)
def test_a_refusal_shows_the_way_to_the_form(text):
    assert "five values" in refused(gasdesk.read_invoice, text=text)["file"]


READINGS = "Odczyt poprzedni: 10213\nOdczyt bieżący: 11018\n"


@pytest.mark.parametrize(
    "readings",
    [
        "Odczyty\nUrządzenie\tZużycie m3\tStan aktualny\tStan poprzedni\nG4\t805\t11 018\t10 213\n",
        "Stan początkowy, m³\t10 213\t10 630\nStan końcowy, m³\t10 630\t11 018\n",
        "1. Stan podlicznika na początek okresu 10213 m³\n2. Stan podlicznika na koniec okresu 11018 m³\n",
        "Data\tWskazanie\tPrzyrost\n2024-12-30\t10 213\t–\n2025-01-31\t10 630\t417\n2025-02-25\t11 018\t388\n",
    ],
    ids=["the use first", "a column for each month", "in numbered rows", "with their increase"],
)
def test_readings_in_a_table_of_their_own(readings):
    assert_is_the_real_one(read(SETTLEMENT.replace(READINGS, "") + readings))


def test_an_advance_invoice_is_deducted_and_is_no_charge():
    # 3479.29 − 1230.00 = 2249.29.
    deduction = "Faktura wstępna W/1/25 -1 000,00 23% -230,00 -1 230,00\nDo rozliczenia 1 828,69 420,60 2 249,29\n"
    result = read(f"{SETTLEMENT}{deduction}Do zapłaty: 2 249,29 zł\n")
    assert_is_the_real_one(result)
    assert (str(result["deducted"]), str(result["due"])) == ("1230.00", "2249.29")
