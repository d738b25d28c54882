import re
from datetime import date
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

import gasdesk
from gasdesk.base.problems import Refused
from gasdesk.catalog import drafts
from gasdesk.catalog.excise import excise_doubt
from gasdesk.catalog.gaps import gaps
from gasdesk.catalog.loader import check, parse_toml
from gasdesk.services.bills import draft_bill
from gasdesk.services.own_rates import remember_rates
from gasdesk.services.workspace import Workspace
from tests.support import INVOICE, NIDA, ROOT, codes, nets, readings, refused

EXAMPLE = re.search(r"```toml\n(.*?)```", (ROOT / "docs" / "tariff-format.md").read_text("utf-8"), re.DOTALL)[1]
MISTAKES = {
    "an unknown key": ("company_name", "compny_name", "compny_name", "“company_name”"),
    "a wrong unit": ('21.500, unit = "gr/kWh"', '0.215, unit = "zł/kWh"', "rates[0].unit", "gr/kWh"),
    "a value in another unit": ("21.500", "215.00", "rates[0].value", "unit"),
    "overlapping dates": ("to = 2027-06-30", "to = 2027-07-31", "rates[1].from", "2027-07-01 – 2027-07-31"),
    "a gap between thresholds": ("above = 13000", "above = 14000", "groups[1].above", "13 000 and 14 000"),
    "overlapping thresholds": ("above = 13000", "above = 12000", "groups[1].above", "overlap"),
    "a rate of no group": ('groups = "G-2"', 'groups = "G-3"', "rates[3].groups", "G-1, G-2"),
    "dates the wrong way round": ("to = 2027-12-31", "to = 2026-12-31", "to", "before the first"),
    "a newer format": ("format = 1", "format = 2", "format", "newer"),
    "a decimal comma": ("21.500", "21,500", "", "Line"),
}


def write(folder, text, name="mine.toml"):
    folder.mkdir(parents=True, exist_ok=True)
    (folder / name).write_text(text, "utf-8")
    return folder / name


def test_a_new_seller_needs_a_file_and_no_code(home):
    write(home / "tariffs", EXAMPLE)
    request = {"seller": "Gaz z Doliny", "factor": 10, "readings": readings(("2027-01-01", 0), ("2027-02-01", 100))}
    small, large = (gasdesk.bill(request | {"annual_m3": m3}) for m3 in (1300, 1301))
    # The threshold is 13 000 kWh. (1000 kWh × 0.215 + 6) × 1.23
    assert (small["group"], large["group"], small["gross"]) == ("G-1", "G-2", Decimal("271.83"))
    assert "own_rate" in codes(small)


@pytest.mark.parametrize("name", MISTAKES)
def test_each_kind_of_mistake_is_reported_with_its_place(name, tmp_path, run):
    right, wrong, place, words = MISTAKES[name]
    assert right in EXAMPLE
    done = run("tariffs", "check", write(tmp_path, EXAMPLE.replace(right, wrong, 1)), "--json")
    texts = {error["field"]: " ".join(error["text"].split()) for error in done.json["errors"]}
    assert done.status == 2 and words in texts[f"mine.toml: {place}".rstrip(": ")]


def test_mistakes_of_different_kinds_come_together(tmp_path, workspace):
    text = EXAMPLE.replace("above = 13000", "above = 14000").replace('"zł/month"', '"zł/year"', 1)
    text = text.replace("value = 21.500", "valeu = 21.500").replace("threshold_unit", "treshold_unit")
    places = {"treshold_unit", "rates[0].valeu", "rates[0].value", "groups[1].above", "rates[2].unit"}
    assert set(refused(workspace.own.check_file, write(tmp_path, text))) == {f"mine.toml: {place}" for place in places}


def test_a_broken_file_stops_no_other(home, run):
    write(home / "tariffs", "rates = [", "broken.toml")
    write(home / "tariffs", EXAMPLE)
    done = run("tariffs", "--json")
    assert done.status == 0 and len(done.json) == 15 and "broken.toml" in done.err


@given(data=st.data())
def test_any_tariff_file_is_read_or_refused(data, catalog):
    pieces = re.split(r'("[^"]*"|[\w.-]+)', EXAMPLE)
    others = st.sampled_from(
        [*pieces[1::2], "nan", "-1", "[]", "{}", "true", '""', '"[!"', "1e400", "9999-12-31", "12:00:00"]
    )
    for _ in range(data.draw(st.integers(1, 3))):
        pieces[data.draw(st.integers(0, len(pieces) // 2 - 1)) * 2 + 1] = data.draw(others)
    try:
        assert check(parse_toml("".join(pieces)), catalog).id
    except Refused as refusal:
        assert all(error["text"] for error in refusal.errors)


def test_every_shipped_tariff_can_be_copied_as_its_successor(workspace):
    for key in list(workspace.catalog.tariffs):
        tariff = workspace.catalog.tariff(key)
        data = drafts.successor(tariff, workspace.catalog)
        saved = workspace.own.save(data)
        assert not excise_doubt(data["rates"], [group.name for group in tariff.groups]), key
        assert (saved.company, saved.start) == (tariff.file.company, tariff.end)
        workspace.own.delete(saved.id)


def test_a_successor_bills_across_the_new_year(workspace):
    data = drafts.successor(workspace.catalog.tariff("nida-media-2"), workspace.catalog)
    workspace.own.save(data | {"rates": [row | {"value": 20} for row in data["rates"]]})
    result = gasdesk.bill(NIDA | {"factor": 10, "readings": readings(("2026-12-01", 0), ("2027-02-01", 200))})
    assert (nets(result, "fuel"), nets(result, "subscription")) == (["190.00", "200.00"], ["15.00", "20.00"])


def test_a_successor_keeps_the_prices_with_excise_and_a_local_seller(workspace):
    assert workspace.own.save(drafts.successor(workspace.catalog.tariff("nida-media-2"), workspace.catalog)).local
    january = {"excise": True, "factor": 10, "readings": readings(("2027-01-01", 0), ("2027-02-01", 100))}
    assert nets(gasdesk.bill(NIDA | january), "fuel") == ["193.90"]  # 1000 kWh at 19.390


def test_a_gap_can_be_filled_and_reset(workspace):
    request = {
        "seller": "one",
        "factor": 11,
        "annual_m3": 9000,
        "readings": readings(("2021-01-01", 0), ("2021-02-01", 1)),
    }
    tariff = workspace.catalog.tariff("one-3")
    workspace.own.amend(tariff, next(gaps(tariff)), Decimal(17))
    assert (line := gasdesk.bill(request)["lines"][1])["net"] == 17 and line["evidence"] == ["own"]
    workspace.own.reset(workspace.catalog.tariff("one-3").rates[-1])
    assert "own_rates.subscription" in refused(gasdesk.bill, request)


def test_a_reported_figure_can_be_corrected_twice_but_not_a_primary_one(workspace):
    for value in (25, 24):
        tariff = workspace.catalog.tariff("pgnig-2024-07")
        workspace.own.amend(tariff, tariff.rates[0], Decimal(value))
    assert nets(gasdesk.bill(INVOICE), "fuel") == ["2212.08"]  # 9217 × 0.24
    nida = workspace.catalog.tariff("nida-media-2")
    assert "cannot be changed" in refused(workspace.own.amend, nida, nida.rates[0], Decimal(10))["value"]


def test_an_operators_rate_can_be_corrected_and_reset(workspace):
    psg = workspace.catalog.tariff("psg-13")
    workspace.own.amend(psg, next(rate for rate in psg.rates if rate.component == "fixed"), Decimal(50))
    assert nets(gasdesk.bill(INVOICE), "distribution_fixed") == ["100.00"]
    workspace.own.reset(workspace.catalog.rates_of(workspace.catalog.tariff("psg-13"))[-1])
    assert nets(gasdesk.bill(INVOICE), "distribution_fixed") == ["101.66"]


def test_remembered_rates_hold_for_their_year_only(workspace):
    request = NIDA | {"annual_m3": 100, "distribution": {"operator": "psg", "area": "WA"}}
    remember_rates(
        workspace,
        [p.detail for p in draft_bill(workspace, request).problems],
        {"variable": "0,06", "unit": "zł/kWh", "fixed": "5"},
    )
    assert nets(gasdesk.bill(request), "distribution_variable") == ["203.64"]  # 3394 × 0.06
    line = workspace.catalog.operators["psg"].timeline("fixed", "W-1.1", "WA")
    assert [bool(line.on(date(year, 7, 1))) for year in (2025, 2026, 2027)] == [False, True, False]


def test_an_exported_tariff_needs_no_other_of_the_users(workspace, tmp_path):
    first = workspace.own.import_file(write(tmp_path, EXAMPLE))
    heir = {"id": "heir", "based_on": first.id, "from": "2028-01-01", "to": "2028-12-31", "groups": []}
    workspace.own.save(parse_toml(EXAMPLE) | heir | {"rates": [drafts.rate_row("price", Decimal(20))]})
    assert "based on it" in refused(workspace.own.delete, first.id)["id"]
    workspace.own.export(workspace.catalog.tariff("heir"), tmp_path / "out.toml")
    assert [group.name for group in Workspace(tmp_path / "other").own.import_file(tmp_path / "out.toml").groups] == [
        "G-1",
        "G-2",
    ]


def test_an_import_replaces_nothing_unasked(workspace, tmp_path):
    workspace.own.import_file(write(tmp_path, EXAMPLE))
    changed = write(tmp_path, EXAMPLE.replace("21.500", "22.000"))
    assert "already have" in refused(workspace.own.import_file, changed)["id"]
    assert workspace.own.import_file(changed, replace=True).rates[0].value == 22
