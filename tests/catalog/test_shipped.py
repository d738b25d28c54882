"""The shipped figures against those printed in the tariffs."""

from datetime import date
from decimal import Decimal

import pytest

from gasdesk.base.validation import given
from gasdesk.catalog.gaps import gaps
from gasdesk.catalog.loader import check
from gasdesk.report.tariff import gross, tariff_document

# Group: price, price for heating, subscription.
PRINTED = {
    "nida-media-2": {"WP": "19.607 19.997", "WS": "19.000 19.390 15.00", "WR": "18.845 19.235 120.00"},
    "polkomtel-4-2020": {"W Plus": "9.799 10.161 8.46"},
    "one-3": {
        "W-1.1": "8.890 9.252 4.00", "W-1.2": "8.890 9.252 4.80", "W-1.12T": "8.890 9.252 6.80",
        "W-2.1": "8.890 9.252 5.75", "W-2.2": "8.890 9.252 7.35", "W-2.12T": "8.890 9.252 8.30",
        "W-3.6": "8.790 9.152 8.10", "W-3.9": "8.790 9.152 9.10", "W-3.12T": "8.790 9.152 10.25",
        "W-4": "8.690 9.052",
    },
}  # fmt: skip
TAURON_GROSS = {
    "20.017": "24.621", "23.440": "28.831", "23.802": "29.276", "35.142": "43.225", "35.532": "43.704",
    "3.30": "4.06", "4.22": "5.19", "5.40": "6.64", "6.20": "7.63", "6.30": "7.75", "7.89": "9.70", "9.20": "11.32",
    "20.379": "25.066",  # TAURON prints 25.067, but 20.379 × 1.23 is 25.06617
}  # fmt: skip


def test_every_file_loads(catalog):
    assert catalog.problems == [] and len(catalog.tariffs) == 14
    for tariff in catalog.tariffs.values():
        assert check(given(tariff.file), catalog) == tariff.file


@pytest.mark.parametrize("key", PRINTED)
def test_price_tables(key, catalog):
    tariff = catalog.tariff(key)
    found = {}
    for group in tariff.groups:
        rates = (tariff.timeline(c, group.name).on(tariff.start) for c in ("price", "heating_price", "subscription"))
        found[group.name] = " ".join(str(rate.value) for rate in rates if rate)
    assert found == PRINTED[key]


def test_taurons_printed_gross_table(catalog):
    ours = {str(rate.value): str(gross(rate, Decimal(23))) for rate in catalog.tariff("tauron-9").rates}
    assert {net: ours[net] for net in TAURON_GROSS} == TAURON_GROSS


def test_pgnig_has_all_its_groups_at_the_frozen_price(catalog):
    tariff = catalog.tariff("pgnig-12")
    endings = ["0", "1.1", "1.2", "1.12T", "2.1", "2.2", "2.12T", "3.6", "3.9", "3.12T", "4", "5"]
    assert {group.name for group in tariff.groups} == {f"{gas}-{ending}" for gas in "WZS" for ending in endings}
    assert {tariff.timeline("price", group.name).on(date(2023, 6, 1)).value for group in tariff.groups} == {
        Decimal("20.017")
    }


def test_the_stamped_subscription_is_a_gap(catalog):
    assert [(gap.component, gap.groups) for gap in gaps(catalog.tariff("one-3"))] == [("subscription", "W-4")]


def test_every_rate_has_evidence_and_a_source_in_both_languages(catalog):
    for tariff in catalog.tariffs.values():
        assert all(rate.evidence != "own" and rate.source.pl and rate.source.en for rate in tariff.rates)
        assert tariff_document(tariff, catalog).blocks


def test_the_seasonal_profile_is_a_whole_year(catalog):
    assert [(len(shares), sum(shares)) for shares in catalog.law.seasonal_profiles.values()] == [(12, 100)]
