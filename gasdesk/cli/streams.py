"""Standard output and error: their encoding, and a reader that has gone away."""

import codecs
import errno
import io
import json
import os
import stat
import sys
import unicodedata

_STAND_INS = {"−": "-", "–": "-", "„": '"', "”": '"', "“": '"', "’": "'", "›": ">", "→": "->", "…": "...", "·": "-"}


def _stand_in(error: UnicodeError) -> tuple[str, int]:
    """Write a sign that a code page lacks as the nearest that it has: "m³" becomes "m3"."""
    assert isinstance(error, UnicodeEncodeError)
    lacking = error.object[error.start]
    plain = _STAND_INS.get(lacking) or unicodedata.normalize("NFKD", lacking).encode("ascii", "ignore").decode()
    return plain or "?", error.start + 1


def _json_escape(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return json.dumps(error.object[error.start : error.end])[1:-1], error.end


codecs.register_error("stand_in", _stand_in)
codecs.register_error("json_escape", _json_escape)


def _code_page_of_reader(stream: io.TextIOWrapper) -> int:
    """In a Windows console, `more`, `findstr` and PowerShell read a pipe in its code page. Elsewhere it is zero."""
    if sys.platform != "win32" or "PYTHONIOENCODING" in os.environ or sys.flags.utf8_mode:
        return 0
    import ctypes

    try:
        is_pipe = stat.S_ISFIFO(os.fstat(stream.fileno()).st_mode)
    except (OSError, ValueError):
        return 0
    return int(ctypes.windll.kernel32.GetConsoleOutputCP()) if is_pipe else 0


def set_encodings(*, as_json: bool) -> None:
    """Output is UTF-8, unless its reader takes it for something else. JSON is then ASCII, which suits any reader."""
    for stream in (sys.stdout, sys.stderr):
        if not isinstance(stream, io.TextIOWrapper):
            continue
        code_page = _code_page_of_reader(stream)
        if not code_page:
            stream.reconfigure(encoding="utf-8", errors="replace")
        elif as_json and stream is sys.stdout:
            stream.reconfigure(encoding="ascii", errors="json_escape")
        else:
            stream.reconfigure(encoding=f"cp{code_page}", errors="stand_in")


def is_closed_pipe(error: Exception) -> bool:
    """Windows reports one as an invalid argument."""
    on_windows = sys.platform == "win32" and isinstance(error, OSError) and not error.filename
    return isinstance(error, BrokenPipeError) or (on_windows and getattr(error, "errno", 0) == errno.EINVAL)


def discard_output() -> None:
    """Send what is left nowhere, or Python complains of the closed pipe as it exits."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
