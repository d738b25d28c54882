"""An invoice's rates and VAT beside those that we know. An estimate never counts, nor a rate from an invoice."""

from datetime import date
from decimal import Decimal

from gasdesk.base import rounding
from gasdesk.base.days import DAY
from gasdesk.base.words import Joined, Msg, Text, fold
from gasdesk.billing import explain
from gasdesk.billing.lines import DISTRIBUTION_KINDS
from gasdesk.billing.pricing import COMPONENT_NAMES
from gasdesk.catalog.model import Catalog
from gasdesk.catalog.rates import Rate
from gasdesk.invoices.audit import Audit
from gasdesk.invoices.items import Item
from gasdesk.invoices.parties import Piece

_SURE = {"primary": "certain", "own": "likely", "reported": "likely"}
_EXCISE_LAW = "Dz.U. 2013 poz. 1231"
_NOT_A_HOUSEHOLD = Msg("A firm that heats with gas may owe it.")


def days_in_period(audit: Audit, item: Item) -> tuple[date, date]:
    """A charged month's days outside the period take the rates of the nearest day inside it."""
    first = min(max(item.start, audit.invoice.start), audit.invoice.last)
    return first, max(min(item.end, audit.days[1]), first + DAY)


def _at(item: Item, pieces: list[Piece]) -> Item:
    """At the known rate on each day, and at its own where none is known."""
    days = sum((end - start).days for start, end, _ in pieces)
    mean = sum((end - start).days * (rate.value if rate else item.rate) for start, end, rate in pieces) / Decimal(days)
    price = mean.scaleb(-2 * item.in_grosze)
    return item._replace(price=price, net=rounding.grosz((item.quantity or 0) * price))


def _known_text(known: list[Rate]) -> Text:
    return Joined(*dict.fromkeys(str(explain.rate_source(rate)) for rate in known), by="; ")


def _without_excise(audit: Audit, catalog: Catalog, item: Item) -> Item | None:
    """Where its price is the one for heating on some day of the period: at that day's price for households."""
    for start, end, heating in audit.parties.rates(catalog, item, "heating_price", *audit.days):
        pieces = audit.parties.rates(catalog, item, "price", start, end)[:1]
        if heating and heating.value == item.rate and (exempt := _at(item, pieces)).net < item.net:
            return exempt
    return None


def _check_rate(audit: Audit, catalog: Catalog, item: Item, component: str, own_contract: bool) -> list[Text]:
    """Gives the name of a rate that could not be verified."""
    days = days_in_period(audit, item) if item.dated else audit.days
    pieces = audit.parties.rates(catalog, item, component, *days)
    known = [rate for _, _, rate in pieces if rate]
    if audit.parties.group_assumed and component == "subscription":
        known = []
    lacking: list[Text] = [COMPONENT_NAMES[component]] if len(known) < len(pieces) else []
    if not known:
        if component == "trade_fee" and all(rate for _, _, rate in audit.parties.rates(catalog, item, "price", *days)):
            audit.differing.add(item.place)
            audit.remarks.append(Msg("The tariff that we know has no trade fee, so this may be a market offer."))
        audit.rate_notes[item.place] = Msg("We do not know this rate, so it is taken as printed.")
        return lacking
    audit.rates_known += 1
    values = list(dict.fromkeys(rate.value for rate in known))
    if not item.dated:  # its days are a guess, so any rate of the period will do
        pieces = [(*days, max(known, key=lambda rate: (rate.value == item.rate, rate.value)))]
    right, unit = _at(item, pieces), explain.units(component)[1]
    figures = {
        "name": item.name,
        "rate": item.rate,
        "unit": unit,
        "known": values,
        "first": days[0],
        "last": days[1] - DAY,
    }
    # A line across a change of price may rightly carry the mean of the two.
    slack = (item.quantity or 0) * Decimal("0.00001") + Decimal("0.01") if len(pieces) > 1 else 0
    if abs(item.net - right.net) <= slack or right.rate == item.rate:
        audit.rate_notes[item.place] = Msg("The rate is the one we know: {source}.", source=_known_text(known))
        return lacking
    audit.rate_notes[item.place] = Msg("We know {known} {unit}: {source}.", source=_known_text(known), **figures)
    if right.net < item.net and item.kind == "fuel" and (exempt := _without_excise(audit, catalog, item)):
        text = Msg("Gas is billed at {rate} gr/kWh, the price with excise, instead of {known}. Households are exempt.")
        text = text(rate=item.rate, known=exempt.rate)
        audit.find("excise", text, [exempt], _EXCISE_LAW, "likely", _NOT_A_HOUSEHOLD)
        note = audit.rate_notes[item.place]
        _check_rate(audit, catalog, exempt, component, own_contract)
        audit.rate_notes[item.place] = note
        return lacking
    audit.differing.add(item.place)
    if right.net > item.net:
        audit.remarks.append(Msg("{name}: {rate} {unit} is lower than the {known} that we know.", **figures))
    elif own_contract:
        audit.remarks.append(
            Msg("{name}: {rate} {unit} is above the {known} that we know, but is your contract's.", **figures)
        )
    else:
        _find_rate(
            audit,
            right,
            known,
            Msg("{name}: {rate} {unit} is above the {known} known for {first} – {last}.", **figures),
        )
    return lacking


def _find_rate(audit: Audit, right: Item, known: list[Rate], text: Text) -> None:
    sure = max((_SURE.get(rate.evidence, "doubtful") for rate in known), key=("certain", "likely", "doubtful").index)
    unless: list[Text] = (
        [] if sure == "certain" else [Msg("Our figure is not from the tariff itself, and may be wrong.")]
    )
    clause = _known_text(known)
    if right.kind not in DISTRIBUTION_KINDS:
        clause = Joined(audit.clause("maximum"), clause, by="; ")
        unless.append(Msg("A market offer may have other rates than the tariff."))
        sure = "doubtful" if audit.of_kind("trade_fee") else sure
    audit.find("rate", text, [right], clause, sure, Joined(*unless))


def check_rates(audit: Audit, catalog: Catalog, *, own_contract: bool) -> None:
    """`own_contract` is the user's word that rates above those we know are their contract's."""
    unknown: list[Text] = []
    for item in list(audit.right):
        if item.component and item.quantity:
            unknown += _check_rate(audit, catalog, item, item.component, own_contract)
        elif item.kind == "other" and item.net > 0 and "akcyz" in fold(str(item.name)):
            text = Msg("Excise of {net:zl} is charged. Households are exempt.", net=item.net)
            audit.find("excise", text, [item._replace(net=rounding.ZERO)], _EXCISE_LAW, "likely", _NOT_A_HOUSEHOLD)
        elif not item.component:
            audit.unverified.append(Msg("{name}, {net:zl}: kept as it is printed.", name=item.name, net=item.net))
    if unknown:
        text = Msg("Rates that we do not know for these days: {what}.", what=list(dict.fromkeys(unknown)))
        audit.unverified.append(text)


def check_vat(audit: Audit) -> None:
    wrong: dict[tuple[Decimal, ...], list[Item]] = {}
    sources: dict[Text, None] = {}
    for item in audit.right:
        pieces = [
            (end - start, vat) for start, end, vat in audit.law.vat_timeline.over(*days_in_period(audit, item)) if vat
        ]
        due = tuple(dict.fromkeys(vat.percent for _, vat in pieces))
        if not item.component or not due or due == (item.vat_rate,):
            continue
        mean = sum(days.days * vat.percent for days, vat in pieces) / Decimal(sum(days.days for days, _ in pieces))
        # A line split by its VAT alone, with no dates, is not one across the change.
        split = any(other.vat_rate != item.vat_rate for other in audit.of_kind(item.kind))
        if item.vat_rate not in due or (mean < item.vat_rate and not split):
            wrong.setdefault((item.vat_rate, *due), []).append(item._replace(vat_rate=mean))
            sources |= dict.fromkeys(vat.source for _, vat in pieces)
    for (billed, *percents), items in wrong.items():
        text = Msg("VAT is {billed}%, where the law has {due} for these days.")
        text = text(billed=billed, due=Joined(*(f"{percent}%" for percent in percents), by=", "))
        audit.find("vat", text, items, Joined(*sources, by="; "), "certain" if len(percents) == 1 else "likely")
