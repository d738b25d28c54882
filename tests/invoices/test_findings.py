"""Mistakes planted in an invoice whose right total is 1153.97 (see `papers.nida`)."""

from decimal import Decimal
from itertools import combinations

import pytest

import gasdesk
from tests.invoices import papers
from tests.invoices.papers import line, nida
from tests.support import pdf_pages, plain

RIGHT = Decimal("1153.97")


def check(invoice, **options):
    return gasdesk.read_invoice(text=papers.as_text(invoice), **options)


def found(invoice, **options):
    return [(f["code"], str(f["amount"]), f["sure"]) for f in check(invoice, **options)["findings"]]


def planted(*codes):
    m3, kwh = (330, 3733) if "volume" in codes else (300, 3394)
    vat = 8 if "vat" in codes else 23
    return nida(
        fuel=line("fuel", kwh, "0.19390" if "excise" in codes else "0.19000", m3=m3, vat=vat),
        subscription=line("subscription", 3 if "months" in codes else 2, "15.00", vat=vat),
        variable=line("distribution_variable", kwh, "0.05506" if "rate" in codes else "0.04506", m3=m3, vat=vat),
        fixed=line("distribution_fixed", 2, "55.20", vat=vat, net="120.40" if "arithmetic" in codes else None),
    )


def test_a_right_invoice_has_no_finding():
    result = check(nida())
    assert result["gross"] == RIGHT and result["findings"] == result["doubts"] == []
    assert [remark[:9] for remark in result["remarks"]] == ["No header"]


@pytest.mark.parametrize(
    ("code", "amount", "sure"),
    [
        ("arithmetic", "12.30", "likely"),  # 10 zł net
        ("volume", "98.02", "likely"),  # 709.27 + 168.21 for 644.86 + 152.93
        ("months", "18.45", "certain"),
        ("excise", "16.29", "likely"),  # 658.10 for 644.86
        ("rate", "41.75", "likely"),  # 186.87 for 152.93
        ("vat", "-140.72", "certain"),  # 75.06 for 215.78
    ],
)
def test_one_mistake_gets_one_finding_with_its_amount(code, amount, sure):
    assert found(planted(code)) == [(code, amount, sure)]


CODES = ("arithmetic", "volume", "months", "excise", "rate", "vat")


@pytest.mark.parametrize("codes", [*combinations(CODES, 2), CODES], ids="+".join)
def test_several_are_all_found_and_add_up_to_the_difference(codes):
    result = check(planted(*codes))
    assert sorted(finding["code"] for finding in result["findings"]) == sorted(codes)
    assert result["gross"] - sum(finding["amount"] for finding in result["findings"]) == RIGHT
    assert gasdesk.bill(result["request"])["gross"] == RIGHT


def test_kwh_that_are_not_the_m3_times_the_factor_and_wrong_sums():
    assert found(nida(fuel=line("fuel", 3494, "0.19000", m3=300))) == [("arithmetic", "23.37", "likely")]
    assert found(nida(vat=Decimal("225.78"), gross=Decimal("1163.97"))) == [("arithmetic", "10.00", "likely")]
    assert found(nida(gross=Decimal("1253.97"))) == [("arithmetic", "100.00", "likely")]


def test_an_old_price_after_it_fell_is_found_for_the_days_after():
    # 20 January to 19 March: 36 days at 20.426 and 23 at 19.729 are 1671.19, against 1693.72.
    lines = [line("fuel", 8292, "0.20426", m3=733), line("subscription", 2, "6.40")]
    invoice = papers.paper(
        lines, seller="myORLEN sp. z o.o.", group="W-3.6", days=("2026-01-20", "2026-03-19"), readings=(0, 733)
    )
    assert found(invoice) == [("rate", "27.71", "likely")]


@pytest.mark.parametrize(
    ("invoice", "words"),
    [
        (nida(fuel=line("fuel", 3394, "0.18000", m3=300)), "is lower than"),
        (nida(vat=Decimal("215.79"), gross=Decimal("1153.98")), "rounding"),
        (nida(extra=line("other", 2, "9.90")), "kept as it is printed"),
        (nida(extra=line("trade_fee", 2, "9.90")), "do not know for these days: trade fee"),
        (nida(network="W-1.1_TA"), "do not know for these days: variable"),
        (
            nida(days=("2026-03-17", "2026-04-30"), fixed=line("distribution_fixed", "1.4839", "55.20")),
            "first or last bill",
        ),
        (nida(readings=(99_900, 200)), "on your meter"),
    ],
    ids=range(7),
)
def test_what_is_no_finding_is_said_and_billed_again(invoice, words):
    result = check(invoice, learn=True)
    assert result["findings"] == [] and words in plain(" ".join(result["remarks"] + result["unverified"]))
    assert gasdesk.bill(result["request"])["gross"] == invoice.gross


def test_a_higher_rate_is_kept_only_as_the_contracts_and_never_vouches_for_itself():
    high, request = planted("rate"), check(nida())["request"]
    assert check(high, learn=True)["learned"] == 0 and gasdesk.bill(request)["gross"] == RIGHT
    accepted = check(high, learn=True, contract=True)
    assert (accepted["findings"], accepted["learned"]) == ([], 1) and gasdesk.bill(request)["gross"] == high.gross
    assert found(high) == [("rate", "41.75", "likely")]


def test_a_primary_rate_is_never_replaced():
    request = check(nida())["request"]
    result = check(nida(fuel=line("fuel", 3394, "0.25000", m3=300)), learn=True, contract=True)
    assert result["learned"] == 0 and gasdesk.bill(result["request"])["gross"] == result["gross"]
    assert gasdesk.bill(request)["gross"] == RIGHT


def test_kept_rates_are_known_for_their_days_and_estimate_later_ones(home):
    days = ("2027-01-01", "2027-02-28")
    invoice = nida(days=days, fuel=line("fuel", 3394, "0.21000", m3=300))
    request = check(invoice, learn=True)["request"]
    stored = {path: path.read_bytes() for path in home.rglob("*.toml")}
    assert check(invoice, learn=True)["learned"] == 0 and stored == {path: path.read_bytes() for path in stored}
    fuel = gasdesk.bill(request)["lines"][0]
    assert (
        "dated_rates" not in request and fuel["evidence"] == ["own"] and "your invoice no. FV/7/2026" in fuel["source"]
    )
    later = request | {"readings": [{"date": "2027-03-01", "m3": 0}, {"date": "2027-03-31", "m3": 100}]}
    with pytest.raises(gasdesk.Refused):
        gasdesk.bill(later)
    fuel = gasdesk.bill(later | {"estimated_rates": True})["lines"][0]
    assert (fuel["rate"], fuel["evidence"]) == (Decimal(21), ["estimated"])


def test_the_command_prints_the_check_and_a_complaint(run, tmp_path):
    (tmp_path / "a.txt").write_text(papers.as_text(planted("excise", "months")), "cp1250", errors="replace")
    done = run("invoice", tmp_path / "a.txt", "--pdf", tmp_path / "check.pdf", "--letter", tmp_path / "letter.pdf")
    (letter,) = pdf_pages((tmp_path / "letter.pdf").read_bytes())
    assert done.status == 0 and "charged too much" in pdf_pages((tmp_path / "check.pdf").read_bytes())[0]
    assert all(
        words in letter for words in ("FV/7/2026", "1 188.71 zł", "1 153.97 zł", "correction of 34.74 zł", "5.5")
    )
