"""The window: launch, keystrokes, and a large database."""

import os
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from datetime import date
from decimal import Decimal
from pathlib import Path
from statistics import median, quantiles
from typing import TYPE_CHECKING

from workload import Row

if TYPE_CHECKING:
    from gasdesk.ui.kit.fields import Field
    from gasdesk.ui.window import Window

LAUNCHES = 21
POINTS, YEARS = 50_000, 10
# Each program ends as soon as its window has been drawn.
UNTIL_DRAWN = """
import os
from PySide6.QtWidgets import QApplication, QMainWindow
def until_drawn(*_):
    window = next(w for w in QApplication.topLevelWidgets() if isinstance(w, QMainWindow))
    while not window.windowHandle().isExposed():
        QApplication.processEvents()
    QApplication.processEvents()
    os._exit(0)
QApplication.exec = until_drawn
"""
EMPTY = UNTIL_DRAWN + "app = QApplication([]); w = QMainWindow(); w.resize(1280, 720); w.show(); app.exec()"
GASDESK = UNTIL_DRAWN + "from gasdesk.cli import main; main([])"
FRAME = (
    UNTIL_DRAWN
    + "from gasdesk.cli import main; from gasdesk.ui.window import Window; Window.start = until_drawn; main([])"
)


def _launches(*programs: tuple[str, Path]) -> list[float]:
    """Median milliseconds of each, run by turns."""
    times: list[list[float]] = [[] for _ in programs]
    for _ in range(LAUNCHES):
        for (code, home), taken in zip(programs, times, strict=True):
            started = time.perf_counter()
            subprocess.run(
                [sys.executable, "-c", code], env=os.environ | {"GASDESK_HOME": str(home), "LANGUAGE": "pl"}, check=True
            )
            taken.append((time.perf_counter() - started) * 1000)
    return list(map(median, times))


def launch(folder: Path) -> Iterator[Row]:
    frame, bill, empty = _launches((FRAME, folder), (GASDESK, folder), (EMPTY, folder))
    for what, ours, most in (("the window on screen", frame, 2), ("a drawn bill", bill, 3)):
        yield f"launch to {what}", f"{ours:.0f} ms", f"{empty:.0f} ms", f"{ours / empty:.2f}×", f"{most}× at most"


def open_window() -> "Window":
    from PySide6.QtTest import QTest
    from PySide6.QtWidgets import QApplication

    from gasdesk.services.workspace import Workspace
    from gasdesk.ui import app, appearance
    from gasdesk.ui.window import Window

    if QApplication.instance() is None:
        QApplication([])
    appearance.use_language("pl")
    appearance.use_theme("light")
    window = Window(Workspace(), remember=False)
    window.resize(1280, 720)
    window.show()
    app.start(window)
    QTest.qWaitForWindowExposed(window)
    return window


def _timed(what: str, step: Callable[[int], object], target: str) -> Row:
    """Each step, with the layout and the painting that follow it."""
    from PySide6.QtWidgets import QApplication

    times = []
    for number in range(200):
        started = time.perf_counter()
        step(number)
        for _ in range(3):
            QApplication.processEvents()
        times.append((time.perf_counter() - started) * 1000)
    return what, f"{median(times):.1f} ms; 95% in {quantiles(times, n=20)[-1]:.1f} ms", "", "", target


def _retyping(field: "Field") -> Callable[[int], None]:
    """A step that types another last digit into the field."""
    from PySide6.QtTest import QTest
    from PySide6.QtWidgets import QLineEdit

    edit = field.control
    assert isinstance(edit, QLineEdit)

    def step(number: int) -> None:
        edit.setSelection(len(edit.text()) - 1, 1)
        QTest.keyClicks(edit, str(number % 10))

    return step


def keystrokes(_folder: Path) -> Iterator[Row]:
    window = open_window()
    yield _timed("keystroke, calculator", _retyping(window.bill.form["last.m3"]), "16 ms")
    window.close()


def _fill_a_home(folder: Path) -> None:
    """Ten years of two-monthly invoices with their lines, of which the last ends in November 2026."""
    from gasdesk.base.days import DAY, add_months
    from gasdesk.base.validation import validated
    from gasdesk.household.kept import KeptInvoice
    from gasdesk.invoices.line_check import with_area_apart
    from gasdesk.invoices.printed import PrintedInvoice
    from gasdesk.services.household.invoices import Invoices
    from gasdesk.services.workspace import Workspace

    workspace, dial = Workspace(folder), 1000
    invoices = Invoices(workspace)
    key = invoices.homes.begin("Dom")
    for number in range(6 * YEARS):
        first, m3 = add_months(date(2026 - YEARS, 11, 13), 2 * number), (650, 600, 290, 90, 80, 235)[number % 6]
        rates = [("fuel", 11 * m3, "0.19729"), ("subscription", 2, "6.40")]
        rates += [("distribution_variable", 11 * m3, "0.05"), ("distribution_fixed", 2, "45.00")]
        lines = [
            {"kind": kind, "quantity": quantity, "price": price, "net": round(quantity * Decimal(price), 2)}
            for kind, quantity, price in rates
        ]
        figures = {"from": first, "to": add_months(first, 2) - DAY, "seller": "myORLEN", "group": "W-3.6_PO"}
        figures |= {"factor": 11, "meters": [{"meter": "7", "first_m3": dial, "last_m3": dial + m3}], "lines": lines}
        invoices.store.put(key, KeptInvoice(with_area_apart(validated(PrintedInvoice, figures))))
        dial += m3
    workspace.close()


def a_home(folder: Path) -> Iterator[Row]:
    from gasdesk.ui import errands
    from gasdesk.ui.kit.fields import Field

    home = Path(os.environ["GASDESK_HOME"])
    _fill_a_home(home)
    page, calculator = _launches((GASDESK, home), (GASDESK, folder / "empty"))
    yield "launch to a home of ten years", f"{page:.0f} ms", f"{calculator:.0f} ms", f"{page / calculator:.2f}×", "1×"

    window = open_window()

    def typing_on(title: str, values: dict[str, str]) -> Row:
        """The last of the values is typed again and again."""
        fields = {field.key: field for field in window.current.findChildren(Field) if field.isVisible()}
        for key, value in values.items():
            fields[key].set_value(value)
        return _timed(f"keystroke, {title}", _retyping(fields[key]), "16 ms")

    yield typing_on("today's reading", {"m3": "20750"})
    window.ask(errands.TypeInvoice())
    yield typing_on("a paper invoice", {"to": "12.12.2026", "gross": "1100", "last_m3": "20750"})
    window.show_page("compare")
    yield typing_on("an offer", {"fee": "19,99", "months": "24", "price": "0,245"})
    window.show_page("bill")
    period = {"first.date": "13.11.2026", "last.date": "12.12.2026"}
    yield typing_on("a home's calculator", period | {"first.m3": "20450", "last.m3": "20750"})
    window.close()


def _fill(home: Path) -> None:
    from gasdesk.billing.request import Reading
    from gasdesk.services.accounts.books import summaries
    from gasdesk.services.points.keeping import DeliveryPoints
    from gasdesk.services.workspace import Workspace

    points = DeliveryPoints(Workspace(home))
    readings = [Reading(date=date(2017 + at // 12, at % 12 + 1, 1), m3=Decimal(at * 150)) for at in range(YEARS * 12)]
    with points.workspace.database.transaction():
        for number in range(POINTS):
            details = {
                "name": f"{number * 7919 % POINTS:010}",
                "customer": f"Odbiorca {number}",
                "address": f"Źródlana {number % 300}",
            }
            key = points.add_point(details, {"seller": "pgnig", "annual_m3": 1800})
            points.store.put_readings(key, readings)
    summaries(points.workspace)
    points.workspace.close()


def many_points(folder: Path) -> Iterator[Row]:
    from gasdesk.services.workspace import Workspace
    from gasdesk.ui.pages.points.page import PointsPage

    _fill(folder / "home")
    with Workspace(folder / "empty").database.transaction():
        pass
    full, empty = _launches((GASDESK, folder / "home"), (GASDESK, folder / "empty"))
    yield "launch with 50,000 points", f"{full:.0f} ms", f"{empty:.0f} ms", f"{full / empty:.2f}×", "no slower"
    window = open_window()
    window.show_page("points")
    page = window.current
    assert isinstance(page, PointsPage)
    listing, keys = page.listing, range(1, POINTS)
    texts = ("zrodlana 17", "odbiorca 49999", "nobody", "", "0000012")
    yield _timed("searching 50,000 points", lambda number: listing.search.setText(texts[number % len(texts)]), "100 ms")
    listing.search.clear()
    yield _timed("opening a point of 120 readings", lambda number: page.select(keys[number]), "100 ms")
    window.close()
