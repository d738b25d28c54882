"""A bank's MT940 statement, as the rows of a table of payments."""

import logging
import re
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from gasdesk.base.encodings import encoding_of
from gasdesk.base.field_types import LONGEST_NAME
from gasdesk.base.problems import refusal
from gasdesk.base.words import Msg

HEADERS = ["date", "amount", "title", "payer", "account", "reference", "currency", "statement"]
_POLISH = frozenset("ąćęłńóśźżĄĆĘŁŃÓŚŹŻ")
_LABELS = re.compile(r"(?:^|;)\s*(ID IPH|Z RACH\.|NA RACH\.|OD|DLA|TYT\.|TNR|DATA STEMPLA|WALUTA|KURS)\s*:")
_TITLE_FIELDS, _PAYER_FIELDS = ("20", "21", "22", "23", "24", "25"), (("32", "33"), ("27", "28"))


def is_statement(start: str) -> bool:
    return bool(re.search(r"^:20:", start, re.M) and re.search(r"^:(?:25|28C?|60[FM]):", start, re.M))


def _decoded(data: bytes) -> str:
    """Polish banks also write the DOS code page."""
    usual = encoding_of([data])
    if usual.startswith("utf"):
        return data.decode(usual, "replace")
    texts = (data.decode(name, "replace") for name in (usual, "cp852"))
    return max(texts, key=lambda text: sum(1 if letter in _POLISH else -1 for letter in text if not letter.isascii()))


def _details(text: str) -> tuple[str, str, str]:
    """The title, the sender and the account paid into, from mBank's labels or from numbered subfields."""
    if len(labelled := _LABELS.split(text)) > 1:
        found = {label: value.strip(" ;") for label, value in zip(labelled[1::2], labelled[2::2], strict=True)}
        return found.get("TYT.", ""), found.get("OD", ""), found.get("ID IPH") or found.get("NA RACH.", "")
    if mark := re.match(r"\w{0,4}\s*(?::86:\w{0,4})?([~^<>?])\d\d", text):
        parts = re.split(rf"{re.escape(mark[1])}(\d\d)", text)
        fields = {
            number: value.replace("˙", "").replace("\xff", "")
            for number, value in zip(parts[1::2], parts[2::2], strict=True)
        }
        payers = ("".join(fields.get(number, "") for number in pair).strip() for pair in _PAYER_FIELDS)
        return "".join(fields.get(number, "") for number in _TITLE_FIELDS), next(filter(None, payers), ""), ""
    return text, "", ""


def _statements(text: str, name: str) -> Iterator[tuple[Any, list[str]]]:
    """Each one as the library reads it, and the whole details of each of its transfers.

    The library trims the lines of the details, which joins or splits words, so those are taken from the text.
    """
    from mt940 import Options
    from mt940.models import Transactions

    logging.getLogger("mt940").setLevel(logging.CRITICAL)
    for part in re.split(r"^(?=:20:)", text, flags=re.M)[1:]:
        details = []
        for transfer in re.split(r"^:61:", part, flags=re.M)[1:]:
            found = re.findall(
                r"^:86:(.*?)(?=^:\d\d[A-Z]?:|^-\}?\s*$|\Z)",
                re.split(r"^:62[FM]:", transfer, flags=re.M)[0],
                re.M | re.S,
            )
            details.append("".join(found).replace("\n", ""))
        bare = re.sub(r"^:86:.*?(?=^:\d\d[A-Z]?:|\Z)", "", part, flags=re.M | re.S)
        statement = Transactions(options=Options.all())
        try:
            statement.parse(bare)
        except (RuntimeError, ValueError, KeyError, IndexError, TypeError, ArithmeticError):
            statement = Transactions()
        opening, closing = (
            next((value for key, value in statement.data.items() if key.endswith(f"{which}_balance")), None)
            for which in ("opening", "closing")
        )
        moved = sum((transfer.data["amount"].amount for transfer in statement if "amount" in transfer.data), Decimal(0))
        if (
            not (opening and closing)
            or opening.amount.amount + moved != closing.amount.amount
            or len(details) != len(statement)
        ):
            message = Msg(
                "Statement {number} in {path} is cut short or damaged: its transfers do not lead from its opening "
                "balance to its closing one. Download it again."
            )
            raise refusal("file", message(number=part[4:].partition("\n")[0][:20].strip(), path=name))
        yield statement, details


def statement_rows(data: bytes, name: str) -> list[list[object]]:
    text = _decoded(data).replace("\r\n", "\n").replace("\r", "\n")
    rows: list[list[object]] = []
    for number, (statement, details) in enumerate(_statements(text, name), 1):
        for transfer, about in zip(statement, details, strict=True):
            found = transfer.data
            title, payer, account = (" ".join(part.split())[:LONGEST_NAME] for part in _details(about))
            reference = found.get("bank_reference") or found.get("customer_reference") or ""
            reference = "" if re.fullmatch(r"(?:NO(?:N|T)?\w*)?\W*0*", reference) else reference
            rows.append(
                [
                    found["date"],
                    found["amount"].amount,
                    title,
                    payer,
                    account,
                    reference,
                    found["currency"],
                    str(number),
                ]
            )
    return rows
