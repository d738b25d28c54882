"""Each cause planted in the real invoice, whose net is 2828.69."""

from decimal import ROUND_HALF_UP, Decimal

import pytest

import gasdesk
from tests.support import INVOICE, NIDA, plain

PLANTED = [
    ("3523.51", "excise", "exempt"),  # 9217 kWh × 24.355 gr: net 2864.64
    ("3483.27", "group", "W-3.9"),  # 2 × 8.02: net 2831.93
    ("3549.68", "months", "more"),  # 6.40 and 50.83 more: net 2885.92
    ("3408.90", "months", "less"),  # net 2771.46
    ("3487.16", "months", "more is charged: Subscription."),  # net 2835.09
    ("3357.74", "old_price", "4.411"),  # 9217 kWh × 4.411 gr: net 2729.87
    ("3031.72", "old_price", "20.017"),  # gas at the price before July 2024, 1844.97: net 2464.81
    ("3479.28", "vat_per_line", "each line"),
    ("3479.31", "rounding", "A grosz or two"),
]


def check(gross, request=INVOICE, **lines):
    typed = [{"kind": kind, "net": net} for kind, net in lines.items()]
    return gasdesk.check_invoice(request | {"invoice": {"gross": gross, "lines": typed}})


def test_nothing_is_wrong_with_the_real_invoice():
    result = check(
        "3479.29", fuel="2208.85", subscription="12.80", distribution_variable="505.38", distribution_fixed="101.66"
    )
    assert result["agrees"] and not result["causes"] and not result["doubts"]


@pytest.mark.parametrize(("gross", "code", "words"), PLANTED)
def test_a_planted_cause_is_named(gross, code, words):
    (cause,) = check(gross)["causes"]
    assert cause["code"] == code and words in plain(cause["text"])


def test_a_cause_must_fit_the_typed_lines_too():
    assert check("3523.51", fuel="2208.85")["causes"] == []


def test_when_no_cause_fits_it_says_so():
    assert "None of the usual causes" in check("9999.99")["explanation"]


def test_a_difference_from_our_reported_rates_is_not_the_sellers_error():
    result = check("3500.00", fuel="2208.85")
    assert "need not be the seller's error" in result["explanation"]
    assert "subscription" in result["doubts"] and "price of gas" not in result["doubts"]


def test_with_only_official_rates_in_doubt_the_seller_is_asked():
    whole = NIDA | {"distribution": {"variable": 5, "fixed": 30}}
    assert (
        "ask the seller" in check("1200", whole, distribution_variable="169.70", distribution_fixed="60")["explanation"]
    )


def test_a_factor_typed_from_the_invoice_is_never_blamed_but_an_estimated_one_may_be():
    # At 11.238: 2168.11 + 12.80 + 6.93 + 489.13 + 101.66 net.
    assert "factor" not in [cause["code"] for cause in check("3417.71")["causes"]]
    (cause,) = check("3417.71", INVOICE | {"factor": None, "estimated_factor": True})["causes"]
    assert cause["code"] == "factor" and "between 11.238 and 11.239" in cause["text"]


@pytest.mark.parametrize("m3", range(271, 361, 3))
def test_another_volume_is_named_as_such(m3):
    def half_up(value, places):
        return value.quantize(Decimal(places), ROUND_HALF_UP)

    net = half_up(half_up(m3 * Decimal("11.312"), "1") * Decimal("0.19"), "0.01") + 30
    result = check(net + half_up(net * Decimal("0.23"), "0.01"), NIDA)
    assert [(c["code"], c["text"]) for c in result["causes"]] == [
        ("volume", f"{m3} m³ is billed, where the readings give 300 m³.")
    ]
    assert "by chance" in result["explanation"] and "exactly" not in result["explanation"]


def test_two_causes_at_once():
    result = check("864.81", NIDA)  # 3394 × 0.1939 + 3 × 15 = 703.10 net
    assert [cause["code"] for cause in result["causes"]] == ["excise", "months"] and result["together"]


def test_an_estimate_never_faults_an_invoice():
    result = check("2000", NIDA | {"annual_m3": 200, "distribution": {"area": "WA"}, "estimated_rates": True})
    assert result["causes"] == [] and "proves no mistake" in result["explanation"]
