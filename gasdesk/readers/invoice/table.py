"""An invoice's charges with their total: its parts are read in each way that cells may wrap, and the best is kept."""

from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

from gasdesk.billing.lines import BY_KWH
from gasdesk.readers.invoice.advances import before_advances
from gasdesk.readers.invoice.charges import Charge, charges_in, units_of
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

    def of_own_days(self, document: Document) -> "_ReadPart":
        """Return it without remarks on other periods, such as last year's use."""

        def is_own(row: Row) -> bool:
            return bool(row.kinds) or not document.is_about_other_days(row)

        charges = [charge for charge in self.charges if is_own(charge.row)]
        return _ReadPart(self.part, list(filter(is_own, self.rows)), charges)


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
            tables.append(_table_with_its_own_parts(read, document))
    best = max(tables, key=_merit)
    return best._replace(proof=before_advances(best.proof, document))


def _table_with_its_own_parts(parts: Sequence[_ReadPart], document: Document) -> Table:
    """A mere mention of a forecast may have set a part of the period aside. It is taken in if only that adds up."""
    own = _table(parts, document, taking_in=None)
    asides = [read.part for read in parts if read.part.is_aside and read.part.has_amounts][:MOST_ASIDES]
    others = (_table(parts, document, taking_in=aside) for aside in asides)
    return next(filter(_is_proved, chain([own], others)), own)


def _is_proved(table: Table) -> bool:
    return table.proof.adds_up and any(charge.product for charge in table.proof.charges)


def _table(parts: Sequence[_ReadPart], document: Document, taking_in: Part | None) -> Table:
    rows: list[Row] = []
    charges: list[Charge] = []
    forecasts: list[Part] = []
    for read in parts:
        if read.part is taking_in or not read.part.is_aside:
            own = read.of_own_days(document)
            rows += own.rows
            charges += own.charges
        elif read.part.about == "forecasts":
            forecasts.append(read.part)
    proof = prove(rows, charges, _reckoning(document, forecasts, charges))
    return Table(proof, _left_out(parts, proof), forecasts)


def _reckoning(document: Document, forecasts: Sequence[Part], charges: Sequence[Charge]) -> Reckoning:
    """A charge that is no tariff's, such as interest, may be added only after the total."""
    others = [charge.row.marked(charge.figure) for charge in charges if charge.kind == "other" and charge.product]
    return Reckoning(document, [part.rows for part in forecasts], others)


def _left_out(parts: Sequence[_ReadPart], proof: Proof) -> list[Charge]:
    return [charge for read in parts for charge in read.charges if charge.is_expected and charge not in proof.charges]


class _Merit(NamedTuple):
    """The signs of a right reading, the strongest first. Of each, more is better."""

    is_proved: bool
    tariff_lines_that_multiply: int
    tariff_lines: int
    lines_with_one_name: int
    """A row that names two kinds has swallowed its neighbour's name."""
    kwh_agree: bool
    """The gas and its distribution are for the same kWh."""
    leads_to_the_amount_to_pay: bool
    lines_that_multiply: int
    details_read: int
    letters_in_other_names: int


def _merit(table: Table) -> _Merit:
    charges = table.proof.charges
    of_tariff = [charge for charge in charges if charge.kind != "other"]
    fuel_kwh, carried_kwh = (units_of(of_tariff, kind) for kind in BY_KWH)
    return _Merit(
        is_proved=_is_proved(table),
        tariff_lines_that_multiply=sum(charge.multiplies for charge in of_tariff),
        tariff_lines=len(of_tariff),
        lines_with_one_name=sum(len(set(charge.row.kinds) - {"fuel"}) <= 1 for charge in of_tariff),
        kwh_agree=abs(fuel_kwh - carried_kwh) <= len(of_tariff),
        leads_to_the_amount_to_pay=table.proof.to_pay.agrees,
        lines_that_multiply=sum(charge.multiplies for charge in charges),
        details_read=sum(bool(detail) for charge in of_tariff for detail in charge.details),
        letters_in_other_names=sum(len(charge.name.value) for charge in charges if charge.kind == "other"),
    )
