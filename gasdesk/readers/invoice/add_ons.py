"""Charges that are named like a tariff's, and are none. They are kept as they are printed."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from gasdesk.base.days import DAY
from gasdesk.base.parsing import MONTH_WORDS
from gasdesk.billing.lines import BY_MONTH
from gasdesk.invoices.audit import Edges
from gasdesk.invoices.months_check import months_due
from gasdesk.readers.invoice import labels
from gasdesk.readers.invoice.charges import Charge, units_of
from gasdesk.readers.invoice.row import Days


def with_add_ons_apart(charges: Sequence[Charge], period: Days) -> list[Charge]:
    """Return the charges, with the kind `other` for each that the tariff's own lines leave no room for."""
    days = period[0].value, period[1].value + DAY
    whole_by_kind = {kind: months_due(kind, days, Edges()) for kind in BY_MONTH}
    whole_by_kind["fuel"] = units_of(charges, "distribution_variable")

    def is_add_on(charge: Charge) -> bool:
        whole = whole_by_kind.get(charge.kind)
        if not whole or charge.amount <= 0:
            return False
        return _is_named_apart(charge, charges, whole) or (whole > 1 and _is_one_piece(charge, charges))

    return [replace(charge, kind="other") if is_add_on(charge) else charge for charge in charges]


def _is_named_apart(charge: Charge, charges: Sequence[Charge], whole: Decimal) -> bool:
    """Like "Abonament Pomocna Ekipa", where the lines with the plainest names already count the whole period.

    A line at one of their prices is no add-on, whatever it is called. It may be a charge made twice.
    """
    of_its_kind = [other for other in charges if other.kind == charge.kind and other.amount > 0]
    fewest = min(map(_count_of_other_words, of_its_kind))
    plain = [other for other in of_its_kind if _count_of_other_words(other) == fewest]
    has_their_price = _price_of(charge) in map(_price_of, plain)
    return not has_their_price and units_of(plain, charge.kind) >= whole


def _count_of_other_words(charge: Charge) -> int:
    words = {token.text.lower() for token in charge.row.of_kind("word") if len(token.text) > 2}
    return sum(not labels.pattern("tariff_word").match(word) for word in words - {*MONTH_WORDS})


def _price_of(charge: Charge) -> Decimal | None:
    return charge.product.zloty if charge.product else None


def _is_one_piece(charge: Charge, charges: Sequence[Charge]) -> bool:
    """A fee of "1 szt." for several months says nothing of its months or its rate."""
    return charge.kind in BY_MONTH and bool(charge.row.has("piece")) and units_of(charges, charge.kind) == 1
