"""Saving a month's bills: a first month against the last release, and long accounts against short ones."""

import csv
import os
import random
import shutil
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import closing
from decimal import Decimal
from pathlib import Path

from workload import AREAS, Row, unpack_release

RELEASE = "b82ddaa"
FIRST_MONTH_POINTS = 2_000
LONG_ACCOUNT_POINTS = 1_200
"""With so many, both databases are too large to be checked for damage at each start, so the two are treated alike."""
TURNS = 5


def _environment(home: Path, source: Path | None) -> dict[str, str]:
    return os.environ | {"GASDESK_HOME": str(home)} | ({"PYTHONPATH": str(source)} if source else {})


def _write_table(path: Path, rows: list[list[object]]) -> Path:
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows(rows)
    return path


def _fill_by_import(home: Path, source: Path | None) -> None:
    """Each point has its own yearly use, distribution, 14 monthly readings and a debt. Any release can import them."""
    dice = random.Random(1)
    points: list[list[object]] = [
        ["point", "customer", "address", "seller", "annual_m3", "factor", "area", "billed_to", "opening_balance"]
    ]
    readings: list[list[object]] = [["point", "date", "m3"]]
    for number in range(FIRST_MONTH_POINTS):
        name, monthly = f"P-{number}", dice.randint(110, 600)
        terms = ["pgnig", monthly * 12, "11.3120", dice.choice(AREAS)]
        points.append(
            [name, f"Odbiorca {number}", "Polna 1, 00-000 Miasto", *terms, "2026-11-01", dice.randint(0, 300)]
        )
        for month in range(10, 24):
            readings.append([name, f"{2025 + month // 12}-{month % 12 + 1:02}-01", month * monthly])
    commands = (
        ["firm", "name=Gaz", "address=Polna 1, 00-000 Miasto", "account=61109010140000071219812874"],
        ["points", "import", str(_write_table(home.parent / "points.csv", points))],
        ["readings", "import", str(_write_table(home.parent / "readings.csv", readings))],
    )
    for command in commands:
        subprocess.run(
            [sys.executable, "-P", "-m", "gasdesk", *command],
            env=_environment(home, source),
            check=True,
            capture_output=True,
        )


def _fill_with_bills(home: Path, years: int) -> None:
    """Each point has been read, billed and paid every month up to October 2026, and read for November."""
    from gasdesk.base.days import DAY, Month
    from gasdesk.billing.request import Reading
    from gasdesk.services.accounts.monthly_run import MonthlyRun
    from gasdesk.services.accounts.transfers import Transfers
    from gasdesk.services.firm import set_firm
    from gasdesk.services.points.keeping import DeliveryPoints
    from gasdesk.services.workspace import Workspace

    dice = random.Random(1)
    months = [Month(2026, 11).plus(-back) for back in range(12 * years, 0, -1)]
    with closing(Workspace(home)) as workspace:
        set_firm(
            workspace, {"name": "Gaz", "address": "Polna 1, 00-000 Miasto", "account": "61109010140000071219812874"}
        )
        points = DeliveryPoints(workspace, in_bulk=True)
        with points.transaction():
            for number in range(LONG_ACCOUNT_POINTS):
                monthly = dice.randint(110, 600)
                terms = {"tariff": "pgnig-16", "annual_m3": monthly * 12, "factor": "11.312"}
                details = {"name": f"P-{number}", "customer": f"Odbiorca {number}", "address": "Polna 1, 00-000 Miasto"}
                key = points.add_point(details, terms | {"distribution": {"variable": 5, "fixed": 40}})
                days = [months[0].plus(later).start for later in range(len(months) + 2)]
                readings = [Reading(date=day, m3=Decimal(count * monthly)) for count, day in enumerate(days)]
                points.store.put_readings(key, readings)
            for month in months:
                for row in MonthlyRun(workspace, month, today=month.end + DAY).save().saved_now:
                    Transfers(workspace).add_typed(
                        row.key, {"date": month.end + 9 * DAY, "amount": row.gross, "note": row.label}
                    )


def _seconds_to_save(filled: Path, source: Path | None = None) -> float:
    """In a process of its own, on a copy of the data."""
    home = filled.with_name("copy")
    shutil.rmtree(home, ignore_errors=True)
    shutil.copytree(filled, home)
    done = subprocess.run(
        [sys.executable, __file__], env=_environment(home, source), check=True, stdout=subprocess.PIPE
    )
    return float(done.stdout)


def _time_one_run() -> None:
    """The program is loaded first, and the day's backup is made by another change, so that only the saving is timed."""
    import gasdesk

    gasdesk.run("2026-10")
    gasdesk.set_calorific_value("unused", "2027-12", "11.3")
    started = time.perf_counter()
    rows = gasdesk.run("2026-11", save=True)["rows"]
    print(time.perf_counter() - started)
    assert rows and all(row["status"] == "saved" for row in rows)


def first_month(folder: Path) -> Iterator[Row]:
    release = unpack_release(RELEASE, folder)
    _fill_by_import(folder / "ours", None)
    _fill_by_import(folder / "theirs", release)
    turns = [(_seconds_to_save(folder / "ours"), _seconds_to_save(folder / "theirs", release)) for _ in range(TURNS)]
    ours, theirs = map(min, zip(*turns, strict=True))
    what = f"saving a first month of {FIRST_MONTH_POINTS:,} points, against release {RELEASE}"
    yield what, f"{ours:.1f} s", f"{theirs:.1f} s", f"{ours / theirs:.2f}×", "0.5× at most"


def long_accounts(folder: Path) -> Iterator[Row]:
    _fill_with_bills(folder / "five", years=5)
    _fill_with_bills(folder / "one", years=1)
    turns = [(_seconds_to_save(folder / "five"), _seconds_to_save(folder / "one")) for _ in range(TURNS)]
    five, one = map(min, zip(*turns, strict=True))
    what = "saving a month after five years of bills, against one year"
    yield what, f"{five:.2f} s", f"{one:.2f} s", f"{five / one:.2f}×", "1.3× at most"


if __name__ == "__main__":
    _time_one_run()
