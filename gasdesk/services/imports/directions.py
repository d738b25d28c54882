"""Whether a row of a statement is money that came in."""

import re

from gasdesk.base.jsontext import JsonMapping
from gasdesk.base.words import Msg, fold

OUTGOING, NOT_MADE = Msg("It is an outgoing transfer."), Msg("Its status says that it was not carried out.")
_OUT = re.compile(
    r"wychodz|obciaz|wyplat|rozchod|wydat|z rachunku|winien|outgoing|\bdebe?i?t\b(?! card)|withdraw"
    r"|^(?:wn|o|d|dr|dbit|kw|-)\.?$"
)
_NO_PAYMENT = re.compile(r"zwrot|storno|korekt|^faktur|^nota|refund|revers")
_NOT_MADE = re.compile(r"odrzuc|anul|niezreal|nieudan|oczekuj|blokad|wycof|reject|cancel|declin|fail|pending")


def left_out(values: JsonMapping, *, signed: bool) -> Msg | None:
    """Words settle it only in a table that has no minus signs."""
    if _NOT_MADE.search(fold(values.get("status", ""))):
        return NOT_MADE
    if ((amount := values.get("amount")) or 0) <= 0:
        return OUTGOING if amount is not None or values.get("debit") else None
    said = _OUT.search(fold(values.get("direction", ""))) or "wychodzac" in fold(values.get("description", ""))
    return OUTGOING if said and not signed else None


def doubt_about(values: JsonMapping) -> Msg | None:
    """Of an amount above zero whose kind is not that of a payment."""
    kind = values.get("direction", "")
    odd = _OUT.search(fold(kind)) or _NO_PAYMENT.search(fold(kind))
    return Msg("Its kind is “{text}”, so it may be no payment.", text=kind) if odd else None
