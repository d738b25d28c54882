"""No right invoice is accused, and a planted mistake is named. `GASDESK_EXAMPLES=2000` runs as many of each."""

import os
import random
from decimal import Decimal

import pytest

import gasdesk
from tests.invoices.layouts import Layout
from tests.invoices.made_up import MISTAKES, right_invoice, with_a_mistake

SEEDS = range(int(os.environ.get("GASDESK_EXAMPLES", "90")))
ALL_NAMED_BELOW = 200


def read(layout, tmp_path):
    if layout.dice.random() < 0.4:
        return gasdesk.read_invoice(text=layout.as_text())
    (tmp_path / "invoice.pdf").write_bytes(layout.as_pdf())
    return gasdesk.read_invoice(tmp_path / "invoice.pdf")


@pytest.mark.parametrize("seed", SEEDS)
def test_a_right_invoice_is_read_whole_and_has_no_finding(seed, tmp_path):
    dice = random.Random(seed)
    invoice = right_invoice(dice)
    layout = Layout(invoice, dice)
    result = read(layout, tmp_path)
    assert (result["findings"], result["doubts"]) == ([], [])
    for key in ("kind", "seller", "number", "m3", "factor", "net", "vat", "gross", "due", "pay_by"):
        assert result[key] == getattr(invoice, key), key
    assert (result["from"], result["to"], result["prices_are"]) == (*invoice.days, layout.prices_are)
    assert [(meter["first_m3"], meter["last_m3"]) for meter in result["meters"]] == invoice.meters
    printed = [(each.kind, each.quantity, each.net) for each in invoice.lines]
    assert [(each["kind"], each["quantity"], each["net"]) for each in result["lines"]] == printed
    assert (result["deducted"] or 0) == sum(invoice.deducted)
    instalments = [(invoice.gross, invoice.pay_by)] if invoice.kind == "forecast" else invoice.instalments
    assert [(each["amount"], each["pay_by"]) for each in result["instalments"]] == instalments
    assert gasdesk.bill(result["request"])["gross"] == invoice.gross


@pytest.mark.parametrize("seed", SEEDS)
def test_a_planted_mistake_is_named_with_its_amount(seed, tmp_path):
    dice, code = random.Random(seed), MISTAKES[seed % len(MISTAKES)]
    invoice, too_much = with_a_mistake(dice, code)
    layout = Layout(invoice, dice)
    result = read(layout, tmp_path)
    slack = Decimal("0.03") if layout.prices_are == "gross" else 0  # The net figures are then only worked back.
    named = [each["code"] for each in result["findings"] if abs(each["amount"] - too_much) <= slack]
    if code != "arithmetic" or seed < ALL_NAMED_BELOW:
        assert named == [code] == [finding["code"] for finding in result["findings"]]
    else:  # A line that does not multiply out may be misread, and must then be in doubt.
        assert named == [code] or any(doubt["field"].startswith(("lines", "net")) for doubt in result["doubts"])
