"""Output that is piped in a Windows console."""

import errno
import io
import json
import sys

import pytest

from gasdesk.cli import streams

TEXT = "Zużycie: 5 m³ − „Łódź”"


def piped(monkeypatch, text, *, as_json):
    pipe = io.TextIOWrapper(io.BytesIO())
    monkeypatch.setattr(sys, "stdout", pipe)
    monkeypatch.setattr(sys, "stderr", None)
    monkeypatch.setattr(streams, "_code_page_of_reader", lambda _: 852)
    streams.set_encodings(as_json=as_json)
    print(text, end="", flush=True)
    return pipe.buffer.getvalue()


def test_text_is_in_the_consoles_code_page(monkeypatch):
    assert piped(monkeypatch, TEXT, as_json=False).decode("cp852") == 'Zużycie: 5 m3 - "Łódź"'


@pytest.mark.parametrize("encoding", ["utf-8", "cp852", "cp1250"])
def test_json_is_right_however_it_is_decoded(encoding, monkeypatch):
    assert json.loads(piped(monkeypatch, f'"{TEXT}"', as_json=True).decode(encoding)) == TEXT


def test_windows_word_for_a_closed_pipe_is_no_fault(monkeypatch):
    monkeypatch.setattr(sys, "platform", "win32")
    assert streams.is_closed_pipe(OSError(errno.EINVAL, "Invalid argument"))
    assert not streams.is_closed_pipe(OSError(errno.EINVAL, "Invalid argument", "a?.pdf"))
