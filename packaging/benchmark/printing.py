"""A PDF for each bill, against a plain reportlab table in the same fonts."""

import time
from collections.abc import Iterator
from pathlib import Path

from workload import Row, write_batch

COUNT = 1000


def _plain_tables(folder: Path) -> None:
    from reportlab.lib.pagesizes import A4
    from reportlab.platypus import SimpleDocTemplate, Table

    from gasdesk.report.fonts import BOLD, REGULAR

    for number in range(COUNT):
        rows = [
            [f"Opłata {row}", "01.01.2026", f"{number + row} kWh", "19,729", f"{number},{row:02} zł"]
            for row in range(20)
        ]
        table = Table(rows)
        table.setStyle([("FONTNAME", (0, 0), (-1, -1), REGULAR), ("FONTNAME", (0, 0), (-1, 0), BOLD)])
        SimpleDocTemplate(str(folder / f"plain-{number}.pdf"), pagesize=A4).build([table])


def pdfs(folder: Path) -> Iterator[Row]:
    from gasdesk.base.words import speaking
    from gasdesk.readers.tables.columns import BATCH
    from gasdesk.readers.tables.reader import Table
    from gasdesk.readers.tables.sources import from_file
    from gasdesk.report.pdf_canvas import register_fonts
    from gasdesk.services.batch.outcomes import from_table
    from gasdesk.services.batch.output import write_batch as write_outputs
    from gasdesk.services.printing import stored_letterhead
    from gasdesk.services.workspace import Workspace

    write_batch(folder / "in.csv", COUNT)
    register_fonts()
    workspace, ours, theirs = Workspace(), [], []
    for _ in range(3):
        started = time.perf_counter()
        with speaking("pl"):
            write_outputs(
                from_table(workspace.catalog, workspace.values, Table(from_file(folder / "in.csv"), BATCH)),
                stored_letterhead(workspace),
                folder=folder / "pdf",
            )
        ours.append(time.perf_counter() - started)
        started = time.perf_counter()
        _plain_tables(folder)
        theirs.append(time.perf_counter() - started)
    mine, plain = min(ours) * 1000 / COUNT, min(theirs) * 1000 / COUNT
    yield "a page of 1,000 bill PDFs", f"{mine:.1f} ms", f"{plain:.1f} ms", f"{mine / plain:.2f}×", "2× at most"
