"""What a comparison comes to: whom to choose, what an offer must beat, and whether leaving pays."""

from collections.abc import Iterator
from decimal import Decimal

from gasdesk.base.words import Joined, Msg, Text, number, tr
from gasdesk.billing import estimated_rates
from gasdesk.comparison.offers import Comparison, Offer
from gasdesk.comparison.switching import USUAL_FEE, PriceToBeat, best_switch, payback, price_to_beat
from gasdesk.report.bill import about
from gasdesk.report.document import Block, Total, notes


def _to_beat(comparison: Comparison, beat: PriceToBeat) -> Text:
    if beat.after_waiting:
        text = Msg(
            "With no monthly fee, an offer pays below {later} zł/kWh gross if you wait until {day}, or below {free} "
            "if you leave today and pay the exit fee. That is for the gas alone, without distribution."
        )
        return text(later=beat.after_waiting, day=comparison.request.contract_until, free=beat.without_fee)
    text = Msg("An offer is cheaper than {seller} below {free} zł/kWh gross with no monthly fee.")
    if beat.with_fee:
        text = Msg(
            "An offer is cheaper than {seller} below {free} zł/kWh gross with no monthly fee, "
            "or {paying} with {fee} zł."
        )
    return Joined(
        text(seller=beat.offer.name, free=beat.without_fee, paying=beat.with_fee, fee=USUAL_FEE),
        Msg("That is for the gas alone, without distribution."),
        Msg("It allows for your exit fee.") if comparison.exit_fee and beat.offer is comparison.current else "",
    )


def _doubt(comparison: Comparison, offer: Offer) -> Text:
    if not offer.estimated:
        return ""
    doubt = offer.margin(offer.bill.sale)
    others = (other for other in comparison.offers if other is not offer and comparison.within_reach(other))
    close = [other.name for other in others if comparison.cost(other) - comparison.cost(offer) < doubt]
    is_a_homes_year = comparison.year and comparison.year.own_use  # That has its one range, with the doubt in the use.
    return Joined(
        "" if is_a_homes_year else estimated_rates.range_text(offer.totals.gross, offer.margin(offer.lines)),
        Msg("Within the estimate's range, {sellers} may be as cheap.", sellers=close) if close else "",
    )


def _after_waiting(comparison: Comparison) -> Total | None:
    """The advice to wait for the exit fee to lapse, where that saves more than any change today."""
    switches = [(switch, rival) for rival in comparison.rivals if (switch := best_switch(comparison, rival))]
    if not switches:
        return None
    switch, rival = max(switches, key=lambda pair: pair[0].saving)
    if switch.day == comparison.start or switch.saving <= 0:
        return None
    label = tr("Change to {seller} on {day}, and save", seller=rival.name, day=switch.day)
    note = tr("From that day, leaving your contract costs nothing. The saving is for the twelve months from now.")
    return Total(label, about(switch.saving, rival.estimated), note)


def _choice(comparison: Comparison, advised: Offer) -> Total:
    current, saving = comparison.current, comparison.saving(advised)
    label, note = (
        Msg("Cheapest: {seller}"),
        [Msg("Gross, for a year.") if comparison.year else Msg("Gross, for the period.")],
    )
    if advised is current:
        note.append(Msg("This is your present seller."))
        if any(rival.totals.gross < advised.totals.gross for rival in comparison.rivals):
            label = Msg("Cheapest after the exit fee: {seller}")
    elif current and saving and saving > 0:
        text = Msg("That is {saving} less than at {seller}.")
        text = Msg("After the exit fee, that is {saving} less than at {seller}.") if comparison.exit_fee else text
        note.append(text(saving=about(saving, advised.estimated), seller=current.name))
    amount = about(advised.totals.gross, advised.estimated)
    return Total(str(label(seller=advised.name)), amount, str(Joined(*note, _doubt(comparison, advised))))


def _leaving(comparison: Comparison, current: Offer, rival: Offer) -> Iterator[Text]:
    fee, until = comparison.exit_fee, comparison.request.contract_until
    first = current.totals.gross - rival.totals.gross
    if fee and first > 0:
        yield Msg(
            "{seller} costs {saving:zl} less, and leaving costs {fee:zl}.", seller=rival.name, saving=first, fee=fee
        )
        if paid := payback(comparison, rival):
            yield Msg("Switching has paid for itself in month {count}, {month}.", count=paid.months, month=paid.month)
        elif comparison.year:
            yield Msg("Switching does not pay for itself within two years.")
        if until:
            yield Msg("From {day}, leaving costs nothing.", day=until)
    if comparison.year and (rival.second_year or current.second_year):
        text = Msg("In the second year, {seller} costs {amount:zl} less than your present contract.")
        if (later := current.later - rival.later) < 0:
            text = Msg("In the second year, {seller} costs {amount:zl} more than your present contract.")
        yield text(seller=rival.name, amount=abs(later))


def _two_years(comparison: Comparison, advised: Offer) -> list[Block]:
    """A warning where the advised offer is the cheaper one only for a year."""

    def both(offer: Offer) -> Decimal:
        return comparison.cost(offer) + offer.later

    other = min(filter(comparison.within_reach, comparison.offers), key=both)
    if not comparison.year or both(other) >= both(advised):
        return []
    text = Msg(
        "Over two years, {seller} costs {amount:zl} more than {other}. It pays only if you can leave after a year."
    )
    return notes([text(seller=advised.name, amount=both(advised) - both(other), other=other.name)], tone="warning")


def _out_of_reach(comparison: Comparison, advised: Offer) -> Iterator[Text]:
    text = Msg("{seller} would cost {amount} less, but it is a local seller, and may not serve your address.")
    for offer in comparison.offers:
        less = comparison.cost(advised) - comparison.cost(offer)
        if less > 0 and not offer.expired:
            yield text(seller=offer.name, amount=about(less, offer.estimated))


def verdict(comparison: Comparison) -> list[Block]:
    """The price to beat leads where there is no real rival."""
    advised, current, rivals = comparison.advised, comparison.current, comparison.rivals
    if advised is None:
        text = tr("No seller has known rates for this. Add a tariff that has them.")
        local = tr("Only local sellers have known rates for this, and they may not serve your address.")
        return notes([local if comparison.best else text], tone="warning")
    beat, remarks = price_to_beat(comparison), list[Text]()
    if beat and not rivals:
        price = f"{number(beat.after_waiting or beat.without_fee)} zł/kWh"
        price = tr("about {price}", price=price) if advised.estimated else price
        lead = Total(tr("An offer with no monthly fee pays below"), price, str(_to_beat(comparison, beat)))
        amount = about(advised.totals.gross, advised.estimated)
        year = Msg("A year at {seller}: {amount}, gross.", seller=advised.name, amount=amount)
        remarks.append(Joined(year, _doubt(comparison, advised)))
    elif waiting := _after_waiting(comparison):
        lead = waiting
    else:
        lead = _choice(comparison, advised)
        remarks.append(Joined(*_leaving(comparison, current, rivals[0])) if current and rivals else "")
        remarks.append(_to_beat(comparison, beat) if beat else "")
    return [lead, *_two_years(comparison, advised), *notes([*remarks, *_out_of_reach(comparison, advised)])]
