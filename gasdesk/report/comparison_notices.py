"""What the reader of a comparison should know before trusting its order. The codes are part of the JSON result."""

from collections.abc import Iterator, Sequence

from gasdesk.base.days import DAY
from gasdesk.base.words import Joined, Msg
from gasdesk.billing import explain
from gasdesk.billing.lines import DISTRIBUTION_KINDS
from gasdesk.billing.notices import (
    Notice,
    contract_notices,
    factor_notices,
    rate_notices,
    stated_group_notices,
    tariff_notices,
)
from gasdesk.comparison.offers import Comparison, Offer

_ORDER_MAY_CHANGE = Msg("New tariffs may change the order.")


def comparison_notices(comparison: Comparison) -> list[Notice]:
    """List the notices in the order in which they are shown."""
    notices = [
        *_about_the_basis(comparison),
        *_about_the_contract(comparison),
        *_about_the_year_ahead(comparison),
        *_about_estimated_rates(comparison.offers),
        *_about_availability(comparison),
    ]
    for offer in comparison.offers:
        notices += _about_one_seller(offer)
    if comparison.offers:
        notices += _about_distribution(comparison.offers[0])
    return notices


def _about_the_basis(comparison: Comparison) -> Iterator[Notice]:
    """Say what every offer leaves out or estimates alike: distribution, the yearly use and the factor."""
    if comparison.offers and not comparison.whole:
        text = Msg("Distribution is left out. It is the same at every seller, so the order and the savings hold.")
        yield Notice("sale_only", text, grave=True)
    if comparison.annual and comparison.annual.estimated and comparison.year:
        yield Notice("estimated_use", explain.annual_volume(comparison.annual), grave=True)
    yield from factor_notices(comparison.factor)


def _about_the_contract(comparison: Comparison) -> Iterator[Notice]:
    """Repeat the grave notices of the customer's own bill, since every saving is measured against it."""
    current = comparison.current
    if offer := current or comparison.advised:
        yield from stated_group_notices(offer.bill)
    if current and not current.expired:
        yield from (notice for notice in contract_notices(current.bill) if notice.grave)


def _about_the_year_ahead(comparison: Comparison) -> Iterator[Notice]:
    """A year from today runs past the known rates. A year at the rates of a chosen day is no forecast."""
    year = comparison.year
    if not year or comparison.request.on:
        return
    last_days = [offer.seller.last for offer in comparison.offers if not (offer.expired or offer.sale_estimated)]
    if last_days and min(last_days) < year.end - DAY:
        text = Msg("The year is priced at today's rates, some of which end on {day}.", day=min(last_days))
        yield Notice("rates_end", Joined(text, _ORDER_MAY_CHANGE), grave=True)
    if any(offer.second_year for offer in comparison.offers):
        text = Msg("The second year is an estimate: it takes the last known rates.")
        yield Notice("estimated_second_year", text, grave=True)


def _about_estimated_rates(offers: Sequence[Offer]) -> Iterator[Notice]:
    """Name the estimated rates once for all sellers, and say whether they can change the order."""
    lines = [line for offer in offers for line in offer.lines if line.estimated]
    rates = [rate for line in lines for rate in line.rates if rate.evidence == "estimated"]
    only_distribution = all(line.kind in DISTRIBUTION_KINDS for line in lines)
    effect = Msg("Distribution is the same at every seller.") if only_distribution else _ORDER_MAY_CHANGE
    for notice in rate_notices(rates):
        yield notice._replace(text=Joined(notice.text, effect))


def _about_availability(comparison: Comparison) -> Iterator[Notice]:
    """Warn of offers that the customer may be unable to take."""
    if any(offer.expired for offer in comparison.offers):
        text = Msg("Expired tariffs are shown at their last rates. Nobody sells at them now.")
        yield Notice("expired", text, grave=True)
    known_to_serve = (comparison.present, *comparison.serving)
    if any(offer.seller not in known_to_serve for offer in comparison.offers):
        yield Notice("availability", Msg("A seller may not serve your address. Ask before you switch."))


def _about_one_seller(offer: Offer) -> Iterator[Notice]:
    """Give the tariff's own note, and say where its rates and dates come from."""
    if note := offer.span.tariff.file.note:
        yield Notice("seller_note", Joined(f"{offer.name}:", note))
    known_rates = [rate for line in offer.bill.sale for rate in line.rates if rate.evidence != "estimated"]
    for notice in rate_notices(known_rates):
        yield notice._replace(text=Joined(f"{offer.name}:", notice.text))
    yield from tariff_notices(offer.span)


def _about_distribution(offer: Offer) -> Iterator[Notice]:
    """Distribution is the same at every seller, so any one offer speaks for all."""
    rates = [line.rates[0] for line in offer.lines if line.kind in DISTRIBUTION_KINDS]
    yield from rate_notices([rate for rate in rates if rate.evidence != "estimated"])
    for gap in offer.gaps:
        yield Notice("unknown_distribution", gap.text)
