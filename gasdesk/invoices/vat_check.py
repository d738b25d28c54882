"""An invoice's rates of VAT beside the law's."""

from decimal import Decimal
from typing import NamedTuple

from gasdesk.base.words import Joined, Msg, Text
from gasdesk.invoices.audit import Audit
from gasdesk.invoices.items import Item


class _ByLaw(NamedTuple):
    """The VAT of one line's days."""

    percents: tuple[Decimal, ...]
    mean: Decimal
    """Weighted by days."""
    sources: list[Text]


def check_vat(audit: Audit) -> None:
    """Make one finding for all the lines that have one wrong rate in place of the same right ones."""
    wrong: dict[tuple[Decimal, tuple[Decimal, ...]], list[Item]] = {}
    sources: list[Text] = []
    for item in audit.right:
        law = _by_law(audit, item) if item.component else None
        if law and _is_wrong(audit, item, law):
            wrong.setdefault((item.vat_rate, law.percents), []).append(item._replace(vat_rate=law.mean))
            sources += law.sources
    for (billed, percents), mended in wrong.items():
        text = Msg("VAT is {billed}%, where the law has {due} for these days.")
        text = text(billed=billed, due=Joined(*(f"{percent}%" for percent in percents), by=", "))
        clause = Joined(*dict.fromkeys(sources), by="; ")
        audit.find("vat", text, mended, clause, "certain" if len(percents) == 1 else "likely")


def _by_law(audit: Audit, item: Item) -> _ByLaw | None:
    timeline = audit.law.vat_timeline.over(*audit.days_in_period(item))
    pieces = [((end - start).days, vat) for start, end, vat in timeline if vat]
    if not pieces:
        return None
    mean = sum(days * vat.percent for days, vat in pieces) / Decimal(sum(days for days, _ in pieces))
    return _ByLaw(tuple(dict.fromkeys(vat.percent for _, vat in pieces)), mean, [vat.source for _, vat in pieces])


def _is_wrong(audit: Audit, item: Item, law: _ByLaw) -> bool:
    """A line across a change is wrong at the higher rate. One that is split by its VAT alone is not across it."""
    is_split_by_vat = any(other.vat_rate != item.vat_rate for other in audit.of_kind(item.kind))
    return item.vat_rate not in law.percents or (law.mean < item.vat_rate and not is_split_by_vat)
