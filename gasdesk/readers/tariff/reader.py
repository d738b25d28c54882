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
from gasdesk.readers.tariff.column_words import unit_of
from gasdesk.readers.tariff.columns import layout_of
from gasdesk.readers.tariff.grid import Grid, grid_of
from gasdesk.readers.tariff.groups import groups_in
from gasdesk.readers.tariff.heading import company_in, days_in, number_in
from gasdesk.readers.tariff.layout import Layout
from gasdesk.readers.tariff.opening import Opened
from gasdesk.readers.tariff.rates import TableRates
from gasdesk.readers.tariff.rows import tidy
from gasdesk.readers.tariff.tables import flowing, tables_in
from gasdesk.readers.tariff.turned import upright

SAMPLES = 3
LONGEST_HEADER = 400
ROUNDING_SLACK = Decimal("0.011")
"""How far a net figure worked back from a gross one may be from the printed one."""


class Answer(NamedTuple):
    """What the user says of the table that is asked about."""

    columns: Mapping[str, int] = {}
    """By component, counting the columns of figures from 1."""
    unit: str | None = None
    gross: bool | None = None


class _Table(NamedTuple):
    """One table, as far as it is understood."""

    grid: Grid
    vat: Decimal
    layout: Layout


def read_printed(opened: Opened, catalog: Catalog, answer: Answer, start: date | None = None) -> PrintedTariff:
    """Read the source in each order of its lines, and keep the fullest. `start` is the first day, if it is given."""
    ways = [printed for lines in opened.ways if (printed := _read(lines, catalog, answer, start))]
    if not ways:
        text = Msg(
            "No price table was found ({path}). It needs rows that begin with a tariff group, like W-3.6, "
            "and go on with its figures. Copy the table with its headers and paste it, or type the tariff in."
        )
        raise refusal("file", text(path=opened.name))
    with_figures = [printed for printed in ways if any(rate.value is not None for rate in printed.rates)]
    if not with_figures:
        raise _unclear(ways[0].question)
    return max(with_figures, key=_fullness)


def _fullness(printed: PrintedTariff) -> int:
    return sum(1 if rate.value is not None else -1 for rate in printed.rates)


def _unclear(question: Question) -> Refused:
    text = Msg(
        "The columns of this table are not clear: {row}. Say which is which, counting the columns of figures "
        "from 1, like --column price=1 --column subscription=2. Add --unit and --figures if the table omits them."
    )
    return refusal("columns", text(row=question.row), missing=True, detail=question)


def _read(lines: Sequence[str], catalog: Catalog, answer: Answer, start: date | None) -> PrintedTariff | None:
    text = "\n".join(map(tidy, lines))
    words = flowing([text])
    first, last = days_in(words)
    tables = _tables(lines, catalog, start or first)
    if not tables:
        return None
    asked = next((place for place, table in enumerate(tables) if not table.layout.settled), 0)
    tables = _with_the_answer(tables, tables[asked], answer)

    doubts: list[Text] = []
    rates = _of_one_kind(_one_each(_rates(tables, doubts), doubts), doubts)
    if any(rate.converted for rate in rates):
        doubts.append(Msg("Figures that are printed only gross are made net, at {vat}% VAT.", vat=tables[asked].vat))
    criteria, in_kwh = groups_in(lines)
    company = _company(text, rates, catalog)
    return PrintedTariff(
        rates, doubts, _question(tables[asked]), company, number_in(words), first, last, criteria, in_kwh
    )


def _tables(lines: Sequence[str], catalog: Catalog, start: date | None) -> list[_Table]:
    areas = {code: name for operator in catalog.operators.values() for code, name in operator.areas.items()}
    tables = []
    for grid in filter(None, map(grid_of, tables_in(upright(lines), areas))):
        vat = _vat(grid, catalog, start)
        tables.append(_Table(grid, vat, layout_of(grid, vat)))
    return tables


def _vat(grid: Grid, catalog: Catalog, start: date | None) -> Decimal:
    """The table's own, or that of the tariff's first day, or the latest."""
    words = " ".join([grid.table.words, grid.table.foot, *(row.quote.lower() for row in grid.rows)])
    stated = re.search(r"vat\W{0,3}(\d{1,2}) ?%|\b(\d{1,2}) ?% vat", words)
    own = Decimal(stated[1] or stated[2]) if stated else None
    return own or catalog.law.vat_percent(start or date.max) or catalog.law.vat_percent(date.max)


def _question(table: _Table) -> Question:
    grid, layout = table.grid, table.layout
    return Question(
        header=" ".join(" ".join(grid.table.head).split())[-LONGEST_HEADER:],
        row=max(grid.rows, key=lambda row: len(row.figures)).quote,
        samples=[list(dict.fromkeys(column.figures))[:SAMPLES] for column in grid.columns],
        columns={role: place + 1 for role, place in layout.roles.items()},
        unit=layout.unit,
        gross=layout.gross,
    )


def _with_the_answer(tables: Sequence[_Table], asked: _Table, answer: Answer) -> list[_Table]:
    """The answer holds for the table that was asked about, and for those like it."""

    def is_like(table: _Table) -> bool:
        return len(table.grid.columns) == len(asked.grid.columns) and table.layout.settled == asked.layout.settled

    return [table._replace(layout=_answered(table, answer)) if is_like(table) else table for table in tables]


def _answered(table: _Table, answer: Answer) -> Layout:
    layout = table.layout
    if answer.columns:
        count, numbers = len(table.grid.columns), list(answer.columns.values())
        if not all(1 <= number <= count and numbers.count(number) == 1 for number in numbers):
            raise refusal("columns", Msg("Give each rate a column of its own, from 1 to {count}.", count=count))
        if len({role in OPERATOR_UNITS for role in answer.columns}) > 1:
            raise refusal("columns", Msg("Choose a seller's rates or an operator's, not both."))
        roles = {role: number - 1 for role, number in answer.columns.items()}
        layout = replace(layout, roles=roles, unit=unit_of(table.grid, roles), named=True, notes=[])
    gross = layout.gross if answer.gross is None else answer.gross
    return replace(layout, unit=answer.unit or layout.unit, gross=gross)


def _rates(tables: Sequence[_Table], doubts: list[Text]) -> list[PrintedRate]:
    rates = []
    for table in tables:
        if table.layout.settled:
            read = TableRates(table.grid, table.layout, table.vat)
            rates += read.rates
            doubts += [*table.layout.notes, *read.doubts]
        else:
            doubts.append(Msg("A table is left out, since its columns are not clear: {row}", row=_question(table).row))
    return rates


def _one_each(rates: Iterable[PrintedRate], doubts: list[Text]) -> list[PrintedRate]:
    """A printed net figure comes before one worked back from the gross, and the first table before a later one."""
    kept: dict[tuple[object, ...], PrintedRate] = {}
    for rate in rates:
        key = rate.component, rate.group, rate.area, rate.operator_group, rate.ceiling
        taken, other = sorted((kept.get(key, rate), rate), key=lambda each: (each.value is None, each.converted))
        kept[key] = taken
        slack = ROUNDING_SLACK if other.converted else 0
        if taken.value is not None and other.value is not None and abs(taken.value - other.value) > slack:
            text = Msg("Two rows disagree. “{taken}” is taken, and “{other}” is left out.")
            doubts.append(text(taken=taken.quote, other=other.quote))
    return list(kept.values())


def _of_one_kind(rates: list[PrintedRate], doubts: list[Text]) -> list[PrintedRate]:
    """A tariff file is a seller's or an operator's. With a price of gas, it is the seller's."""
    sellers = [rate for rate in rates if rate.component not in OPERATOR_UNITS]
    operators = [rate for rate in rates if rate.component in OPERATOR_UNITS]
    if not any(rate.component == "price" for rate in sellers):
        return operators or sellers
    if operators:
        doubts.append(Msg("The text also has distribution rates, which are left out. Paste their table by itself."))
    return sellers


def _company(text: str, rates: Sequence[PrintedRate], catalog: Catalog) -> str | None:
    """Several tariff areas tell the operator better than a name, since a text may name other companies."""
    is_of_operator = any(rate.component in OPERATOR_UNITS for rate in rates)
    named = company_in(text, (catalog.operators if is_of_operator else catalog.sellers).values())
    areas = {rate.area for rate in rates}
    by_areas = next((each.name for each in catalog.operators.values() if areas and areas <= each.areas.keys()), None)
    return (by_areas or named) if len(areas) > 1 else (named or by_areas)
