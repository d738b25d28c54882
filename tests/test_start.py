"""The set-up script, with nothing really installed."""

import importlib.util
import sys

import pytest

from tests.support import ROOT

only_linux = pytest.mark.skipif(sys.platform != "linux", reason="only Linux needs them")


@pytest.fixture
def start(monkeypatch):
    """On a Debian that lacks one library for the screen until a command has run."""
    spec = importlib.util.spec_from_file_location("start", ROOT / "packaging" / "start.py")
    script = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(script)
    script.ran = []
    script.loads = lambda library: bool(script.ran) or library != "libxcb-cursor.so.0"
    monkeypatch.setattr(script.shutil, "which", lambda name: name == "apt-get")
    monkeypatch.setattr(script.subprocess, "run", lambda command, **_: script.ran.append(command))
    return script


@only_linux
def test_root_gets_what_is_missing(start, monkeypatch):
    monkeypatch.setattr(start.os, "geteuid", lambda: 0)
    start.ensure_libraries(start.OFFSCREEN)
    assert start.ran == ["apt-get update -qq; apt-get install -y --no-install-recommends libxcb-cursor0"]


@only_linux
def test_anyone_else_is_told_the_command_only_when_it_is_needed(start, monkeypatch):
    monkeypatch.setattr(start.os, "geteuid", lambda: 1000)
    start.ensure_libraries(start.OFFSCREEN)
    with pytest.raises(SystemExit, match=r"sudo apt-get install .* libxcb-cursor0"):
        start.ensure_libraries(start.ON_SCREEN)
    assert start.ran == []


def test_the_checkout_is_pointed_at_without_its_polish_letters(start, tmp_path):
    start.ROOT = tmp_path / "Łukasz"
    start.VENV = start.ROOT / ".venv"
    pointer = start.VENV / "Lib" / "site-packages" / "_editable_impl_gasdesk.pth"
    pointer.parent.mkdir(parents=True)
    pointer.write_text(str(start.ROOT), "utf-8")
    start.point_at_checkout()
    assert (pointer.parent / pointer.read_text("ascii").strip()).resolve() == start.ROOT.resolve()
