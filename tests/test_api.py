"""The library's names are a promise. Add to this file; change nothing in it."""

import inspect
import re
from datetime import date
from decimal import Decimal

import gasdesk
from tests.support import INVOICE, ROOT, refused

PROMISED = {"DeliveryPoint", "Refused", "bill", "bill_pdf", "check_invoice", "classify", "compare"}
PROMISED |= {"set_calorific_value", "tariffs", "__version__"}
PROMISED |= {"read_invoice", "schema"}
PROMISED |= {"run", "import_payments", "balances", "register", "verify_points", "correct_points", "requalify_points"}
PROMISED |= {"write_template"}
PROMISED |= {"firm"}
PROMISED |= {"read_tariff"}
PROMISED |= {"reading_sheet", "reminders", "close_month"}
POINT_METHODS = {"create", "change_contract", "add_reading", "replace_meter", "add_payment", "request"}
POINT_METHODS |= {"save_bill", "correct", "saved_pdf", "account", "ask"}
POINT_METHODS |= {"change", "hand_over", "delete_reading", "remove_meter"}
POINT_METHODS |= {"outlook", "statement", "withdraw", "move_payment", "overview", "offer", "split"}
POINT_METHODS |= {"plan_instalments"}
BILL_KEYS = {"group", "group_reason", "operator_group", "from", "to", "use", "m3", "factor", "factor_months", "kwh"}
BILL_KEYS |= {"lines", "vat_by_rate", "net", "vat", "gross", "paid", "carried", "rebates", "due", "notices"}
LINE_KEYS = {"kind", "from", "to", "quantity", "rate", "vat_rate", "net", "evidence", "explanation", "source"}


def test_the_promised_names_exist():
    assert {name for name in gasdesk.__all__ if getattr(gasdesk, name)} >= PROMISED
    assert {name for name, _ in inspect.getmembers(gasdesk.DeliveryPoint)} >= POINT_METHODS


def test_a_bill_has_the_promised_keys_and_types():
    result = gasdesk.bill(INVOICE)
    assert set(result) >= BILL_KEYS and set(result["lines"][0]) >= LINE_KEYS
    assert result["gross"] == Decimal("3479.29") and isinstance(result["gross"], Decimal)
    assert (result["lines"][0]["from"], result["lines"][0]["to"]) == (date(2024, 12, 31), date(2025, 2, 24))


def test_a_refusal_keeps_the_language_of_the_call():
    assert "wygląda na MJ" in refused(gasdesk.bill, INVOICE | {"factor": "40.7"}, lang="pl")["factor"]


def test_another_home_keeps_its_own_values(tmp_path):
    request = INVOICE | {"factor": None, "calorific_area": "a"}
    for month in ("2024-12", "2025-01"):
        gasdesk.set_calorific_value("A", month, "11.45", home=tmp_path / "other")
    assert gasdesk.bill(request, home=tmp_path / "other")["gross"] == Decimal("3479.29")
    assert "2024-12, 2025-01" in refused(gasdesk.bill, request)["calorific_area"]


def test_the_examples_in_the_manual_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    examples = re.findall(r"```python\n(.*?)```", (ROOT / "docs" / "library.md").read_text("utf-8"), re.DOTALL)
    assert examples
    exec("\n".join(examples), {})  # they hold their own assertions
