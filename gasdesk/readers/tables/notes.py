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


def noted_unit(cells: Cells, measure: Measure) -> Unit:
    """The unit must follow the figures' name: "Zestawienie faktur brutto" says nothing of prices."""
    texts = [text for cell in cells if (text := cell_text(cell))]
    if measure is measures.MONEY and len(texts) == 1 and (lone := unit_of(texts[0])) and lone.of in CURRENCIES:
        return Unit(lone.of)  # a statement's currency, under its own heading
    subject = _SUBJECTS.get(measure)
    if not (found := subject and re.search(rf"\b(?:{subject})\b{_BETWEEN}([^;]*)", fold(" ".join(texts)[:300]))):
        return NO_UNIT
    rest, unit = split_header(
        re.split(r"\.(?= |$)(?<!tys\.)| (?:za|z|od) (?!vat|podat|[km]wh|m3|1 )| [-–] ", found[1])[0]
    )
    if re.search(r"\w", rest) or (unit.of and not unit_of(unit.of)):
        return NO_UNIT
    tax = unit.tax if measure.family == "rate" and unit.tax != "both" else ""
    by_time = unit.per in ("day", "month", "quarter", "year")
    fits = measure.family in families_of(unit) and (
        measure.family != "rate" or by_time == (measure is measures.MONTHLY)
    )
    return unit._replace(tax=tax) if fits and (unit.per or measure.family != "rate") else Unit(tax=tax)
