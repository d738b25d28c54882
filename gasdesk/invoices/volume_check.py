"""Does an invoice bill the gas that its readings give?"""

from collections.abc import Sequence
from decimal import Decimal

from gasdesk.base import rounding
from gasdesk.base.words import Msg
from gasdesk.billing.energy import to_kwh
from gasdesk.billing.lines import BY_KWH
from gasdesk.invoices.audit import LOOK_AGAIN, Audit
from gasdesk.invoices.dials import metered
from gasdesk.invoices.items import Item, quantity_of

FACTORS_ROUNDING = Decimal("0.001")
"""m³ that are worked back from the kWh may be off by this share, if the factor was printed short."""


def billed_m3(items: Sequence[Item]) -> Decimal | None:
    """Return the m³ as the lines print it, or as their kWh and factor give it. None if a line gives neither."""
    volumes = []
    for item in items:
        if item.m3 is not None:
            volumes.append(item.m3.copy_sign(item.net))
        elif item.factor and item.quantity is not None:
            volumes.append(item.quantity / item.factor)
        else:
            return None
    return rounding.whole(sum(volumes, Decimal(0))) if volumes else None


def check_volume(audit: Audit) -> None:
    """Set the lines by the kWh against the readings, or else against the use that the invoice states."""
    invoice, read = audit.invoice, metered(audit.invoice)
    if invoice.meters and read is None:
        audit.doubts["meters[0].last_m3"] = Msg("A closing reading is below its opening one.")
    used = invoice.m3 if read is None else read
    billed = {kind: m3 for kind in BY_KWH if (m3 := billed_m3(audit.charged(kind))) is not None}

    if used is not None and (wrong := _disagreeing(audit, billed, used)):
        _find_volume(audit, wrong, used, is_read=read is not None)
    else:
        _compare_the_two_kinds(audit)
        _compare_the_stated_use(audit, read)
    if not invoice.is_forecast and (read is None or (read and not billed)):
        audit.unverified.append(Msg("The volume, since the readings, the m³ or the factor are not all there."))
    if used and not audit.of_kind("fuel"):
        audit.doubts["lines"] = Msg("No line is for the gas itself. If one is, choose its kind.")


def _disagreeing(audit: Audit, billed: dict[str, Decimal], used: Decimal) -> dict[str, Decimal]:
    return {kind: m3 for kind, m3 in billed.items() if not _agrees(audit, kind, m3, used)}


def _compare_the_stated_use(audit: Audit, read: Decimal | None) -> None:
    if read is not None and audit.invoice.m3 not in (None, read):
        text = Msg("The use is given as {m3} m³, but the readings give {read} m³.")
        audit.doubts["m3"] = text(m3=audit.invoice.m3, read=read)


def _agrees(audit: Audit, kind: str, billed: Decimal, used: Decimal) -> bool:
    is_worked_back = any(item.m3 is None for item in audit.charged(kind))
    slack = rounding.whole_down(used * FACTORS_ROUNDING) if is_worked_back else 0
    return abs(billed - used) <= slack or billed_m3(audit.charged_and_taken_back(kind)) == used


def _find_volume(audit: Audit, wrong: dict[str, Decimal], used: Decimal, *, is_read: bool) -> None:
    mended = []
    for kind, billed in wrong.items():
        items = audit.charged(kind)
        factor = audit.invoice.factor or (quantity_of(items) / billed if billed else items[0].factor)
        mended += _scaled(items, to_kwh(used, factor or Decimal(0)))
    text = Msg("The lines bill {billed} m³, but the use is given as {read} m³.")
    if is_read:
        text = Msg("{billed} m³ is billed, but the readings give {read} m³.")
        audit.doubts |= dict.fromkeys(("meters[0].first_m3", "meters[0].last_m3"), LOOK_AGAIN)
    text = text(billed=list(dict.fromkeys(wrong.values())), read=used)
    audit.find("volume", text, mended, audit.clause("volume"), "likely", LOOK_AGAIN)


def _scaled(items: Sequence[Item], kwh: Decimal) -> list[Item]:
    """Share those kWh among the lines, in the proportion that they have."""
    whole = quantity_of(items)
    shares = [rounding.share(kwh, item.quantity or 0, whole) if whole else Decimal(0) for item in items]
    shares[-1] += kwh - sum(shares)
    return [item.counting(share) for item, share in zip(items, shares, strict=True)]


def _compare_the_two_kinds(audit: Audit) -> None:
    """The gas and its distribution must be for the same kWh, but for each line's rounding."""
    fuel, carried = (audit.charged(kind) for kind in BY_KWH)
    if fuel and carried and abs(quantity_of(fuel) - quantity_of(carried)) > len(fuel) + len(carried):
        text = Msg("{fuel} kWh of gas are billed, but {carried} kWh of its distribution. Ask the seller why.")
        audit.doubts.setdefault("factor", text(fuel=quantity_of(fuel), carried=quantity_of(carried)))
