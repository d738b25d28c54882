"""Measures each speed target beside its baseline, and prints a table for docs/performance.md.

Name some of the parts to run only those. Run it on a screen, or under `xvfb-run -a`.
"""

import compileall
import os
import platform
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import batches
import months
import printing
import reading
import reports
import saving
import windows

import gasdesk

PARTS = {
    "launch": windows.launch,
    "keys": windows.keystrokes,
    "home": windows.a_home,
    "batch": batches.rate,
    "scale": batches.scale,
    "memory": batches.in_the_window,
    "pdf": printing.pdfs,
    "invoice": reading.invoices,
    "points": windows.many_points,
    "month": months.monthly_run,
    "reports": reports.months_end,
    "statement": reports.statements,
    "first": saving.first_month,
    "years": saving.long_accounts,
}


def main(names: list[str]) -> None:
    if unknown := set(names) - set(PARTS):
        sys.exit(f"Unknown: {', '.join(unknown)}. The parts are: {', '.join(PARTS)}.")
    if sys.platform == "linux" and not (os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")):
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    compileall.compile_dir(Path(gasdesk.__file__).parent, quiet=1)  # as an installed copy is
    screen = os.environ.get("QT_QPA_PLATFORM", "on a screen")
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}, {screen}\n")
    print("| what | gasdesk | baseline | ratio | target |\n| --- | --- | --- | --- | --- |")
    for name in names or PARTS:
        with TemporaryDirectory() as folder:
            os.environ |= {"GASDESK_HOME": str(Path(folder, "home")), "GASDESK_TODAY": "2026-12-20"}
            for row in PARTS[name](Path(folder)):
                print(f"| {' | '.join(row)} |", flush=True)


main(sys.argv[1:])
