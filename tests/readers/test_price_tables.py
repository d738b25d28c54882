import json
import re
from datetime import date

import pytest
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.platypus import SimpleDocTemplate, Table
from xlsxwriter import Workbook

import gasdesk
from gasdesk.cli.main import main
from gasdesk.report.fonts import font_file
from tests.price_tables import BANDS_OF_CAPACITY, CEILINGS, FEES_IN_ONE_CELL, MERGED, MERGED_RATES, UNCLEAR, network
from tests.support import INVOICE, as_csv, nets, readings, refused

SHAPES = {
    "tabs": lambda text: text,
    "spaces": lambda text: text.replace("\t", " "),
    "a cell a line": lambda text: text.replace("\t", "\n"),
    "a web page": lambda text: re.sub("\t+", "\t", text).replace("\n\t", "\n"),
    "csv": lambda text: as_csv([line.split("\t") for line in text.splitlines()]),
    "commas and spaces": lambda text: re.sub(r"(?<=\d),", ".", text).replace("\t", ", "),
    "semicolons": lambda text: text.replace("\t", ";"),
}
shapes = pytest.mark.parametrize("shape", SHAPES.values(), ids=SHAPES)
CELLS = [line.split("\t") for line in MERGED.splitlines()]


def by_group(result, area=None):
    found = {}
    for rate in result["rates"]:
        if rate["area"] == area:
            found.setdefault(rate["group"], []).append(str(rate["value"]))
    return found


def named(result):
    return {rate["component"]: str(rate["value"]) for rate in result["rates"]}


def doubts(result):
    return " ".join(result["doubts"])


@shapes
def test_merged_prices_are_shared_and_a_stamped_figure_is_missing(shape):
    result = gasdesk.read_tariff(text=shape(MERGED))
    assert by_group(result) == MERGED_RATES
    assert [rate["component"] for rate in result["rates"][:3]] == ["price", "heating_price", "subscription"]
    assert "The subscription of W-4 is missing" in doubts(result) and "usual groups" in doubts(result)
    assert (result["from"], result["to"], result["groups"][2]["up_to"]) == (None, None, 1200)


@pytest.mark.parametrize("align", ["TOP", "MIDDLE"])
def test_a_pdf_with_merged_cells(tmp_path, align):
    pdfmetrics.registerFont(TTFont("Test", font_file("SourceSansPro-Regular")))
    spans = [("SPAN", (at, top), (at, end)) for at in (1, 2) for top, end in ((3, 5), (6, 7))]
    style = [("FONT", (0, 0), (-1, -1), "Test"), ("VALIGN", (0, 0), (-1, -1), align), *spans]
    SimpleDocTemplate(str(tmp_path / "a.pdf")).build([Table([[*row, "", ""][:4] for row in CELLS], style=style)])
    assert by_group(gasdesk.read_tariff(tmp_path / "a.pdf")) == MERGED_RATES


def test_a_price_in_the_middle_of_its_groups():
    text = (
        "Cena [gr/kWh], abonament\nW-1.1 4,00\nW-1.2 8,890 9,252 4,80\nW-2.1 5,75\nW-3.6 8,10\n8,790 9,152\nW-3.9 9,10"
    )
    assert by_group(gasdesk.read_tariff(text=text)) == {key: MERGED_RATES[key] for key in [*MERGED_RATES][:5]}


def test_a_spreadsheet_with_numbers(tmp_path):
    with Workbook(tmp_path / "a.xlsx") as book:
        sheet = book.add_worksheet()
        for at, row in enumerate(CELLS):
            sheet.write_row(at + 2, 1, [float(x.replace(",", ".")) if x[:1].isdigit() else x for x in row])
    assert by_group(gasdesk.read_tariff(tmp_path / "a.xlsx")) == MERGED_RATES


def test_ceilings_are_kept_apart_and_billed(tmp_path, workspace):
    days = {"first": "2022-10-01", "last": "2023-09-30"}
    result = gasdesk.read_tariff(text=CEILINGS, out=tmp_path / "a.toml", seller="Dolina", **days)
    assert by_group(result) == {"WA": ["35.142", "35.532", "9.20"]}
    assert [(str(rate["value"]), rate["operator_group"]) for rate in result["ceilings"]] == [
        *(("20.017", None), ("20.379", None), ("3.30", "W-1.1"), ("6.20", "W-2.2"))
    ]
    assert "Ceilings stand beside" in doubts(result) and "disagree" not in doubts(result)
    workspace.own.import_file(tmp_path / "a.toml")
    winter = readings(("2022-12-01", 0), ("2023-02-01", 200))
    bill = gasdesk.bill({"seller": "Dolina", "operator_group": "W-1.1", "factor": 10, "readings": winter})
    assert (nets(bill, "fuel"), nets(bill, "subscription")) == (["200.17", "351.42"], ["3.30", "9.20"])


@shapes
@pytest.mark.parametrize(
    ("header", "figures", "said"),
    [
        ("bez akcyzy\tdo napędu silników\tdo celów opałowych [gr/kWh]", "19,000\t22,100\t19,390\t15,00", "engines"),
        ("bez akcyzy [zł/MWh]\tdo celów opałowych", "190,00\t193,90\t15,00", ""),
        ("do celów opałowych [zł/kWh]\tbez akcyzy", "0,19390\t0,19000\t15,00", ""),
        ("netto\tbrutto\tnetto\tbrutto [gr/kWh]", "19,000\t23,370\t19,390\t23,850\t15,00\t18,45", ""),
        ("ceny brutto [gr/kWh]\tdo celów opałowych", "23,370\t23,850\t18,45", "made net, at 23% VAT"),
    ],
)
def test_other_columns_and_units(shape, header, figures, said):
    text = f"Grupa\t{header}\tAbonament [zł/m-c]\nW-3.6\t{figures}\n"
    result = gasdesk.read_tariff(text=shape(text))
    assert named(result) == {"price": "19.000", "heating_price": "19.390", "subscription": "15.00"}
    assert said in doubts(result)


@shapes
@pytest.mark.parametrize("suffixes", [True, False])
def test_an_operators_table(shape, suffixes):
    result = gasdesk.read_tariff(text=shape(network(suffixes=suffixes)))
    assert len(result["rates"]) == 6 * 19 and result["company_name"] == "PSG"
    assert by_group(result, "WA")["W-3.6"] == ["63.00", "4.003"] and by_group(result, "ZA")["W-0"] == ["8.120"]
    large = [rate for rate in result["rates"] if rate["group"] == "W-6A.1"]
    assert named({"rates": large}) == {"capacity_rate": "0.790", "variable": "2.650"}


def test_an_operators_table_without_its_dashes():
    result = gasdesk.read_tariff(text=network().replace("\t–", "").replace("\t", " "))
    assert result["rates"] == [
        rate | {"quote": rate["quote"].replace(" –", "")} for rate in gasdesk.read_tariff(text=network())["rates"]
    ]
    assert by_group(result, "GD")["W-5.1"] == ["0.812", "2.700"]


def test_an_operators_rates_are_billed_and_the_groups_stay(tmp_path, workspace):
    gasdesk.read_tariff(text=network(), out=tmp_path / "a.toml", first="2026-01-01", last="2026-12-31")
    workspace.own.import_file(tmp_path / "a.toml")
    assert workspace.catalog.operators["psg"].grouping is None
    march = {"seller": "nida-media", "factor": 10, "readings": readings(("2026-03-01", 0), ("2026-04-01", 100))}
    for use, fixed, variable in ((2000, "63.00", "40.03"), (100, "5.50", "71.00")):
        bill = gasdesk.bill(march | {"annual_m3": use, "distribution": {"operator": "psg", "area": "WA"}})
        assert (nets(bill, "distribution_fixed"), nets(bill, "distribution_variable")) == ([fixed], [variable])
    assert str(gasdesk.bill(INVOICE)["gross"]) == "3479.29"
    assert workspace.catalog.operators["psg"].timeline("fixed", "S-1.1", "WA").on(date(2026, 3, 1)).value * 10 == 51


@shapes
def test_a_whole_document_gives_its_seller_days_and_groups(shape):
    text = (
        "Decyzja dla przedsiębiorstwa energetycznego „Dolina” sp. z o.o. z siedzibą w Dolinie\n"
        "Zatwierdzam Taryfę nr 7 na okres od dnia 1 lutego 2027 r. do dnia 31 stycznia 2028 r.\n"
        "Grupa\tRoczna ilość [kWh/rok]\tLiczba odczytów\nW-1\ta ≤ 3 350\t1\nW-2\ta > 3 350\t2\n"
        "Bonifikata wynosi 163,63 zł.\n7. Ceny\nGrupa\tCena [gr/kWh]\tAbonament [zł/m-c]\n"
        "W-1\t21,500\t6,00\nW-2\t21,300\t9,50\n"
    )
    result = gasdesk.read_tariff(text=shape(text))
    assert (result["company_name"], result["name"]) == ("Dolina sp. z o.o.", "Tariff no. 7")
    assert (result["from"], result["to"], result["threshold_unit"]) == (date(2027, 2, 1), date(2028, 1, 31), "kWh")
    assert (result["groups"][0]["up_to"], result["groups"][1]["above"], result["doubts"]) == (3350, 3350, [])
    assert by_group(result) == {"W-1": ["21.500", "6.00"], "W-2": ["21.300", "9.50"]}


@pytest.mark.parametrize(
    "rows",
    [
        "W-1 19,000 gr/kWh 5,00 zł/m-c",
        "Cena [gr/kWh], abonament\nW-1 19,000 5,00\n23,370 6,15",
        "Cena netto (brutto) [gr/kWh], abonament\nW-1\t19,000 (23,370)\t5,00 (6,15)",
        "7.1 Ceny [gr/kWh]\nW-1 19,000\n7.2 Opłaty abonamentowe [zł/m-c]\nW-1 5,00",
    ],
)
def test_one_price_and_its_subscription(rows):
    assert named(gasdesk.read_tariff(text=rows)) == {"price": "19.000", "subscription": "5.00"}


@pytest.mark.parametrize(
    ("row", "said"),
    [
        ("W-2.1 – W-7.2 18,000 18,390 5,00", "for W-2.1 only"),
        ("Od lipca\nW-1.1 18,000 18,390 4,00", "Two rows disagree"),
        ("W-2.1 PREZES 18,390 5,00", "The price of gas of W-2.1 is missing"),
        ("W-2.1 19,100", "do not fit the columns"),
    ],
)
def test_what_is_left_out_is_said(row, said):
    result = gasdesk.read_tariff(text=f"Cena [gr/kWh], abonament\nW-1.1 19,000 19,390 4,00\n{row}")
    assert said in doubts(result) and by_group(result)["W-1.1"] == ["19.000", "19.390", "4.00"]


def test_unclear_columns_are_asked_about():
    assert "--column price=1" in refused(gasdesk.read_tariff, text=UNCLEAR)["columns"]
    assert "from 1 to 2" in refused(gasdesk.read_tariff, text=UNCLEAR, columns={"price": 3})["columns"]
    assert by_group(gasdesk.read_tariff(text=UNCLEAR, columns={"price": 2})) == {
        "W-1.1": ["24.100"],
        "W-2.1": ["23.900"],
    }


@pytest.mark.parametrize("text", ["", "Dla grupy\nW-3.6 stosuje się cenę 20,017 gr/kWh.", "W-1.1\t1\t12"])
def test_a_text_without_a_table_says_so(text):
    assert "No price table was found" in refused(gasdesk.read_tariff, text=text)["file"]


def test_the_command_invents_no_days_and_stores_nothing(tmp_path, capsys, workspace):
    (tmp_path / "a.txt").write_text(MERGED, "cp1250")
    command = ["tariffs", "read", str(tmp_path / "a.txt"), "--json", "--out", str(tmp_path / "a.toml")]
    assert main(command) != 0
    assert [error["field"] for error in json.loads(capsys.readouterr().out)["errors"]] == ["seller", "from", "to"]
    assert main([*command, "--seller", "nida", "--from", "2027-01-01", "--to", "2027-12-31"]) == 0
    first = {
        "component": "price",
        "group": "W-1.1",
        "area": None,
        "value": "8.890",
        "quote": "W – 1.1 8,890 9,252 4,00",
    }
    assert json.loads(capsys.readouterr().out)["rates"][0] == first
    file = workspace.own.check_file(tmp_path / "a.toml")
    assert (file.company, file.local, workspace.catalog.own_files) == ("nida-media", True, {})


@pytest.mark.parametrize("gap", ["\t", " ", ";"])
def test_groups_across_the_top(gap):
    rows = [
        ["Grupa taryfowa", "W-1.1", "W-2.1"],
        ["Cena bez akcyzy [gr/kWh]", "21,500", "21,100"],
        ["Cena do celów opałowych [gr/kWh]", "21,890", "21,490"],
        ["Abonament [zł/m-c]", "4,00", "6,50"],
    ]
    result = gasdesk.read_tariff(text="\n".join(map(gap.join, rows)))
    assert by_group(result) == {"W-1.1": ["21.500", "21.890", "4.00"], "W-2.1": ["21.100", "21.490", "6.50"]}


def test_a_range_of_groups_is_spelt_out():
    result = gasdesk.read_tariff(
        text="Grupa Cena [gr/kWh] Abonament [zł/m-c]\nW-2.2 – W-3.6 21,500 4,00\nW-4 21,100 9,00"
    )
    assert list(by_group(result)) == ["W-2.2", "W-2.12T", "W-3.6", "W-4"]
    assert by_group(result)["W-2.12T"] == ["21.500", "4.00"] and "taken to mean W-2.2, W-2.12T, W-3.6" in doubts(result)


PRICE, FEE = "Cena [gr/kWh]", "Abonament [zł/m-c]"
NET = ["19.729", "6.40"]


@pytest.mark.parametrize(
    ("headers", "figures", "note", "read", "said"),
    [
        (["Cena brutto [gr/kWh]", "Abonament netto", "Abonament brutto"], "24,267 6,40 7,87", "", NET, "made net"),
        (
            ["Cena netto [gr/kWh]", "Cena brutto [gr/kWh]", "Abonament brutto"],
            "19,729 24,267 7,87",
            "",
            NET,
            "made net",
        ),
        (["Cena brutto [gr/kWh]", "Abonament netto"], "24,267 6,40", "", NET, "made net"),
        ([PRICE, FEE], "24,267 7,87", "Podane ceny są cenami brutto.", NET, "made net"),
        ([PRICE, FEE], "24,267 7,87", "Ceny uwzględniają podatek VAT 23%.", NET, "made net"),
        ([PRICE, FEE], "19,729 6,40", "Ceny brutto otrzymuje się po doliczeniu podatku VAT.", NET, ""),
        ([PRICE, FEE], "19,729 6,401)", "", NET, ""),
        ([PRICE, "Abonament [zł/rok]"], "19,729 76,80", "", ["19.729"], "not by the month"),
        (["Stawka stała [zł/m-c]", "Stawka zmienna [zł/m3]"], "52,05 0,4466", "", ["52.05"], "not by the month"),
        ([PRICE, "Opłata handlowa [zł/m-c]"], "20,000 24,60", "", ["20.000", "24.60"], ""),
    ],
)
def test_a_columns_own_words_give_its_vat_and_its_unit(headers, figures, note, read, said):
    lines = ["\t".join(["Grupa", *headers]), "\t".join(["W-3.6", *figures.split()]), note]
    result = gasdesk.read_tariff(text="\n".join(lines))
    assert by_group(result) == {"W-3.6": read} and said in doubts(result)


def test_an_old_and_a_new_price_are_not_taken_for_excise():
    text = "Grupa\tCena dotychczasowa [gr/kWh]\tCena nowa [gr/kWh]\nW-3.6\t19,729\t20,100"
    assert list(refused(gasdesk.read_tariff, text=text)) == ["columns"]


def test_a_row_may_have_a_remark_or_two_areas():
    result = gasdesk.read_tariff(text="Stawka stała, zmienna\nW-3.6_WA, W-3.6_WR (do 8000 m3) 52,05 3,900")
    assert by_group(result, "WA") == by_group(result, "WR") == {"W-3.6": ["52.05", "3.900"]}


def test_of_two_tables_for_a_day_the_later_is_billed(tmp_path, run):
    def bring(table, name, first):
        (tmp_path / "a.txt").write_text(table, encoding="utf-8")
        days = ["--from", first, "--to", "2027-12-31", "--out", tmp_path / "a.toml"]
        assert run("tariffs", "read", tmp_path / "a.txt", "--seller", name, *days).status == 0
        assert run("tariffs", "import", tmp_path / "a.toml").status == 0

    for price in ("20,000", "22,000", "19,000"):
        bring(f"Grupa\t{PRICE}\t{FEE}\nW-3.6\t{price}\t6,00", "PGNiG", "2027-01-01")
    for rate, first in (("4,000", "2027-01-01"), ("5,000", "2027-07-01"), ("4,400", "2027-01-01")):
        bring(f"Stawka stała, zmienna\nW-3.6_WA 50,00 {rate}", "PSG", first)
    period = readings(("2027-06-01", 0), ("2027-07-01", 100), ("2027-08-01", 200))
    result = gasdesk.bill(INVOICE | {"factor": 10, "readings": period, "distribution": {"area": "WA"}})
    assert (nets(result, "fuel"), nets(result, "distribution_variable")) == (["380.00"], ["44.00", "50.00"])


YEAR_2027 = {"first": "2027-01-01", "last": "2027-12-31"}
MARCH = {"factor": 10, "readings": readings(("2027-03-01", 0), ("2027-04-01", 100))}


def bring(text, tmp_path, workspace, **options):
    result = gasdesk.read_tariff(text=text, out=tmp_path / "a.toml", **YEAR_2027 | options)
    workspace.own.import_file(tmp_path / "a.toml")
    return result


@pytest.mark.parametrize("shape", ["tabs", "commas and spaces"])
def test_a_list_of_fees_that_begins_on_the_prices_line(shape, tmp_path, workspace):
    result = bring(SHAPES[shape](FEES_IN_ONE_CELL), tmp_path, workspace, seller="Dolina")
    assert [(rate["component"], str(rate["value"]), rate.get("operator_group")) for rate in result["rates"]] == [
        ("price", "20.017", None),
        *(("subscription", *fee) for fee in (("3.30", "W-1.1"), ("6.20", "W-2.2"), ("6.30", "W-3.6"), ("9.20", "W-4"))),
    ]
    bill = gasdesk.bill(MARCH | {"seller": "Dolina", "operator_group": "W-3.6"})
    assert (nets(bill, "fuel"), nets(bill, "subscription")) == (["200.17"], ["6.30"])


@pytest.mark.parametrize(
    ("customer", "group", "fee"),
    [
        ({"annual_m3": 1000}, "W-2", "5.00"),
        ({"capacity_kwh_h": 710}, "W-5", "60.00"),
        ({"capacity_kwh_h": 711}, "W-6", "90.00"),
        ({"capacity_kwh_h": 9000}, "W-7", "250.00"),
        ({"group": "W-7"}, "W-7", "250.00"),
    ],
)
def test_bands_of_capacity_are_no_yearly_thresholds(customer, group, fee, tmp_path, workspace):
    assert bring(BANDS_OF_CAPACITY, tmp_path, workspace, seller="Dolina")["doubts"] == []
    bill = gasdesk.bill(MARCH | {"seller": "Dolina"} | customer)
    assert (bill["group"], nets(bill, "subscription")) == (group, [fee])


@pytest.mark.parametrize("operator", ["Nida Media", "Sieć Doliny"])
def test_an_operators_table_takes_the_sellers_own_groups_over(operator, tmp_path, workspace):
    table = "Grupa\tStawka stała [zł/m-c]\tStawka za moc [gr/(kWh/h)/h]\tStawka zmienna [gr/kWh]\n"
    table += "WP\t–\t–\t7,000\nWS\t20,00\t–\t5,000\nWR\t–\t0,500\t3,000"
    bring(table, tmp_path, workspace, seller=operator, first="2026-01-01")
    days = readings(("2026-03-01", 0), ("2026-04-01", 100))
    bill = gasdesk.bill(MARCH | {"seller": "nida-media", "readings": days, "distribution": {"operator": operator}})
    assert (nets(bill, "distribution_fixed"), nets(bill, "distribution_variable")) == (["20.00"], ["50.00"])


@pytest.mark.parametrize("row", ["W-2.1\t6,200\t5,00", "W-2.1\t20,100\t20,017"])
def test_a_figure_that_cannot_be_its_columns_is_saved_only_once_confirmed(row, tmp_path, workspace):
    text = f"Grupa\t{PRICE}\t{FEE}\nW-1.1\t20,017\t4,00\n{row}"
    options = {"text": text, "out": tmp_path / "a.toml", "seller": "Dolina", **YEAR_2027}
    assert "can hardly" in gasdesk.read_tariff(text=text)["doubts"][0]
    assert list(refused(gasdesk.read_tariff, **options)) == ["confirm"] and not options["out"].exists()
    assert gasdesk.read_tariff(**options, confirm=True) and options["out"].exists()


TWO_GROUPS = "Grupa\tCena [gr/kWh]\tAbonament [zł/m-c]\nW-1.1\t{price}\t4,06\nW-3.6\t{price}\t7,75\n"


def test_a_table_that_skips_a_group_and_has_vat_added_is_billed(tmp_path, workspace):
    bring(TWO_GROUPS.format(price="24,621") + "Do cen doliczono podatek VAT 23%.", tmp_path, workspace, seller="Dolina")
    bill = gasdesk.bill(MARCH | {"seller": "Dolina", "annual_m3": 2000})
    assert (nets(bill, "fuel"), nets(bill, "subscription")) == (["200.17"], ["6.30"])  # 24.621 and 7.75, ÷ 1.23


def test_prices_that_are_all_too_low_are_not_saved_unconfirmed(tmp_path, workspace):
    with pytest.raises(gasdesk.Refused, match="can hardly be a price of gas"):
        bring(TWO_GROUPS.format(price="5,300"), tmp_path, workspace, seller="Dolina")
