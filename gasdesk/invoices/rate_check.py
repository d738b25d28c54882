"""An invoice's rates beside those that we know. An estimate never counts, nor a rate from an invoice."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from gasdesk.base import rounding
from gasdesk.base.days import DAY
from gasdesk.base.words import Joined, Msg, Text, fold
from gasdesk.billing import explain
from gasdesk.billing.lines import BY_KWH, DISTRIBUTION_KINDS
from gasdesk.billing.pricing import COMPONENT_NAMES
from gasdesk.catalog.model import Catalog
from gasdesk.catalog.rates import Rate
from gasdesk.invoices.audit import Audit
from gasdesk.invoices.items import Item
from gasdesk.invoices.parties import Piece
from gasdesk.invoices.printed import GROSZ

_SURE_BY_EVIDENCE = {"primary": "certain", "own": "likely", "reported": "likely"}
_FROM_SURE_TO_UNSURE = ("certain", "likely", "doubtful")
_EXCISE_LAW = "Dz.U. 2013 poz. 1231"
_NOT_A_HOUSEHOLD = Msg("A firm that heats with gas may owe it.")
LAST_DIGIT = Decimal("0.00001")
"""Of a price in zł/kWh."""
GROSS_ROUNDING = Decimal("0.00005")
"""A gross price may be printed, and charged, to four decimals."""


class _Known(NamedTuple):
    """What we know of one line's rate."""

    start: date
    end: date
    pieces: list[Piece]

    @property
    def rates(self) -> list[Rate]:
        return [rate for _, _, rate in self.pieces if rate]

    @property
    def values(self) -> list[Decimal]:
        return list(dict.fromkeys(rate.value for rate in self.rates))

    @property
    def sources(self) -> Text:
        return Joined(*dict.fromkeys(str(explain.rate_source(rate)) for rate in self.rates), by="; ")


def check_rates(audit: Audit, catalog: Catalog, *, own_contract: bool) -> None:
    """Check each line's rate. `own_contract` is the user's word that rates above ours are her contract's."""
    unknown: list[tuple[date, Text]] = []
    for item in list(audit.right):
        if item.kind in audit.misread_kinds:
            continue
        if item.component and item.quantity:
            known = _known_for(audit, catalog, item)
            unknown += [(start, COMPONENT_NAMES[item.component]) for start, _, rate in known.pieces if rate is None]
            _check_rate(audit, catalog, item, known, own_contract=own_contract)
        elif item.kind == "other" and item.net > 0 and "akcyz" in fold(str(item.name)):
            text = Msg("Excise of {net:zl} is charged. Households are exempt.", net=item.net)
            audit.find("excise", text, [item._replace(net=rounding.ZERO)], _EXCISE_LAW, "likely", _NOT_A_HOUSEHOLD)
        elif not item.component:
            audit.unverified.append(Msg("{name}, {net:zl}: kept as it is printed.", name=item.name, net=item.net))
    if unknown:
        _note_unknown_rates(audit, unknown)


def _note_unknown_rates(audit: Audit, unknown: Sequence[tuple[date, Text]]) -> None:
    """Each comes with the first day on which it is unknown."""
    first_days: dict[Text, date] = {}
    for day, name in unknown:
        first_days[name] = min(day, first_days.get(name, day))
    for since in sorted(set(first_days.values())):
        text = Msg("Rates that we do not know for these days: {what}.")
        if since > audit.invoice.start and audit.rates_known:
            text = Msg("Rates that we do not know from {day} on: {what}.", day=since)
        audit.unverified.append(text(what=[name for name, day in first_days.items() if day == since]))


def _known_for(audit: Audit, catalog: Catalog, item: Item) -> _Known:
    start, end = audit.days_in_period(item) if item.dated else audit.days
    if audit.parties.group_assumed and item.component == "subscription":
        return _Known(start, end, [(start, end, None)])
    return _Known(start, end, audit.parties.rates(catalog, item, str(item.component), start, end))


def _check_rate(audit: Audit, catalog: Catalog, item: Item, known: _Known, *, own_contract: bool) -> None:
    if not known.rates:
        audit.rate_notes[item.place] = Msg("We do not know this rate, so it is taken as printed.")
        _note_a_market_offer(audit, catalog, item, known)
        return
    audit.rates_known += 1
    if item.rate in known.values:
        audit.at_a_tariffs_rate.add(item.place)
    if _is_ours(audit, item, known):
        audit.rate_notes[item.place] = Msg("The rate is the one we know: {source}.", source=known.sources)
        return
    unit = explain.units(str(item.component))[1]
    note = Msg("We know {known} {unit}: {source}.")
    audit.rate_notes[item.place] = note(known=known.values, unit=unit, source=known.sources)

    if item.kind == "fuel" and _at_our_rate(item, known).net < item.net:
        item = _with_excise_taken_off(audit, catalog, item)
        if _is_ours(audit, item, known):
            return
    audit.differing.add(item.place)
    right = _at_our_rate(item, known)
    figures = {"name": item.name, "rate": item.rate, "unit": unit, "known": known.values}
    if right.net > item.net:
        audit.remarks.append(Msg("{name}: {rate} {unit} is lower than the {known} that we know.", **figures))
    elif own_contract:
        text = Msg("{name}: {rate} {unit} is above the {known} that we know, but is your contract's.")
        audit.remarks.append(text(**figures))
    else:
        text = Msg("{name}: {rate} {unit} is above the {known} known for {first} – {last}.")
        _find_rate(audit, right, known, text(first=known.start, last=known.end - DAY, **figures))


def _note_a_market_offer(audit: Audit, catalog: Catalog, item: Item, known: _Known) -> None:
    prices = audit.parties.rates(catalog, item, "price", known.start, known.end)
    if item.component == "trade_fee" and all(rate for _, _, rate in prices):
        audit.differing.add(item.place)
        audit.remarks.append(Msg("The tariff that we know has no trade fee, so this may be a market offer."))


def _at_our_rate(item: Item, known: _Known) -> Item:
    """Price a line by days. Where its days are a guess, any rate of the period will do, or else the highest."""
    if item.dated:
        return _priced(item, known.pieces)
    nearest = max(known.rates, key=lambda rate: (rate.value == item.rate, rate.value))
    return _priced(item, [(known.start, known.end, nearest)])


def _priced(item: Item, pieces: Sequence[Piece]) -> Item:
    """Return the line at the known rate on each day, and at its own where none is known."""
    days = sum((end - start).days for start, end, _ in pieces)
    mean = sum((end - start).days * (rate.value if rate else item.rate) for start, end, rate in pieces) / Decimal(days)
    price = mean.scaleb(-2) if item.in_grosze else mean
    return item._replace(price=price, net=rounding.grosz((item.quantity or 0) * price))


def _is_ours(audit: Audit, item: Item, known: _Known) -> bool:
    """A line across a change may rightly carry the mean of two prices, rounded. So may a gross price be."""
    right = _at_our_rate(item, known)
    slack = Decimal(0)
    if audit.invoice.prices_are == "gross" and item.kind in BY_KWH:
        slack = (item.quantity or 0) * GROSS_ROUNDING + GROSZ * len(audit.printed)
    elif item.dated and len(known.pieces) > 1:
        slack = (item.quantity or 0) * LAST_DIGIT + GROSZ
    return right.rate == item.rate or abs(item.net - right.net) <= slack


def _with_excise_taken_off(audit: Audit, catalog: Catalog, item: Item) -> Item:
    """If its price is the one for heating on some day, find that, and return it at that day's price for households."""
    for start, end, heating in audit.parties.rates(catalog, item, "heating_price", *audit.days):
        slack = GROSS_ROUNDING.scaleb(2) if audit.invoice.prices_are == "gross" else 0
        if heating is None or abs(heating.value - item.rate) > slack:
            continue
        exempt = _priced(item, audit.parties.rates(catalog, item, "price", start, end)[:1])
        if exempt.net < item.net:
            text = Msg(
                "Gas is billed at {rate} gr/kWh, the price with excise, instead of {known}. Households are exempt."
            )
            audit.find(
                "excise", text(rate=item.rate, known=exempt.rate), [exempt], _EXCISE_LAW, "likely", _NOT_A_HOUSEHOLD
            )
            return exempt
    return item


def _find_rate(audit: Audit, right: Item, known: _Known, text: Text) -> None:
    """The finding is as sure as the least sure of our rates, and doubtful on what looks like a market offer."""
    sures = [_SURE_BY_EVIDENCE.get(rate.evidence, "doubtful") for rate in known.rates]
    sure, clause = max(sures, key=_FROM_SURE_TO_UNSURE.index), known.sources
    unless: list[Text] = []
    if sure != "certain":
        unless.append(Msg("Our figure is not from the tariff itself, and may be wrong."))
    if right.kind not in DISTRIBUTION_KINDS:
        clause = Joined(audit.clause("maximum"), clause, by="; ")
        unless.append(Msg("A market offer may have other rates than the tariff."))
        if audit.of_kind("trade_fee"):
            sure = "doubtful"
    audit.find("rate", text, [right], clause, sure, Joined(*unless))
