"""Reading and checking an ordinary invoice."""

import statistics
import time
from collections.abc import Iterator
from pathlib import Path

from workload import Row

import gasdesk


def invoices(folder: Path) -> Iterator[Row]:
    path, times = Path(__file__).parents[2] / "tests/data/invoices/table-chromium.pdf", []
    for _ in range(21):
        started = time.perf_counter()
        gasdesk.read_invoice(path, home=folder)
        times.append((time.perf_counter() - started) * 1000)
    yield (
        "an invoice's PDF, read and checked",
        f"{statistics.median(times):.0f} ms; the first {times[0]:.0f} ms",
        "",
        "",
        "500 ms",
    )
