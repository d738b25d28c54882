"""The monthly run in the window, for 5,000 points and for 50,000, and the table of balances after it."""

import json
import os
import random
import subprocess
import sys
import time
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from pathlib import Path
from statistics import median

from workload import AREAS, Row

FEW, MANY = 5_000, 50_000


def fill(home: Path, count: int) -> None:
    """Each point has its own yearly use, distribution, 14 monthly readings, an individual account and a debt."""
    from stdnum import iban

    from gasdesk.base.days import Month
    from gasdesk.billing.request import Reading
    from gasdesk.services.firm import set_firm
    from gasdesk.services.points.keeping import DeliveryPoints
    from gasdesk.services.workspace import Workspace

    points, dice = DeliveryPoints(Workspace(home), in_bulk=True), random.Random(1)
    set_firm(points.workspace, {"name": "Gaz", "address": "Polna 1, 00-000 Miasto"})
    with points.transaction():
        for number in range(count):
            monthly, account = dice.randint(110, 600), f"{number:024}"
            details = {
                "name": f"{number * 7919 % count:010}",
                "customer": f"Odbiorca {number}",
                "address": f"Źródlana {number % 300}, 00-000 Miasto",
                "account": iban.calc_check_digits(f"PL00{account}") + account,
                "billed_to": date(2026, 11, 1),
                "opening_balance": dice.randint(0, 300),
            }
            terms = {"seller": "pgnig", "annual_m3": monthly * 12, "factor": "11.312"}
            key = points.add_point(details, terms | {"distribution": {"area": dice.choice(AREAS)}})
            days = (Month(2025, 11).plus(at).start for at in range(14))
            points.store.put_readings(key, [Reading(date=d, m3=Decimal(at * monthly)) for at, d in enumerate(days)])
    points.workspace.close()


def _measure(*, with_run: bool) -> None:
    """In a process of its own, so that its peak memory is this work's."""
    if sys.platform != "linux":
        raise SystemExit("Memory is measured on Linux only.")
    import resource

    from PySide6.QtTest import QTest
    from PySide6.QtWidgets import QApplication
    from windows import open_window

    from gasdesk.ui.kit.jobs import Progress

    window, seconds = open_window(), {}

    def wait(what: str, started: float) -> None:
        QApplication.processEvents()
        while any(progress.busy for progress in window.findChildren(Progress)):
            time.sleep(0.02)
            QApplication.processEvents()
        seconds[what] = time.perf_counter() - started

    if with_run:
        from gasdesk.ui.pages.month.page import MonthPage

        started = time.perf_counter()
        window.show_page("run")
        wait("work", started)
        page, started = window.current, time.perf_counter()
        assert isinstance(page, MonthPage)
        page.bills.save()
        wait("save", started)
        assert all(row.status == "saved" for row in page.worked.rows)
    QTest.qWait(1000)  # until the page in view is drawn
    started = time.perf_counter()
    window.show_page("points")
    wait("balances", started)
    print(json.dumps(seconds | {"peak": resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024}))


def _measured(home: Path, *options: str) -> dict[str, float]:
    done = subprocess.run(
        [sys.executable, __file__, *options],
        env=os.environ | {"GASDESK_HOME": str(home)},
        check=True,
        stdout=subprocess.PIPE,
    )
    figures: dict[str, float] = json.loads(done.stdout)
    return figures


def monthly_run(folder: Path) -> Iterator[Row]:
    fill(folder / "few", FEW)
    fill(folder / "many", MANY)
    few, many = _measured(folder / "few", "--run"), _measured(folder / "many", "--run")
    fresh = median(_measured(folder / "many")["balances"] for _ in range(9))
    small, large = (run["work"] + run["save"] for run in (few, many))
    yield (
        "a month of 50,000 points against 5,000",
        f"{large:.0f} s",
        f"{small:.1f} s",
        f"{large / small:.1f}×",
        "11× at most",
    )
    ratio = f"{many['save'] / many['work']:.1f}×"
    yield "saving it against working it out", f"{many['save']:.0f} s", f"{many['work']:.0f} s", ratio, "5× at most"
    yield "the window's memory for it", f"{many['peak']:.0f} MB", "", "", "under 500 MB"
    yield "opening the balances of 50,000 points", f"{many['balances'] * 1000:.0f} ms", "", "", "200 ms"
    yield "the same in a new window", f"{fresh * 1000:.0f} ms", "", "", "200 ms"


if __name__ == "__main__":
    _measure(with_run="--run" in sys.argv)
