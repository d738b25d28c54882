"""The reports of a month's end for 5,000 points and for 50,000, and statements whose transfers are all alike."""

import os
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path

from months import FEW, MANY, fill
from workload import Row

REPORTS = {
    "the reading sheet": ["readings", "sheet", "2026-12"],
    "the list of debtors": ["reminders"],
    "the closing": ["close", "2026-12"],
}


def _seconds(home: Path, today: str, *arguments: str) -> float:
    environment = os.environ | {"GASDESK_HOME": str(home), "GASDESK_TODAY": today}
    started = time.perf_counter()
    subprocess.run([sys.executable, "-m", "gasdesk", *arguments], env=environment, check=True, capture_output=True)
    return time.perf_counter() - started


def _row(what: str, few: float, many: float) -> Row:
    return what, f"{many:.1f} s", f"{few:.1f} s", f"{many / few:.1f}×", "11× at most"


def months_end(folder: Path) -> Iterator[Row]:
    """Each report is a command that also writes its workbook. Every customer has a bill, and is overdue."""
    homes = [folder / "few", folder / "many"]
    for home, count in zip(homes, (FEW, MANY), strict=True):
        fill(home, count)
        _seconds(home, "2026-12-02", "run", "2026-11", "--save", "--json")
        _seconds(home, "2027-01-04", "firm", "days_to_pay=14")
        _seconds(home, "2027-01-04", "close", "2026-01", "--json")  # The day's backup is no part of a report.
    for name, command in REPORTS.items():
        few, many = (
            _seconds(home, "2027-01-04", *command, "--json", "--out", str(folder / "out.xlsx")) for home in homes
        )
        yield _row(f"{name} of 50,000 points against 5,000", few, many)


def statements(folder: Path) -> Iterator[Row]:
    """All the transfers share a day, an amount, a title and a sender. A second file then repeats half of them."""
    seconds = []
    for count in (FEW, MANY):
        home = folder / str(count)
        fill(home, 100)
        total = 0.0
        for first in (0, count // 2):
            rows = (f"2026-12-10;100,00;za gaz;JAN NOWAK;T{number:07}" for number in range(first, first + count))
            (folder / "bank.csv").write_text("\n".join(["Data;Kwota;Opis;Nadawca;Nr transakcji", *rows]), "utf-8")
            total += _seconds(home, "2026-12-20", "payments", "import", str(folder / "bank.csv"), "--json")
        seconds.append(total)
    yield _row("two statements of 50,000 like transfers against 5,000", *seconds)
