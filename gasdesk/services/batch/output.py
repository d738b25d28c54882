"""A batch's results as a table and as PDFs. Each output appears whole or not at all."""

import os
import shutil
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path

from gasdesk.accounts.doubts import warnings_text
from gasdesk.base.files import file_refusal, replacing, safe_name
from gasdesk.base.words import Joined, Msg, language, tr
from gasdesk.readers.tables.writer import table_writer, write_table
from gasdesk.report.letterhead import Letterhead
from gasdesk.services.batch.outcomes import Outcome
from gasdesk.services.batch.tally import Tally

Sink = Callable[[Outcome], object]
KEYS = ("point", "group", "m3", "factor", "kwh", "net", "vat", "gross", "error")
"""The columns of an English CSV, which scripts rely on."""
MORE_KEYS = ("from", "to", "due")


def headers() -> list[str]:
    return [
        *(
            tr("Delivery point"),
            tr("Tariff group"),
            "m³",
            tr("Factor"),
            "kWh",
            tr("Net"),
            "VAT",
            tr("Gross"),
            tr("Error"),
        ),
        *(tr("Opening date"), tr("Closing date"), tr("Amount due"), tr("Notices")),
    ]


def cells(outcome: Outcome, *, more: bool = True) -> list[object]:
    bill, saved = outcome.bill, outcome.saved
    figures: list[object]
    further: list[object]
    if bill:
        totals, usage, codes = bill.totals, bill.usage, bill.marks
        figures = [bill.group, usage.m3, bill.factor.value, bill.kwh, totals.net, totals.vat, totals.gross, ""]
        further = [usage.read_on(usage.start), usage.read_on(usage.end), bill.due] if more else []
    elif saved:
        found, codes = saved.bill.figures, saved.bill.figures.notices
        figures = [found.group, found.m3, found.factor, found.kwh, found.net, found.vat, found.gross, ""]
        further = [*saved.days, saved.bill.contents.balance] * more
    else:
        return [outcome.point, *[None] * 7, outcome.remark, *[None] * (1 + 3 * more)]
    number = Msg("Saved as no. {number}.", number=saved.label) if saved else ""
    notes = str(Joined(*outcome.doubts, number, warnings_text(codes))) if codes or saved or outcome.doubts else ""
    return [outcome.point, *figures, *further, notes]


def table_form(path: Path) -> tuple[list[str], bool]:
    """The headers, and whether they include the dates and the amount due."""
    if language() == "pl":
        return headers(), True
    more = path.suffix.lower() == ".xlsx"
    return [*KEYS, *MORE_KEYS * more, "notes"], more


def write_cells(path: Path, rows: Iterable[Sequence[object]]) -> None:
    """From all of each row's `cells`."""
    names, more = table_form(path)
    write_table(path, names, (row if more else [*row[: len(KEYS)], row[-1]] for row in rows))


@contextmanager
def table_sink(path: Path) -> Iterator[Sink]:
    names, more = table_form(path)
    with table_writer(path, names) as write:
        yield lambda outcome: write(cells(outcome, more=more))


@contextmanager
def _scratch_folder(parent: Path) -> Iterator[Path]:
    """On Windows, files made in a `TemporaryDirectory` would keep its rights, and colleagues could not open them."""
    scratch = parent / f".gasdesk-{os.urandom(4).hex()}"
    scratch.mkdir()
    try:
        yield scratch
    finally:
        shutil.rmtree(scratch, ignore_errors=True)


@contextmanager
def folder_sink(folder: Path, letterhead: Letterhead) -> Iterator[Sink]:
    """One PDF a bill. The row's number leads each name, so two points of one name keep both files."""
    from gasdesk.report.pdf import as_pdf

    try:
        folder.mkdir(parents=True, exist_ok=True)
        with _scratch_folder(folder) as scratch:

            def write(outcome: Outcome) -> None:
                period = outcome.saved.bill if outcome.saved else outcome.bill and outcome.bill.usage
                for at, page in enumerate(outcome.documents()):
                    name = (
                        f"{outcome.row:04}-{safe_name(outcome.point)}-{period and period.end}{f'-{at}' * bool(at)}.pdf"
                    )
                    Path(scratch, name).write_bytes(as_pdf(page, letterhead))

            yield write
            for name in os.listdir(scratch):
                os.replace(Path(scratch, name), folder / name)
    except OSError as error:
        raise file_refusal(folder, error, writing=True) from None


@contextmanager
def single_pdf_sink(path: Path, letterhead: Letterhead) -> Iterator[Sink]:
    from gasdesk.report.pdf import Pdf

    with replacing(path) as scratch, scratch.open("wb") as file:
        pdf = Pdf(file, tr("Natural gas bill"), letterhead)

        def write(outcome: Outcome) -> None:
            for page in outcome.documents():
                pdf.add(page)

        yield write
        pdf.save()


def write_batch(
    outcomes: Iterable[Outcome],
    letterhead: Letterhead,
    *,
    table: Path | None = None,
    folder: Path | None = None,
    pdf: Path | None = None,
) -> Tally:
    tally = Tally()
    with ExitStack() as stack:
        sinks = [stack.enter_context(folder_sink(folder, letterhead))] if folder else []
        sinks += [stack.enter_context(single_pdf_sink(pdf, letterhead))] if pdf else []
        sinks += [stack.enter_context(table_sink(table))] if table else []
        for outcome in outcomes:
            tally.add(outcome)
            for sink in sinks:
                sink(outcome)
    return tally
