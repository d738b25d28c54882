"""ISO 20022's statements in XML: camt.053, the day's report camt.052, and the notice camt.054, in any version."""

import re
from datetime import date
from decimal import Decimal
from io import BytesIO
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import iterparse

from gasdesk.base.problems import Refused, refusal
from gasdesk.base.words import Msg
from gasdesk.readers.bank.details import rejoined
from gasdesk.readers.bank.statements import (
    MOST_TRANSFERS,
    REVERSAL,
    Balance,
    Movement,
    Statement,
    damaged,
    too_many_transfers,
)

MOST_TAGS, DEEPEST, MOST_ATTRIBUTES = 4_000_000, 30, 1_000_000
_STATEMENTS = {"Stmt": "camt.053", "Rpt": "camt.052", "Ntfctn": "camt.054"}
_AMOUNT = re.compile(r"\d{1,15}(?:\.\d{1,5})?|\.\d{1,5}")
_FULL_LINES = (35, 140)
_NUMBERS_IN_A_TITLE = ("RmtInf/Strd/RfrdDocInf/Nb", "RmtInf/Strd/CdtrRefInf/Ref")
_NO_REFERENCE = ("NOTPROVIDED", "NONREF")


def read(data: bytes, name: str) -> list[Statement]:
    """Read all of a file's statements."""
    if data.count(b"<") > MOST_TAGS or data.count(b"=") > MOST_ATTRIBUTES or data.count(b"Ntry>") > 2 * MOST_TRANSFERS:
        raise too_many_transfers(name)
    if not data.rstrip(b"\0\x1a \t\r\n").endswith(b">"):
        raise _not_sound(name)
    statements = []
    for element in _root(data, name).iter():
        if element.tag in _STATEMENTS:
            label = _text(element, "LglSeqNb", "ElctrncSeqNb", "Id")[:20]
            try:
                statements.append(_statement(element, label))
            except ValueError:
                raise damaged(label, name) from None
    if not statements:
        raise _not_sound(name)
    return statements


def _root(data: bytes, name: str) -> Element:
    """Parse the file, dropping the namespaces, which differ between versions. It may declare no entities."""
    depth = 0
    try:
        for event, element in iterparse(BytesIO(data), ("start", "end"), forbid_dtd=True):
            depth += 1 if event == "start" else -1
            if depth > DEEPEST:
                raise _not_sound(name)
            element.tag = element.tag.rpartition("}")[2]
    except (ParseError, DefusedXmlException, LookupError, ValueError):
        raise _not_sound(name) from None
    root: Element = element
    return root


def _not_sound(name: str) -> Refused:
    text = Msg("{path} is cut short, or is not the XML of a camt statement. Download it again.")
    return refusal("file", text(path=name))


def _text(element: Element, *paths: str) -> str:
    """The text at the first of the paths that has any."""
    texts = ((element.findtext(path) or "").strip() for path in paths)
    return next(filter(None, texts), "")


def _day(element: Element, *paths: str) -> date:
    return date.fromisoformat(_text(element, *(f"{path}/{form}" for path in paths for form in ("Dt", "DtTm")))[:10])


def _signed_amount(element: Element, side: str) -> Decimal:
    text = _text(element, "Amt", "AmtDtls/TxAmt/Amt", "AmtDtls/InstdAmt/Amt")
    if not _AMOUNT.fullmatch(text) or side not in ("CRDT", "DBIT"):
        raise ValueError(text)
    return Decimal(text) if side == "CRDT" else -Decimal(text)


def _statement(element: Element, label: str) -> Statement:
    balances = {
        _text(balance, "Tp/CdOrPrtry/Cd"): Balance(
            _day(balance, "Dt"), _signed_amount(balance, _text(balance, "CdtDbtInd"))
        )
        for balance in element.iterfind("Bal")
    }
    movements = [movement for entry in element.iterfind("Ntry") for movement in _movements(entry)]
    account = _text(element, "Acct/Id/IBAN", "Acct/Id/Othr/Id")
    opening = balances.get("OPBD") or balances.get("PRCD")
    return Statement(_STATEMENTS[element.tag], label, account, movements, opening, balances.get("CLBD"))


def _movements(entry: Element) -> list[Movement]:
    """An entry may gather many transfers, as the collection from individual accounts does. They must add up to it."""
    side, amount_element = _text(entry, "CdtDbtInd"), entry.find("Amt")
    if amount_element is None:
        raise ValueError(entry.tag)
    status = _text(entry, "Sts/Cd", "Sts/Prtry", "Sts") or "BOOK"
    whole = Movement(
        date=_day(entry, "ValDt", "BookgDt"),
        amount=_signed_amount(entry, side),
        title=_text(entry, "AddtlNtryInf"),
        reference=_text(entry, "AcctSvcrRef", "NtryRef"),
        currency=amount_element.get("Ccy", "PLN"),
        direction=REVERSAL if _text(entry, "RvslInd") in ("true", "1") else "",
        status="" if status.startswith("BOOK") else "pending",
    )
    parts = entry.findall("NtryDtls/TxDtls")
    if not parts or len(parts) < int(_text(entry, "NtryDtls/Btch/NbOfTxs") or 0):
        return [whole]  # The details of some of its transfers do not say whose the others are.
    if len(parts) == 1:
        return [_with_details(whole, parts[0])]
    movements = [
        _with_details(whole._replace(amount=_signed_amount(part, _text(part, "CdtDbtInd") or side), reference=""), part)
        for part in parts
    ]
    if sum(movement.amount for movement in movements) != whole.amount:
        raise ValueError(whole.amount)
    return movements


def _title(details: Element) -> str:
    """The free text, and any numbers that the sender gave in fields of their own."""
    free_text = rejoined([line.text or "" for line in details.iterfind("RmtInf/Ustrd")], _FULL_LINES)
    numbers = [number.text for path in _NUMBERS_IN_A_TITLE for number in details.iterfind(path)]
    return "; ".join(filter(None, [free_text, *numbers])) or _text(details, "AddtlTxInf")


def _with_details(movement: Movement, details: Element) -> Movement:
    other = "Dbtr" if movement.amount > 0 else "Cdtr"
    reference = movement.reference or _text(details, "Refs/AcctSvcrRef", "Refs/TxId")
    return movement._replace(
        title=_title(details) or movement.title,
        direction=REVERSAL if details.find("RtrInf") is not None else movement.direction,
        payer=_text(details, f"RltdPties/{other}/Nm", f"RltdPties/{other}/Pty/Nm"),
        account=_text(details, "RltdPties/CdtrAcct/Id/IBAN", "RltdPties/CdtrAcct/Id/Othr/Id"),
        sender_account=_text(details, f"RltdPties/{other}Acct/Id/IBAN", f"RltdPties/{other}Acct/Id/Othr/Id"),
        reference="" if reference in _NO_REFERENCE else reference,
    )
