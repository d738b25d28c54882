"""From an opened source to what its tables print."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from gasdesk.base.problems import Refused, refusal
from gasdesk.base.words import Msg, Text
from gasdesk.catalog.model import Catalog
from gasdesk.catalog.printed import PrintedRate, PrintedTariff, Question
from gasdesk.catalog.schema import OPERATOR_UNITS
from gasdesk.readers.tariff.columns import Layout, layout_of, unit_of
from gasdesk.readers.tariff.grid import Grid, grid_of
from gasdesk.readers.tariff.groups import groups_in
from gasdesk.readers.tariff.heading import company_in, days_in, number_in
from gasdesk.readers.tariff.opening import Opened
from gasdesk.readers.tariff.rates import rates_of
from gasdesk.readers.tariff.rows import tidy
from gasdesk.readers.tariff.tables import flowing, tables_in
from gasdesk.readers.tariff.turned import upright

SAMPLES = 3
ROUNDING_SLACK = Decimal("0.011")
"""How far a net figure worked back from a gross one may be from the printed one."""


class Answer(NamedTuple):
    """What the user says of the table that is asked about."""

    columns: Mapping[str, int] = {}
    """By component, counting the columns of figures from 1."""
    unit: str | None = None
    gross: bool | None = None


def _vat(grid: Grid, catalog: Catalog, start: date | None) -> Decimal:
    """The table's own, or that of the tariff's first day, or the latest."""
    words = " ".join([grid.table.words, grid.table.foot, *(row.quote.lower() for row in grid.rows)])
    if (stated := re.search(r"vat\W{0,3}(\d{1,2}) ?%|\b(\d{1,2}) ?% vat", words)) and int(stated[1] or stated[2]):
        return Decimal(stated[1] or stated[2])
    return catalog.law.vat_percent(start or date.max) or catalog.law.vat_percent(date.max)


def _question(grid: Grid, layout: Layout) -> Question:
    samples = [list(dict.fromkeys(column.figures))[:SAMPLES] for column in grid.columns]
    row = max(grid.rows, key=lambda row: len(row.figures)).quote
    columns = {role: at + 1 for role, at in layout.roles.items()}
    return Question(
        " ".join(" ".join(grid.table.head).split())[-400:], row, samples, columns, layout.unit, layout.gross
    )


def _answered(grid: Grid, layout: Layout, answer: Answer) -> Layout:
    if answer.columns:
        count, numbers = len(grid.columns), list(answer.columns.values())
        if not all(1 <= number <= count and numbers.count(number) == 1 for number in numbers):
            raise refusal("columns", Msg("Give each rate a column of its own, from 1 to {count}.", count=count))
        if len({role in OPERATOR_UNITS for role in answer.columns}) > 1:
            raise refusal("columns", Msg("Choose a seller's rates or an operator's, not both."))
        roles = {role: number - 1 for role, number in answer.columns.items()}
        layout = replace(layout, roles=roles, unit=unit_of(grid, roles), named=True, notes=[])
    return replace(
        layout,
        unit=answer.unit or layout.unit,
        gross=layout.gross if answer.gross is None else answer.gross,
    )


def _layouts(grids: Sequence[Grid], vats: Sequence[Decimal], answer: Answer) -> tuple[list[Layout], int]:
    """With the table to ask about: the first that is not clear, or else the first. The answer holds for its like."""
    layouts = list(map(layout_of, grids, vats))
    asked = next((at for at, layout in enumerate(layouts) if not layout.settled), 0)
    shapes = [(len(grid.columns), layout.settled) for grid, layout in zip(grids, layouts, strict=True)]
    return [
        _answered(grid, layout, answer) if shape == shapes[asked] else layout
        for grid, layout, shape in zip(grids, layouts, shapes, strict=True)
    ], asked


def _one_each(rates: Iterable[PrintedRate], doubts: list[Text]) -> list[PrintedRate]:
    """A printed net figure comes before one worked back from the gross, and the first table before a later one."""
    kept: dict[tuple[object, ...], PrintedRate] = {}
    for rate in rates:
        old = kept.setdefault((rate.component, rate.group, rate.area, rate.operator_group, rate.ceiling), rate)
        better = (rate.value is None, rate.converted) < (old.value is None, old.converted)
        taken, other = (rate, old) if better else (old, rate)
        kept[rate.component, rate.group, rate.area, rate.operator_group, rate.ceiling] = taken
        slack = ROUNDING_SLACK if other.converted else 0
        if taken.value is not None and other.value is not None and abs(taken.value - other.value) > slack:
            text = Msg("Two rows disagree. “{taken}” is taken, and “{other}” is left out.")
            doubts.append(text(taken=taken.quote, other=other.quote))
    return list(kept.values())


def _of_one_kind(rates: list[PrintedRate], doubts: list[Text]) -> list[PrintedRate]:
    sellers = [rate for rate in rates if rate.component not in OPERATOR_UNITS]
    if not any(rate.component == "price" for rate in sellers):
        return [rate for rate in rates if rate.component in OPERATOR_UNITS] or sellers
    if len(sellers) < len(rates):
        doubts.append(Msg("The text also has distribution rates, which are left out. Paste their table by itself."))
    return sellers


def _operator_of(areas: set[str | None], named: str | None, catalog: Catalog) -> str | None:
    """Several tariff areas tell the operator better than a name, since a text may name other companies."""
    by_areas = next((each.name for each in catalog.operators.values() if areas and areas <= each.areas.keys()), None)
    return by_areas or named if len(areas) > 1 else named or by_areas


def _read(lines: Sequence[str], catalog: Catalog, answer: Answer, start: date | None) -> PrintedTariff | None:
    areas = {code: name for operator in catalog.operators.values() for code, name in operator.areas.items()}
    if not (grids := list(filter(None, map(grid_of, tables_in(upright(lines), areas))))):
        return None
    text = "\n".join(map(tidy, lines))
    words = flowing([text])
    first, last = days_in(words)
    vats = [_vat(grid, catalog, start or first) for grid in grids]
    layouts, asked = _layouts(grids, vats, answer)
    rates: list[PrintedRate] = []
    doubts: list[Text] = []
    for grid, layout, vat in zip(grids, layouts, vats, strict=True):
        if layout.settled:
            doubts += layout.notes
            rates += rates_of(grid, layout, vat, doubts)
        else:
            doubt = Msg("A table is left out, since its columns are not clear: {row}")
            doubts.append(doubt(row=_question(grid, layout).row))
    rates = _of_one_kind(_one_each(rates, doubts), doubts)
    if any(rate.converted for rate in rates):
        doubts.append(Msg("Figures that are printed only gross are made net, at {vat}% VAT.", vat=vats[asked]))
    of_operator = any(rate.component in OPERATOR_UNITS for rate in rates)
    company = company_in(text, (catalog.operators if of_operator else catalog.sellers).values())
    company = _operator_of({rate.area for rate in rates}, company, catalog)
    question = _question(grids[asked], layouts[asked])
    return PrintedTariff(rates, doubts, question, company, number_in(words), first, last, *groups_in(lines))


def _merit(printed: PrintedTariff) -> int:
    return sum(1 if rate.value is not None else -1 for rate in printed.rates)


def _unclear(question: Question) -> Refused:
    text = Msg(
        "The columns of this table are not clear: {row}. Say which is which, counting the columns of figures "
        "from 1, like --column price=1 --column subscription=2. Add --unit and --figures if the table omits them."
    )
    return refusal("columns", text(row=question.row), missing=True, detail=question)


def read_printed(opened: Opened, catalog: Catalog, answer: Answer, start: date | None = None) -> PrintedTariff:
    """`start` is the tariff's first day, where the user gives it."""
    ways = list(filter(None, (_read(lines, catalog, answer, start) for lines in opened.ways)))
    if not ways:
        text = Msg(
            "No price table was found ({path}). It needs rows that begin with a tariff group, like W-3.6, "
            "and go on with its figures. Copy the table with its headers and paste it, or type the tariff in."
        )
        raise refusal("file", text(path=opened.name))
    if not (read := [way for way in ways if any(rate.value is not None for rate in way.rates)]):
        raise _unclear(ways[0].question)
    return max(read, key=_merit)
