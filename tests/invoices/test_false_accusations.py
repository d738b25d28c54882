"""Right invoices with something that looks like a mistake. Each varies the real one."""

import re

import pytest

from tests.invoices.real import HEADING, LINES, NETS, SETTLEMENT, forecast
from tests.invoices.test_sellers_shapes import assert_is_the_real_one, instalments, read

TOTAL = SETTLEMENT.splitlines(keepends=True)[-1]
UNDATED = re.sub(r" \d\d\.\d\d\.\d{4}", "", LINES)
NO_PERIOD = SETTLEMENT.replace("Okres rozliczeniowy: od 31.12.2024 do 25.02.2025\n", "")


@pytest.mark.parametrize(
    "text",
    [
        "Data sprzedaży: 01.02.2025 - 28.02.2025\n" + NO_PERIOD,
        NO_PERIOD + "Bonifikaty w okresie od 01.01.2025 do 31.01.2025 nie wystąpiły.\n",
        "Umowa zawarta na okres od 01.02.2025 do 31.01.2026\n" + SETTLEMENT,
        SETTLEMENT.replace("Grupa taryfowa", "Poprzednia grupa taryfowa: W-2.1\nGrupa taryfowa"),
    ],
)
def test_other_days_and_other_groups_are_not_the_invoices(text):
    assert_is_the_real_one(read(text))


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Lp.\tNazwa\tIlość\tj.m.\tCena netto\tWartość netto", "{number}\t{charge}\t{net}"),
        ("Nazwa\tIlość\tj.m.\tCena netto\tRabat %\tWartość netto\tVAT", "{charge}\t0%\t{net}\t23%"),
        ("Nazwa\tIlość\tj.m.\tCena netto\tAkcyza\tWartość netto", "{charge}\t0,00\t{net}"),
        ("Nazwa\tIlość\tj.m.\tCena netto\tWartość netto", "{charge}\t{net}\tzw. z akcyzy"),
    ],
)
def test_a_stray_number_is_no_rate_of_vat(header, row):
    charges = [line.split(" 23 ") for line in UNDATED.splitlines()]
    rows = [row.format(number=at + 1, charge=charge, net=net) for at, (charge, net) in enumerate(charges)]
    assert_is_the_real_one(read(HEADING + "\n".join([header, *rows, TOTAL])))


@pytest.mark.parametrize(
    ("line", "net", "total"),
    [
        ("Abonament Pomocna Ekipa 2 mc 10,00 23 20,00", "20.00", "2 848,69 655,20 3 503,89"),
        ("Opłata stała za pomoc fachowca 2 mc 10,00 23 20,00", "20.00", "2 848,69 655,20 3 503,89"),
        ("Bonifikata 1 szt -40,00 - -40,00", "-40.00", "2 788,69 650,60 3 439,29"),
        ("Upust - paliwo gazowe 9217 kWh 0,01000 23 -92,17", "-92.17", "2 736,52 629,40 3 365,92"),
    ],
)
def test_a_further_line_is_kept_as_it_is_printed(line, net, total):
    gross = total[-8:].replace(" ", "").replace(",", ".")
    assert_is_the_real_one(read(f"{HEADING}{LINES}{line}\nRazem {total}\n"), [*NETS, net], gross)


def test_a_fee_in_one_piece_or_with_a_discount_in_per_cent():
    assert_is_the_real_one(read(SETTLEMENT.replace("2 mc 6,40000", "1 szt. 12,80")))
    # Half of the subscription comes off: 2822.29 + 649.13.
    halved = LINES.replace("6,40000 23 12,80", "6,40 50% 23 6,40")
    assert_is_the_real_one(read(f"{HEADING}{halved}Razem 2 822,29 649,13 3 471,42"), ["6.40", *NETS[1:]], "3471.42")


def test_a_total_after_advances_is_not_the_periods():
    # 6500 × 0.23965 = 1557.73, which is 1916.01 with VAT.
    advance = "Prognoza - paliwo gazowe -6500 kWh 0,23965 23 -1 557,73\n"
    result = read(f"{HEADING}{LINES}{advance}Razem 1 270,96 292,32 1 563,28\nDo zapłaty 1 563,28\n")
    assert_is_the_real_one(result)
    assert (str(result["deducted"]), str(result["due"])) == ("1916.01", "1563.28")

    left = "Razem 828,69 190,60 1 019,29\nDo zapłaty 1 019,29\nNumery wcześniejszych faktur zaliczkowych: ZAL/1/25\n"
    result = read(HEADING + LINES + left)
    assert (result["findings"], [doubt["field"] for doubt in result["doubts"]]) == ([], ["gross"])
    assert (str(result["gross"]), str(result["deducted"])) == ("3479.29", "2460.00")


@pytest.mark.parametrize(
    "ending", ["Nadpłata: 200,00 zł\nDo zapłaty: 3 679,29 zł", "Prognozy -2 460,00 zł\nDo zapłaty: 5 939,29 zł"]
)
def test_a_credit_that_is_added_is_a_doubt(ending):
    assert [doubt["field"] for doubt in read(SETTLEMENT + ending)["doubts"]] == ["gross"]


@pytest.mark.parametrize(
    "schedule",
    [
        "Termin Kwota netto Kwota brutto\n15.04.2025 500,00 615,00\n15.05.2025 400,00 492,00",
        "Termin Od Do Kwota\n15.04.2025 01.03.2025 31.03.2025 615,00\n15.05.2025 01.04.2025 30.04.2025 492,00",
        "Termin Zużycie Kwota\n15.04.2025 150,00 615,00\n15.05.2025 120 492,00",
        "Termin Sprzedaż Dystrybucja Razem\n15.04.2025 400,00 215,00 615,00\n15.05.2025 320,00 172,00 492,00",
        "Termin Kwota Termin Kwota\n15.04.2025 615,00 15.05.2025 492,00",
        "Termin Nr blankietu Kwota\n15.04.2025 P/7/2/25 615,00\n15.05.2025 P/7/3/25 492,00",
    ],
)
def test_a_schedule_is_read_by_its_header(schedule):
    result = read(f"{SETTLEMENT}Do zapłaty 3 479,29 zł\nHarmonogram wpłat\n{schedule}\n")
    assert instalments(result) == [("615.00", "2025-04-15"), ("492.00", "2025-05-15")]


@pytest.mark.parametrize(
    "title", ["Faktura VAT nr P/7/2/25\nRodzaj faktury: prognoza", "Prognoza nr P/7/2/25\nOstatni odczyt: 11018"]
)
def test_a_forecast_by_other_titles(title):
    assert read(forecast().replace("Faktura prognozowana nr P/7/2/25 z dnia 28.02.2025", title))["kind"] == "forecast"


def test_a_forecast_reading_or_one_dated_line_changes_nothing():
    assert_is_the_real_one(read(SETTLEMENT.replace("Grupa taryfowa", "Rodzaj odczytu: prognozowany\nGrupa taryfowa")))
    one_dated = UNDATED.replace("zmienna 160", "zmienna 31.12.2024 31.12.2024 160")
    assert_is_the_real_one(read(HEADING + one_dated + TOTAL))


@pytest.mark.parametrize(
    ("line", "total", "finding"),
    [
        ("Opłata dystrybucyjna stała OSD 2 mc 50,83 23 101,66", "2 930,35 673,98 3 604,33", ("months", "125.04")),
        ("Ubezpieczenie 1 szt 200,00 zw 200,00", "3 028,69 696,60 3 725,29", ("arithmetic", "46.00")),
    ],
    ids=["a fee twice, under two names", "VAT on an exempt line"],
)
def test_what_only_looks_like_an_add_on_is_still_found(line, total, finding):
    findings = read(f"{HEADING}{LINES}{line}\nRazem {total}\n")["findings"]
    assert [(each["code"], str(each["amount"])) for each in findings] == [finding]
