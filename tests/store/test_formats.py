"""What any release stored must open. Add an example for each new format; never change an old one."""

import shutil
import sqlite3
from contextlib import closing
from datetime import date
from decimal import Decimal

import pytest

import gasdesk
from gasdesk.catalog.schema import FORMAT
from gasdesk.services.invoice_history import InvoiceHistory
from gasdesk.services.printing import stored_letterhead
from gasdesk.store.migrations import MIGRATIONS, VERSION
from gasdesk.store.points import PointStore
from tests.support import DATA, pdf_pages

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
        history = InvoiceHistory(workspace)
        (invoice,) = history.store.of_point(PointStore(workspace.database).id_of("Przykładów 14A"))
        assert (invoice.number, invoice.gross, len(invoice.lines)) == ("17/G/2027", Decimal("5447.69"), 4)


def test_rates_kept_from_an_invoice_open(run, workspace):
    assert run("tariffs", "import", FORMATS / "tariff-1-from-invoices.toml").status == 0
    rates = workspace.catalog.seller("Gazownia Przykładowa S.A.").rates("price", "—", None)
    assert rates.on(date(2027, 2, 1)).value == Decimal("22.990")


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
