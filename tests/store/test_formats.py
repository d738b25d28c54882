"""What any release stored must open. Add an example for each new format; never change an old one."""

import json
import shutil
import sqlite3
from contextlib import closing
from datetime import date
from decimal import Decimal

import pytest

import gasdesk
from gasdesk.catalog.schema import FORMAT
from gasdesk.services.household.homes import Homes
from gasdesk.services.household.offers import noted_offers
from gasdesk.services.printing import stored_letterhead
from gasdesk.store.documents import DocumentStore
from gasdesk.store.invoices import InvoiceStore
from gasdesk.store.migrations import MIGRATIONS, VERSION
from gasdesk.store.points import PointStore
from gasdesk.store.transfers import TransferStore
from tests.support import DATA, pdf_pages, readings, refused

FORMATS = DATA / "formats"


def schema(path):
    with closing(sqlite3.connect(path)) as connection:
        return sorted(
            " ".join(sql.split())
            for (sql,) in connection.execute("SELECT sql FROM sqlite_master WHERE sql IS NOT NULL")
        )


def assert_account_opens():
    point = gasdesk.DeliveryPoint("Źródlana 4/2")
    # 830.08 billed, corrected to (3280 kWh × 0.19 + 30) × 1.23 = 803.44, and 500 paid.
    assert point.account()["balance"] == Decimal("303.44")
    assert "830.08 zł" in pdf_pages(point.saved_pdf(1))[0] and "26.64 zł" in pdf_pages(point.saved_pdf(2))[0]
    assert point.correct(1, factor=11)["corrects"] == 1


def test_migrations_are_numbered_without_gaps():
    assert list(MIGRATIONS) == list(range(1, VERSION + 1))


@pytest.mark.parametrize("version", MIGRATIONS)
def test_every_database_version_opens_whole(version, home, run, tmp_path, workspace):
    home.mkdir()
    shutil.copy(FORMATS / f"database-{version}.sqlite", home / "gasdesk.sqlite")
    assert run("calorific", "list", "--json").json == [{"area": "TEST1", "month": "2026-01", "kwh_m3": "11.402"}]
    backups = [home / "backups" / f"before-format-{later}.sqlite" for later in range(version + 1, VERSION + 1)[:1]]
    assert all(path.exists() for path in backups)
    assert not backups or schema(backups[0]) == schema(FORMATS / f"database-{version}.sqlite")
    gasdesk.set_calorific_value("A", "2026-01", 11, home=tmp_path / "new")
    assert schema(home / "gasdesk.sqlite") == schema(tmp_path / "new" / "gasdesk.sqlite")
    if version >= 2:
        assert_account_opens()
    if version >= 3:
        (kept,) = InvoiceStore(workspace.database).of_point(PointStore(workspace.database).id_of("Przykładów 14A"))
        invoice = kept.printed
        assert (invoice.number, invoice.gross, len(invoice.lines)) == ("17/G/2027", Decimal("5447.69"), 4)
    if version >= 4:
        # The first customer: 50 + 830.08 − 800. The second: 301.21, corrected to 565.53.
        assert [(line["customer"], str(line["balance"])) for line in gasdesk.balances()[:2]] == [
            ("Dawny", "80.08"),
            ("Nowy", "565.53"),
        ]
        page = pdf_pages(gasdesk.DeliveryPoint("Polna 7").saved_pdf(5))[0]
        assert "Gaz z Doliny" in page and "Rachunek 5, punkt Polna 7" in page
        assert [str(one.transfer.amount) for one in TransferStore(workspace.database).unbooked()] == ["9.99"]
    if version >= 5:
        statement = gasdesk.DeliveryPoint("Żytnia 5").statement()
        # Twice (190 + 15) × 1.23, a fee of 20 net, and 100 kWh more on each, of which the first is written off.
        assert [(entry["kind"], str(entry["amount"])) for entry in statement["entries"]] == [
            *[("bill", "252.15"), ("fee", "24.60"), ("bill", "252.15"), ("payment", "-252.15")],
            *[("correction", "23.37"), ("write_off", "-23.37"), ("correction", "23.37")],
            *[("bill", "0.00"), ("withdrawal", "0.00")],
        ]
        assert gasdesk.DeliveryPoint("Żytnia 5").request("2026-03-01", "2026-04-01")["contract_from"].year == 2025
    if version >= 6:
        dom = Homes(workspace).load(PointStore(workspace.database).id_of("Dom"))
        assert [str(kept.printed.gross) for kept in dom.kept] == ["965.85", "2459.24"]
        assert (dom.point.is_home, dom.newest_is_paid, dom.facts.instalment) == (True, True, 500)
        assert b"Faktura VAT" in InvoiceStore(workspace.database).file(dom.key, dom.kept[1].key).data
        assert [(str(each.amount), str(each.pay_by)) for each in dom.planned] == [("970.79", "2027-03-15")]
    if version >= 7:
        assert_calendar_opens(workspace)
    assert run("points", "verify").status == 0


def assert_calendar_opens(workspace):
    yearly = gasdesk.DeliveryPoint("Roczna 1")
    statement = yearly.statement()
    assert [(entry["kind"], str(entry["amount"])) for entry in statement["entries"]] == [
        *[("bill", "455.84"), ("payment", "-100.00"), ("reminder", "0.00")],
        *[("reversal", "100.00"), ("payment", "-60.00")],
    ]
    assert [str(each["amount"]) for each in statement["instalments"]] == ["150.00", "150.00"]
    assert "are closed" in refused(yearly.add_payment, {"date": "2026-10-20", "amount": 1})["date"]
    (sale,) = gasdesk.register("2026-10-01", "2026-10-31")["documents"]
    assert (sale["invoice_number"], len(DocumentStore(workspace.database).unprinted())) == ("FV 1/10/2026", 2)
    page = " ".join(pdf_pages(yearly.saved_pdf(sale["number"])))
    assert "tel. 00 000" in page and "Stopka." in page and "Transfer title: Rata, punkt Roczna 1" in page


@pytest.mark.parametrize("number", [6, 8])
@pytest.mark.parametrize("lang", ["pl", "en"])
def test_a_saved_letter_prints_as_it_did_when_it_was_saved(number, lang, home):
    """The texts are a record of what the customer got. A new layout must leave them as they are."""
    home.mkdir()
    shutil.copy(FORMATS / "database-5.sqlite", home / "gasdesk.sqlite")
    printed = json.loads((FORMATS / "database-5-printouts.json").read_text("utf-8"))
    assert pdf_pages(gasdesk.DeliveryPoint("Żytnia 5", lang=lang).saved_pdf(number)) == printed[lang][str(number)]


@pytest.fixture
def broken_chains(home):
    """As the first release left them."""
    home.mkdir()
    shutil.copy(FORMATS / "database-2-broken-chains.sqlite", home / "gasdesk.sqlite")


def test_an_earlier_releases_gaps_and_double_charges_are_found_and_change_only_when_mended(broken_chains, run):
    def balances():
        return {line["point"]: str(line["balance"]) for line in gasdesk.balances()}

    done = run("points", "verify", "--json")
    found = [(fault["point"], fault["code"]) for fault in done.json["faults"]]
    assert done.status == 1
    assert found == [("gap", "gap"), ("gas twice", "stale"), ("month twice", "months"), ("sound", "terms")]
    # 830.08 + 282.76; 830.08 + 565.53; 34.17 + 123.20; 738.00 + 301.21.
    assert balances() == {"gap": "1112.84", "gas twice": "1395.61", "month twice": "157.37", "sound": "1039.21"}
    assert run("points", "correct", "--save").status == 0
    run("run", "2026-04", "--save", "--accept", "gap")
    # 150 m³ more is 1697 kWh and March: 415.04. May's second 5.49 is given back.
    assert balances() == {"gap": "1527.88", "gas twice": "1131.06", "month twice": "150.61", "sound": "1039.21"}
    # Its first bill has a typed factor, which only a person can tell from a contract that was mended since.
    assert run("points", "verify", "--accept", "sound").status == 0


def test_mending_a_contract_marks_an_earlier_releases_bills_and_keeps_what_was_typed(broken_chains):
    point = gasdesk.DeliveryPoint("sound")
    point.change_contract({"seller": "nida-media", "factor": "11.312", "own_rates": {"price": 18}})
    # 3000 kWh at the typed factor, and 1131 at the contract's, a grosz cheaper each.
    assert [str(one["difference"]) for one in gasdesk.correct_points("sound")["corrections"]] == ["-36.90", "-13.91"]


def test_rates_kept_from_an_invoice_open(run, workspace):
    assert run("tariffs", "import", FORMATS / "tariff-1-from-invoices.toml").status == 0
    rates = workspace.catalog.seller("Gazownia Przykładowa S.A.").rates("price", "—", None)
    assert rates.on(date(2027, 2, 1)).value == Decimal("22.990")


def test_tariffs_of_a_local_seller_and_with_other_groups_open(run):
    for name in ("local", "other-groups"):
        assert run("tariffs", "import", FORMATS / f"tariff-1-{name}.toml").status == 0
    year = {"on": "2027-01-01", "annual_m3": 2000, "factor": 10, "distribution": {"area": "WA"}}
    (offer,) = gasdesk.compare(year)["offers"]
    # (3600 + 60 + 800 + 600) × 1.23
    assert (offer["local"], str(offer["gross"])) == (True, "6223.80")


@pytest.mark.parametrize(("capacity", "group"), [(710, "W-5"), (711, "W-6")])
def test_a_tariff_with_bands_of_capacity_opens(capacity, group, run):
    assert run("tariffs", "import", FORMATS / "tariff-1-bands.toml").status == 0
    march = {"seller": "Dolina", "factor": 10, "readings": readings(("2027-03-01", 0), ("2027-04-01", 100))}
    assert gasdesk.bill(march | {"capacity_kwh_h": capacity})["group"] == group


@pytest.mark.parametrize("version", range(1, FORMAT + 1))
def test_every_tariff_format_opens(version, run):
    assert run("tariffs", "import", FORMATS / f"tariff-{version}.toml").status == 0


def test_a_saved_calculation_opens(run):
    # The real invoice, with 100 zł paid and a quality rebate of 10.
    assert run("bill", FORMATS / "calculation-1.json", "--json").json["due"] == "3369.29"


def test_a_backup_restores(run, workspace):
    assert run("restore", FORMATS / "backup-1.zip").status == 0
    assert_account_opens()
    assert "own-promo" in workspace.catalog.sellers and stored_letterhead(workspace).name == "Gaz z Doliny"


def test_an_earlier_releases_bill_is_corrected_to_its_contract_when_asked(broken_chains):
    # Its factor of 10 was typed, or the contract was mended since: 738.00 against 830.08, in an earlier period.
    assert "last billing period" in refused(gasdesk.DeliveryPoint("sound").correct, 7)["readings"]


def test_an_earlier_releases_bill_stands_in_for_a_reading_that_was_deleted(broken_chains, workspace):
    workspace.database.change("DELETE FROM readings WHERE point = 4 AND day = '2026-05-01'")
    point = gasdesk.DeliveryPoint("sound")
    point.add_reading({"date": "2026-07-01", "m3": 1500})
    assert point.save_bill(point.request("2026-05-01", "2026-07-01"))["m3"] == 100


def test_noted_offers_open_as_they_were_typed(home, workspace):
    home.mkdir()
    shutil.copy(FORMATS / "settings-offers.json", home / "settings.json")
    (offer,) = noted_offers(workspace)
    assert (offer.name, str(offer.price), str(offer.fee), offer.months) == ("Ulotka", "0.245", "19.99", 24)


@pytest.mark.parametrize(
    ("settings", "change", "is_home"),
    [
        ({}, "", True),
        ({"supplier_name": "Gaz z Doliny"}, "", False),
        ({"firm": {"days_to_pay": 7}}, "", False),
        ({}, "UPDATE points SET more = json_set(more, '$.billed_to', '2027-01-01')", False),
        ({}, "UPDATE points SET more = json_set(more, '$.opening_balance', '-0.50')", False),
        ({}, "DELETE FROM invoices", False),
    ],
)
def test_a_stored_point_becomes_a_home_only_if_it_has_invoices_and_nothing_of_a_firm(
    settings, change, is_home, home, workspace
):
    home.mkdir()
    shutil.copy(FORMATS / "database-5.sqlite", home / "gasdesk.sqlite")
    with closing(sqlite3.connect(home / "gasdesk.sqlite")) as connection, connection:
        connection.execute(change)
    typed = {"outlooks": {"Przykładów 14A": {"instalment": "300"}}, "pages": {"compare": {"exit_fee": "1oo"}}}
    (home / "settings.json").write_text(json.dumps(settings | typed), "utf-8")
    homes = Homes(workspace).load_all()
    assert [(found.name, found.instalment, found.balance) for found in homes] == [
        ("Przykładów 14A", 300, Decimal("5447.69"))
    ] * is_home
