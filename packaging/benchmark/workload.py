"""Seeded, varied input for the benchmarks."""

import compileall
import csv
import random
import shutil
import subprocess
from datetime import date, timedelta
from pathlib import Path

Row = tuple[str, str, str, str, str]
"""What, the result, the baseline, their ratio, and the target."""

AREAS = ("GD", "PO", "TA", "WA", "WR", "ZA")
# A seller, the first day of its known rates, and how many days they run.
SELLERS = (
    ("pgnig", date(2022, 1, 1), 1826),
    ("pgnig", date(2026, 1, 1), 365),
    ("nida-media", date(2026, 1, 1), 365),
    ("tauron", date(2022, 10, 1), 639),
    ("one", date(2020, 11, 1), 365),
    ("polkomtel", date(2020, 11, 1), 365),
)


def write_batch(path: Path, count: int) -> None:
    """Every row has its own dates, readings and factor, and every bill has distribution: PSG's or typed rates."""
    dice = random.Random(1)
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file)
        writer.writerow("point seller from to start_m3 end_m3 annual_m3 factor area variable fixed".split())  # noqa: SIM905
        for number in range(count):
            seller, first, span = dice.choice(SELLERS)
            days = dice.randint(28, 190)
            start = first + timedelta(dice.randint(0, span - days))
            annual, dial = dice.choice((120, 700, 1500, 2500, 6000)) + dice.randint(0, 99), dice.randint(0, 60_000)
            known = start.year == 2026 and annual > 1200
            network = (dice.choice(AREAS), "", "") if known else ("", f"5.{dice.randint(100, 999)}", "40.50")
            readings = start, start + timedelta(days), dial, dial + annual * days // 365
            writer.writerow((f"Punkt {number}", seller, *readings, annual, f"11.{dice.randint(100, 499)}", *network))


def unpack_release(commit: str, folder: Path) -> Path:
    """Take a release from git's history, and return the folder to put on Python's path."""
    release, archive = folder / "release", folder / "release.zip"
    subprocess.run(["git", "archive", "-o", archive, commit], cwd=Path(__file__).parents[2], check=True)
    shutil.unpack_archive(archive, release)
    compileall.compile_dir(release / "gasdesk", quiet=1)
    return release
