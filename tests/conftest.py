import io
import json
import os
import sys
from contextlib import closing
from types import SimpleNamespace

import pytest
from hypothesis import HealthCheck, settings

from gasdesk.base.words import set_language
from gasdesk.catalog.loader import load_catalog
from gasdesk.cli import main
from gasdesk.services.workspace import Workspace

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=int(os.environ.get("GASDESK_EXAMPLES", "100")),
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    monkeypatch.setenv("GASDESK_HOME", str(tmp_path / "home"))
    monkeypatch.setenv("GASDESK_TODAY", "2026-12-20")
    monkeypatch.setenv("LANGUAGE", "en")
    set_language("en")
    return tmp_path / "home"


@pytest.fixture(scope="session")
def catalog():
    return load_catalog()


@pytest.fixture
def workspace(home):
    with closing(Workspace(home)) as opened:
        yield opened


@pytest.fixture
def run(capsys, monkeypatch):
    """The command line, in this process. `stdin` is text, or data to give as JSON."""

    def command(*arguments, stdin=""):
        text = stdin if isinstance(stdin, str) else json.dumps(stdin)
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(text.encode())))
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            status = stop.code
        out, err = capsys.readouterr()
        return SimpleNamespace(status=status, out=out, err=err, json=json.loads(out) if "--json" in arguments else None)

    return command
