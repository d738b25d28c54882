"""Batches from CSV to CSV through the command line, start-up included."""

import csv
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path

from workload import Row, write_batch

HOUSEHOLDS = 3000
# The child reports its own peak and its helpers', since a peak read from outside includes the parent's at the fork.
CHILD = """
import sys
from gasdesk.cli import main
status = main(sys.argv[1:])
if sys.platform == "linux":
    import os, resource
    own = next(int(line.split()[1]) for line in open("/proc/self/status") if line.startswith("VmHWM"))
    others = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * (min(os.cpu_count(), 4) - 1)
    print(own + others, file=sys.stderr)
sys.exit(status)
"""


def _batch(folder: Path, count: int, out: str = "out.csv") -> tuple[float, str]:
    """Seconds, and peak memory."""
    write_batch(folder / "in.csv", count)
    command = [sys.executable, "-c", CHILD, "batch", "in.csv", "--out", out, "--lang", "en"]
    started = time.perf_counter()
    done = subprocess.run(
        command,
        cwd=folder,
        capture_output=True,
        text=True,
        check=True,
    )
    took = time.perf_counter() - started
    return took, f"{int(done.stderr) // 1024} MB" if done.stderr else "not measured"


def _openfisca_rate() -> float:
    from openfisca_core.simulation_builder import SimulationBuilder
    from openfisca_country_template import CountryTaxBenefitSystem

    system, started = CountryTaxBenefitSystem(), time.perf_counter()
    for number in range(HOUSEHOLDS):
        household = {"persons": {"a": {"salary": {"2024-01": 1000 + number}}}, "households": {"h": {"adults": ["a"]}}}
        simulation = SimulationBuilder().build_from_entities(system, household)
        simulation.trace = True
        simulation.calculate("total_taxes", "2024-01")
    return HOUSEHOLDS / (time.perf_counter() - started)


def rate(folder: Path) -> Iterator[Row]:
    theirs = max(_openfisca_rate() for _ in range(3))
    ours = 100_000 / min(_batch(folder, 100_000)[0] for _ in range(3))
    yield "batch of 100,000 bills", f"{ours:,.0f}/s", f"{theirs:,.0f}/s", f"{ours / theirs:.1f}×", "5× or more"
    alone = 100_000 / min(_batch(folder, 100_000, "out.txt")[0] for _ in range(3))  # only .csv is shared out
    assert (folder / "out.txt").read_bytes() == (folder / "out.csv").read_bytes()
    yield "the same in one process", f"{alone:,.0f}/s", f"{theirs:,.0f}/s", f"{alone / theirs:.1f}×", "5× or more"


def scale(folder: Path) -> Iterator[Row]:
    (small, _), (large, memory) = _batch(folder, 100_000), _batch(folder, 1_000_000)
    yield "1,000,000 rows against 100,000", f"{large:.1f} s", f"{small:.1f} s", f"{large / small:.1f}×", "11× at most"
    yield "memory at 1,000,000 rows", memory, "", "", "under 200 MB"


def in_the_window(folder: Path) -> Iterator[Row]:
    """In a process of its own, from XLSX too, whose cells stay in memory beside the bills."""
    from gasdesk.readers.tables.writer import write_table

    write_batch(folder / "in.csv", 100_000)
    with (folder / "in.csv").open(encoding="utf-8") as file:
        rows = csv.reader(file)
        write_table(folder / "in.xlsx", next(rows), ([int(c) if c.isdigit() else c for c in row] for row in rows))
    for name in ("in.csv", "in.xlsx"):
        done = subprocess.run([sys.executable, __file__, folder / name], check=True, stdout=subprocess.PIPE)
        yield (
            f"100,000 bills in the window, from {name[3:].upper()}",
            done.stdout.decode().strip(),
            "",
            "",
            "under 250 MB",
        )


def _window_batch(path: Path) -> None:
    from PySide6.QtWidgets import QApplication
    from windows import open_window

    from gasdesk.ui.pages.batch import BatchPage

    window, started = open_window(), time.perf_counter()
    window.show_page("batch")
    page = window.current
    assert isinstance(page, BatchPage)
    page.take_file(path)
    while page.progress.busy:
        time.sleep(0.02)
        QApplication.processEvents()
    QApplication.processEvents()
    assert page.batch and page.batch.tally.billed == 100_000
    peak = next(line.split()[1] for line in Path("/proc/self/status").read_text().splitlines() if "VmHWM" in line)
    print(f"{int(peak) // 1024} MB; {time.perf_counter() - started:.0f} s")


if __name__ == "__main__":
    _window_batch(Path(sys.argv[1]))
