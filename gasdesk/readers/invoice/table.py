"""An invoice's charges with their total: its parts are read in each way that cells may wrap, and the best is kept."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from gasdesk.readers.invoice.charges import Charge, charges_in
from gasdesk.readers.invoice.documents import Document
from gasdesk.readers.invoice.parts import Part, parts_of
from gasdesk.readers.invoice.proof import Proof, prove
from gasdesk.readers.invoice.row import Row
from gasdesk.readers.invoice.to_pay import Reckoning
from gasdesk.readers.invoice.wrapping import WAYS, FileOrder, rows_of

MOST_ASIDES = 4


class Table(NamedTuple):
    """One reading of all the parts."""

    proof: Proof
    left_out: list[Charge]
    """Rows with a quantity and a price that are not part of the total."""
    forecasts: list[Part]
    """The parts about forecasts that are deducted or still to come."""


class _ReadPart(NamedTuple):
    part: Part
    rows: list[Row]
    charges: list[Charge]


def table_of(document: Document, file_order: FileOrder) -> Table:
    """Return the reading that adds up, and that understands the most."""
    parts = parts_of(document)
    tables, seen = [], set()
    for way in WAYS:
        rows = [rows_of(part.lines, way, file_order) for part in parts]
        texts = tuple(row.text for each in rows for row in each)
        if texts not in seen:
            seen.add(texts)
            read = [
                _ReadPart(part, each, charges_in(each, part.header, document))
                for part, each in zip(parts, rows, strict=True)
            ]
            tables.append(max(_tables(read, document), key=lambda table: table.proof.adds_up))
    return max(tables, key=_merit)


def _tables(parts: Sequence[_ReadPart], document: Document) -> Iterator[Table]:
    """Give the table of the period's own parts. A mere mention of a forecast may have set some of them aside, so
    unless it adds up, give it again with each of the parts that are aside.
    """
    own = _table(parts, document, taking_in=None)
    yield own
    if not own.proof.adds_up:
        asides = [read.part for read in parts if read.part.is_aside and read.part.has_amounts]
        yield from (_table(parts, document, taking_in=aside) for aside in asides[:MOST_ASIDES])


def _table(parts: Sequence[_ReadPart], document: Document, taking_in: Part | None) -> Table:
    own = [read for read in parts if not read.part.is_aside or read.part is taking_in]
    forecasts = [read for read in parts if read.part.about == "forecasts" and read.part is not taking_in]
    rows = [row for read in own for row in read.rows if not document.is_about_other_days(row) or row.kinds]
    kept_rows = set(map(id, rows))
    charges = [charge for read in own for charge in read.charges if id(charge.row) in kept_rows]
    untaxed = [charge.row.marked(charge.figure) for charge in charges if charge.kind == "other" and charge.product]
    proof = prove(rows, charges, Reckoning(document, [read.rows for read in forecasts], untaxed))
    priced = [charge for read in parts for charge in read.charges if charge.is_expected]
    left_out = [charge for charge in priced if charge not in proof.charges]
    return Table(proof, left_out, [read.part for read in forecasts])


def _merit(table: Table) -> tuple[int, ...]:
    """The signs of a right reading, the strongest first."""
    charges = table.proof.charges
    known = [charge for charge in charges if charge.kind != "other"]
    of_two_kinds = sum(len(set(charge.row.kinds) - {"fuel"}) > 1 for charge in known)
    details = sum(bool(detail) for charge in known for detail in charge.details)
    names = sum(len(charge.name.value) for charge in charges if charge.kind == "other")
    return table.proof.adds_up, sum(charge.multiplies for charge in known), len(known), -of_two_kinds, details, names
