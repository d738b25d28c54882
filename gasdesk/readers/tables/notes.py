"""What a title or a footnote says of a table's figures, like "Ceny brutto" or "Odczyty w kWh"."""

import re

from gasdesk.base.units import CURRENCIES, NO_UNIT, Unit, split_header, unit_of
from gasdesk.base.words import fold
from gasdesk.readers.tables import measures
from gasdesk.readers.tables.cells import Cells, cell_text
from gasdesk.readers.tables.measures import Measure, families_of

_RATES = r"cen[ya]|cenach|stawk[ia]|prices?|rates?"
_SUBJECTS = {
    measures.DIAL: r"odczyt\w*|stan\w*|wskazan\w+|readings?|wartosci|dane",
    measures.PRICE: _RATES,
    measures.CAPACITY_RATE: _RATES,
    measures.MONTHLY: rf"{_RATES}|oplat[ya]|abonament\w*",
    measures.MONEY: r"kwot\w+|sald\w+|walut\w+|wplat\w*|amounts?|currency",
    measures.CALORIFIC_VALUE: r"cieplo|ciepla|calorific|wspolczynnik\w*",
}
_BETWEEN = r"(?:[\s:,]+(?:sa|podan\w+|wyrazon\w+|gazu|gazomierz\w+|licznik\w+|spalania|rachunku|value\w*|are|i \w+))*"
"""The words between the figures' name and their unit, as in "Ceny gazu są podane w zł/MWh"."""
_END_OF_UNIT = re.compile(r"\.(?= |$)(?<!tys\.)| (?:za|z|od) (?!vat|podat|[km]wh|m3|1 )| [-–] ")
"""The unit ends before "za styczeń" or a full stop, but goes on through "za kWh", "z VAT" and "tys."."""


def noted_unit(cells: Cells, measure: Measure) -> Unit:
    """Give the unit that a note sets for the figures of that measure, or `NO_UNIT` if it does not speak of them."""
    texts = [text for text in map(cell_text, cells) if text]
    if measure is measures.MONEY and len(texts) == 1:
        lone_unit = unit_of(texts[0])
        if lone_unit and lone_unit.of in CURRENCIES:
            return Unit(lone_unit.of)  # a statement's currency, under its own heading
    unit = _unit_after_name(" ".join(texts), measure)
    return NO_UNIT if unit is None else _part_that_applies(unit, measure)


def _unit_after_name(note: str, measure: Measure) -> Unit | None:
    """The unit must follow the figures' name: "Zestawienie faktur brutto" says nothing of prices."""
    subject = _SUBJECTS.get(measure)
    if not subject:
        return None
    match = re.search(rf"\b(?:{subject})\b{_BETWEEN}([^;]*)", fold(note[:300]))
    if not match:
        return None
    other_words, unit = split_header(_END_OF_UNIT.split(match[1])[0])
    if re.search(r"\w", other_words) or (unit.of and not unit_of(unit.of)):
        return None
    return unit


def _part_that_applies(unit: Unit, measure: Measure) -> Unit:
    """Of "Ceny w gr/kWh brutto", a price takes everything and a monthly fee only "brutto"."""
    fits = measure.family in families_of(unit)
    if measure.family != "rate":
        return unit._replace(tax="") if fits else Unit()
    tax = "" if unit.tax == "both" else unit.tax
    if fits and unit.per and suits_period(unit, measure):
        return unit._replace(tax=tax)
    return Unit(tax=tax)


def suits_period(unit: Unit, rate: Measure) -> bool:
    """A unit by time, like "zł/rok", suits a monthly fee and no other rate."""
    by_time = unit.per in ("day", "month", "quarter", "year")
    return by_time == (rate is measures.MONTHLY)
