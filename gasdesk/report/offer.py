"""Whether an offer is worth it: in one sentence, as a document, and as JSON."""

from gasdesk.base import rounding
from gasdesk.base.days import DAY
from gasdesk.base.jsontext import JsonObject
from gasdesk.base.words import Joined, Msg, Plural, Text, money, number, tr
from gasdesk.billing.explain import period
from gasdesk.household.home import Home
from gasdesk.household.offer import Offer, Weighed
from gasdesk.points.outlook import Outlook
from gasdesk.report.bill import about
from gasdesk.report.document import Document, Table, Total, notes, row

EXIT_FEE_LAW = Msg("By law, an exit fee may not exceed the seller's direct loss (Prawo energetyczne, art. 4j ust. 3a).")


def offer_data(weighed: Weighed, outlook: Outlook) -> JsonObject:
    """Give the answer as JSON."""
    waiting, break_even = weighed.waiting, weighed.break_even
    return {
        "from": weighed.start,
        "to": weighed.end - DAY,
        "kwh": int(weighed.kwh),
        "stay": weighed.stay,
        "take": weighed.take,
        "saving": weighed.saving,
        "exit_fee": weighed.exit_fee,
        "offer_exit_fee": weighed.offer.offer_exit_fee,
        "switch_on": waiting.day if waiting else weighed.start,
        "saving_then": weighed.best_saving,
        "break_even_percent": None if break_even is None else rounding.places(break_even, 1),
        "estimated": weighed.estimated,
        "text": str(Joined(answer(weighed), what_would_reverse(weighed))),
        "warnings": list(dict.fromkeys(map(str, outlook.warnings))),
    }


def offer_name(offer: Offer) -> Text:
    """Name an offer in a list, by its figures if it has no name."""
    return offer.name or Msg("{price} zł/kWh and {fee:zl} a month", price=offer.price, fee=offer.fee)


def basis_text(home: Home) -> Text:
    """Say what an offer is weighed against, and where that is from."""
    year = home.outlook.year
    seller = year.bills[0].spans[0].tariff.file.company_name or Msg("your own rates")
    text = Msg("{seller}, some {m3} m³ a year.", seller=seller, m3=year.m3)
    return text if home.key else Joined(text, Msg("That is by the figures in the calculator."))


def headline(weighed: Weighed) -> Total:
    """Give the answer as one figure."""
    saving = weighed.best_saving
    label = tr("The offer is cheaper by") if saving > 0 else tr("The offer is dearer by")
    return Total(label, about(abs(saving)), str(answer(weighed)))


def answer(weighed: Weighed) -> Text:
    """Give the answer in one sentence, for the whole term."""
    term = Plural("{n} month", "{n} months", n=weighed.offer.months)
    figures = {"term": term, "amount": about(abs(weighed.best_saving)), "fee": weighed.exit_fee}
    if weighed.waiting:
        text = Msg("Wait until {day}, when leaving costs nothing. Within {term} from now you then save {amount}.")
        return text(day=weighed.waiting.day, **figures)
    if weighed.saving > 0 and weighed.exit_fee:
        return Msg("It is worth it: over {term} you save {amount}, even after paying {fee:zl} to leave.", **figures)
    if weighed.saving > 0:
        return Msg("It is worth it: over {term} you save {amount}.", **figures)
    if weighed.exit_fee:
        return Msg("It is not worth it: over {term} you pay {amount} more, with {fee:zl} to leave.", **figures)
    return Msg("It is not worth it: over {term} you pay {amount} more.", **figures)


def what_would_reverse(weighed: Weighed) -> Text:
    """Say how far the present price would have to move, and what leaving the offer would cost."""
    break_even, own_fee = weighed.break_even, weighed.offer.offer_exit_fee
    reversal: Text = ""
    if break_even is not None and break_even > -100:
        text = Msg("That holds unless your present price of gas falls by more than {percent}%.")
        if break_even >= 0:
            text = Msg("That holds unless your present price of gas rises by more than {percent}%.")
        reversal = text(percent=rounding.places(abs(break_even), 1))
    return Joined(reversal, Msg("Leaving this offer early would cost {fee:zl}.", fee=own_fee) if own_fee else "")


def offer_document(weighed: Weighed, outlook: Outlook) -> Document:
    """Give the answer with its working."""
    offer = weighed.offer
    working = f"{number(weighed.kwh)} kWh × {number(offer.price)} zł + {offer.months} × {money(offer.fee)}"
    if weighed.exit_fee:
        working += f" + {money(weighed.exit_fee)}"
    rows = [
        row(tr("Your present contract"), about(weighed.stay)),
        row(offer.name or tr("The offer"), about(weighed.take), note=working),
    ]
    if weighed.waiting:
        name = tr("The offer, if you wait until {day}", day=weighed.waiting.day)
        note = tr("Your present contract until then, and no fee for leaving it.")
        rows.append(row(name, about(weighed.stay - weighed.waiting.saving), note=note, strong=True))
    caveats = [
        Msg("Both have VAT and leave distribution out, as it is the same at every seller. The use is a forecast."),
        *outlook.warnings,
        EXIT_FEE_LAW if weighed.exit_fee or offer.offer_exit_fee else "",
    ]
    blocks = [
        headline(weighed),
        *notes([what_would_reverse(weighed)]),
        Table([str(period(weighed.start, weighed.end)), tr("Gross")], "lr", rows),
        *notes(caveats, tone="small"),
    ]
    return Document(tr("Is this offer worth it?"), "", blocks)
