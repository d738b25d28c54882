import json
import os
import shutil
import subprocess
import sys

import pytest

import gasdesk
from tests.support import INVOICE, NIDA, pdf_pages


def test_version(run):
    assert run("--version").out.strip() == f"gasdesk {gasdesk.__version__}"


@pytest.mark.parametrize("arguments", [("--lang", "pl", "bill", "-"), ("bill", "-", "--lang=pl")])
def test_the_language_goes_before_or_after_the_command(arguments, run):
    assert "3 479,29 zł" in run(*arguments, stdin=INVOICE).out


def test_the_systems_language_is_the_default(run, monkeypatch):
    monkeypatch.setenv("LANGUAGE", "pl_PL.UTF-8")
    assert "oblicz jeden rachunek" in run("--help").out


def test_json_numbers_never_pass_through_a_float(run):
    text = json.dumps(NIDA).replace("1300", "1300.4999999999999999")
    assert run("bill", "-", "--json", stdin=text).json["m3"] == 300


@pytest.mark.parametrize(
    ("text", "words"),
    [("{", "line 1"), ("[]", "keys"), ('{"a": 1, "a": 2}', "twice"), ('{"factor": NaN}', "not a number")],
)
def test_broken_json(text, words, run):
    done = run("bill", "-", "--json", stdin=text)
    assert done.status == 2 and words in done.json["errors"][0]["text"]


def test_a_request_saved_by_notepad(run, tmp_path):
    (tmp_path / "r.json").write_text(json.dumps(NIDA), "utf-16")
    assert run("bill", tmp_path / "r.json", "--json").json["gross"] == "830.08"


def test_a_pdf_is_written_or_refused_plainly(run, tmp_path):
    assert run("bill", "-", "--pdf", tmp_path / "b.pdf", stdin=INVOICE).status == 0
    assert "3 479.29 zł" in pdf_pages((tmp_path / "b.pdf").read_bytes())[0]
    done = run("bill", "-", "--pdf", tmp_path / "none" / "b.pdf", stdin=INVOICE)
    assert done.status == 2 and "does not exist" in done.err


def test_calorific_values_are_listed_sorted(run):
    for area, month, value in (("b", "2026-01", "11,4"), ("a", "02.2026", "11.457"), ("a", "2026-01", "11.402")):
        run("calorific", "set", area, month, value)
    assert run("calorific", "list", "--json").json == [
        {"area": "A", "month": "2026-01", "kwh_m3": "11.402"},
        {"area": "A", "month": "2026-02", "kwh_m3": "11.457"},
        {"area": "B", "month": "2026-01", "kwh_m3": "11.400"},
    ]
    assert "MJ/m³" in run("calorific", "set", "a", "2026-03", "41").err


def test_tariffs_are_listed_and_shown(run):
    assert "polkomtel-4-2020" in run("tariffs").out
    assert "23.370" in run("tariffs", "show", "nida-media-2").out  # 19.000 gross


def test_a_comparison_prints_and_exports(run, tmp_path):
    request = {"annual_m3": 90, "factor": "11.312"}
    assert run("compare", "-", "--pdf", tmp_path / "c.pdf", "--out", tmp_path / "c.csv", stdin=request).status == 0
    assert "Cost against yearly use" in pdf_pages((tmp_path / "c.pdf").read_bytes())[0]
    assert ",296.48," in (tmp_path / "c.csv").read_text("utf-8")


def test_an_invoice_check_prints_on_one_page(run, tmp_path):
    run("check", "-", "--pdf", tmp_path / "c.pdf", "--lang", "pl", stdin=INVOICE | {"invoice": {"gross": "3523.51"}})
    (page,) = pdf_pages((tmp_path / "c.pdf").read_bytes())
    assert "akcyzę" in page and "44,22 zł" in page


def test_a_mistyped_command_is_refused_plainly(run):
    done = run("bill")
    assert done.status == 2 and "gasdesk bill --help" in done.err


def test_an_unexpected_error_is_logged_and_shows_no_traceback(run, monkeypatch, home):
    monkeypatch.setattr("gasdesk.cli.bill.bill_data", lambda bill: 1 / 0)
    done = run("bill", "-", stdin=NIDA)
    assert done.status == 3 and "Traceback" not in done.err and "errors.log" in done.err
    assert "ZeroDivisionError" in (home / "errors.log").read_text("utf-8")


def test_a_bill_loads_neither_qt_nor_reportlab_and_stores_nothing(home):
    code = "import sys; from gasdesk.cli import main; main(['bill', '-'])"
    code += "; print({'PySide6', 'reportlab'} & set(sys.modules))"
    done = subprocess.run(
        [sys.executable, "-c", code], input=json.dumps(NIDA).encode(), capture_output=True, check=True
    )
    assert done.stdout.strip().endswith(b"set()") and not home.exists()


@pytest.mark.skipif(not shutil.which("xvfb-run"), reason="needs Xvfb")
def test_the_window_runs_on_a_real_x_server(tmp_path):
    from PIL import Image

    command = ["xvfb-run", "-a", sys.executable, "-m", "gasdesk", "gui", "-", "--screenshot", tmp_path / "w.png"]
    subprocess.run(command, input=json.dumps(INVOICE).encode(), env=os.environ | {"QT_QPA_PLATFORM": "xcb"}, check=True)
    with Image.open(tmp_path / "w.png") as picture:
        assert picture.size == (1280, 720) and len(picture.getcolors(100_000)) > 100


def test_the_firm_is_printed_as_it_would_be_typed(run):
    assert {"name=Gaz", "formulas=true"} <= set(run("firm", "name=Gaz", "formulas=true").out.splitlines())
