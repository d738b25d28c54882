"""Lines that are for other days, another group, or a contract's end. The house is myORLEN's, W-3.6_PO, with 590 m³."""

from datetime import date
from decimal import Decimal

import pytest

import gasdesk
from gasdesk.readers.invoice.reader import Reading
from gasdesk.services.invoice_checks import Said, check_printed
from tests.invoices import papers
from tests.invoices.papers import line
from tests.invoices.test_findings import check, found, planted


def paper(days, **lines):
    """590 m³ × 11.450 = 6756 kWh."""
    usual = {
        "fuel": line("fuel", 6756, "0.19729", m3=590),
        "subscription": line("subscription", 2, "6.40"),
        "variable": line("distribution_variable", 6756, "0.05388", m3=590),
        "fixed": line("distribution_fixed", 2, "49.78"),
    }
    heading = {"seller": "myORLEN sp. z o.o.", "group": "W-3.6", "network": "W-3.6_PO", "factor": Decimal("11.450")}
    return papers.paper(list((usual | lines).values()), days=days, readings=(1000, 1590), **heading)


def test_all_the_gas_on_a_line_that_is_dated_to_the_old_price():
    # The 35 days from 25 February are 4008 kWh, at 0.697 gr too much.
    fuel = line("fuel", 6756, "0.20426", (date(2026, 2, 1), date(2026, 2, 24)), m3=590)
    assert found(paper(("2026-02-01", "2026-03-31"), fuel=fuel)) == [("rate", "34.35", "likely")]


def test_a_subscription_of_another_group():
    text = papers.as_text(paper(("2026-03-01", "2026-04-30"), subscription=line("subscription", 2, "16.11")))
    result = gasdesk.read_invoice(text=text.replace("abonamentowa", "abonamentowa W-4"))
    assert [(each["code"], str(each["amount"])) for each in result["findings"]] == [("rate", "23.89")]  # 2 × 9.71 net.
    assert result["group"] == "W-3.6" and "names the group W-4" in " ".join(result["remarks"])


def test_a_change_of_group_is_no_mistake():
    march, april = (date(2026, 3, 1), date(2026, 3, 31)), (date(2026, 4, 1), date(2026, 4, 30))
    lines = {"subscription": line("subscription", 1, "6.40", march), "later": line("subscription", 1, "16.11", april)}
    text = papers.as_text(paper(("2026-03-01", "2026-04-30"), **lines))
    assert gasdesk.read_invoice(text=text.replace("abonamentowa 01.04", "abonamentowa W-4 01.04"))["findings"] == []


def test_a_last_bill_with_a_subscription_too_many():
    # 1780.33 net bears 409.48 of VAT, and 6.40 less bears 408.00.
    lines = {"fixed": line("distribution_fixed", "1.2903", "49.78"), "subscription": line("subscription", 3, "6.40")}
    assert found(paper(("2026-03-10", "2026-05-09"), **lines)) == [("months", "7.88", "certain")]


@pytest.mark.parametrize("subscriptions", [2, 3])
def test_a_first_bill_may_leave_its_first_subscription_out(subscriptions):
    lines = {
        "fixed": line("distribution_fixed", "2.7097", "49.78"),
        "subscription": line("subscription", subscriptions, "6.40"),
    }
    invoice = paper(("2026-03-10", "2026-05-09"), **lines)
    result = check(invoice)
    assert result["findings"] == [] and gasdesk.bill(result["request"])["gross"] == invoice.gross


def test_a_period_that_ends_on_the_morning_of_the_1st():
    assert found(paper(("2026-03-01", "2026-05-01"))) == []


def test_months_and_their_price_that_are_swapped_are_doubted_and_not_faulted(workspace):
    lines = [{"kind": "subscription", "quantity": "6.40", "price": "2.00", "net": "12.80"}]
    figures = {"from": "2026-03-01", "to": "2026-04-30", "seller": "myORLEN", "group": "W-3.6", "lines": lines}
    audit = check_printed(workspace, figures | {"net": "12.80"}, Said(), Reading({}, {}, [], {})).audit
    assert (audit.findings, set(audit.doubts)) == ([], {"lines[0].quantity", "lines[0].price"})


def test_no_letter_on_a_line_in_doubt_until_it_is_confirmed(run, tmp_path):
    text, letter = papers.as_text(planted("arithmetic")), tmp_path / "letter.pdf"
    assert "--confirm" in run("invoice", "-", "--letter", letter, stdin=text).err and not letter.exists()
    run("invoice", "-", "--letter", letter, "--confirm", stdin=text)
    assert letter.exists()
