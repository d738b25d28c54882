"""A bank's MT940 statement, as the rows of a table of payments."""

import logging
import re
from decimal import Decimal

from mt940 import Options
from mt940.models import Transactions

from gasdesk.base.encodings import encoding_of
from gasdesk.base.field_types import LONGEST_NAME
from gasdesk.base.problems import refusal
from gasdesk.base.words import Msg, Text

HEADERS = ["date", "amount", "title", "payer", "account", "reference", "currency", "statement"]
MOST_TRANSFERS = 100_000
_POLISH = frozenset("ąćęłńóśźżĄĆĘŁŃÓŚŹŻ")
_LABELS = re.compile(r"(?:^|;)\s*(ID IPH|Z RACH\.|NA RACH\.|OD|DLA|TYT\.|TNR|DATA STEMPLA|WALUTA|KURS)\s*:")
_DETAILS = re.compile(r"^:86:(.*?)(?=^:\d\d[A-Z]?:|\Z)", re.M | re.S)
_TRANSFER = re.compile(r"^:61:[\d ]{6,10}R?[CD][A-Z]?\d+(?:,\d*)?[A-Z][A-Z\d ]{3}", re.M | re.I)
"""Its start. The library would read 3O,00 as 3."""
_NO_REFERENCE = re.compile(r"(?:NO\w*)?\W*0*")
_TITLE_FIELDS, _PAYER_FIELDS = ("20", "21", "22", "23", "24", "25"), (("32", "33"), ("27", "28"))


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
    if mark := re.match(r"[\w\s]{0,10}([~^<>?])\d\d", text):
        parts = re.split(rf"{re.escape(mark[1])}(\d\d)", text)
        fields = {
            number: value.replace("˙", "").replace("\xff", "")
            for number, value in zip(parts[1::2], parts[2::2], strict=True)
        }
        payers = ("".join(fields.get(number, "") for number in pair).strip() for pair in _PAYER_FIELDS)
        return "".join(fields.get(number, "") for number in _TITLE_FIELDS), next(filter(None, payers), ""), ""
    return text, "", ""


def _whole_details(part: str) -> list[str]:
    """Of each transfer. The library trims their lines, which joins or splits words, so they come from the text."""
    transfers = re.split(r"^:61:", re.split(r"^:62[FM]:", part, flags=re.M)[0], flags=re.M)[1:]
    return ["".join(_DETAILS.findall(transfer)).replace("\n", "") for transfer in transfers]


def _balance(statement: Transactions, which: str) -> Decimal | None:
    found = (value for key, value in statement.data.items() if key.endswith(f"{which}_balance"))
    return next((Decimal(balance.amount.amount) for balance in found), None)


def _parsed(part: str) -> Transactions | None:
    logging.getLogger("mt940").setLevel(logging.CRITICAL)
    statement = Transactions(options=Options.all())
    try:
        statement.parse(_DETAILS.sub("", part))
    except (RuntimeError, ValueError, LookupError, TypeError, ArithmeticError):
        return None
    return statement


def read_statements(data: bytes, name: str) -> tuple[list[list[object]], list[Text]]:
    """The rows, and a remark on each statement that does not add up. One that is cut short is refused."""
    text = _decoded(data).replace("\r\n", "\n").replace("\r", "\n")
    if max(text.count("\n:61:"), text.count("\n:20:")) > MOST_TRANSFERS:
        message = Msg("{path} has more than {most} transfers. Download a shorter period.")
        raise refusal("file", message(path=name, most=MOST_TRANSFERS))
    rows: list[list[object]] = []
    remarks: list[Text] = []
    for number, part in enumerate(re.split(r"^(?=:20:)", text, flags=re.M)[1:], 1):
        statement, details, label = _parsed(part), _whole_details(part), part[4:].partition("\n")[0][:20].strip()
        sound = len(_TRANSFER.findall(part))
        opening, closing = (None if statement is None else _balance(statement, end) for end in ("opening", "closing"))
        if statement is None or opening is None or closing is None or not len(statement) == len(details) == sound:
            message = Msg("Statement {number} in {path} is cut short or damaged. Download it again.")
            raise refusal("file", message(number=label, path=name))
        for transfer, about in zip(statement, details, strict=True):
            found = transfer.data
            texts = (" ".join(words.split())[:LONGEST_NAME] for words in _details(about))
            reference = found.get("bank_reference") or ""
            reference = "" if _NO_REFERENCE.fullmatch(reference) else reference
            rows.append(
                [found["date"].isoformat(), found["amount"].amount, *texts, reference, found["currency"], str(number)]
            )
        if off := closing - opening - sum(transfer.data["amount"].amount for transfer in statement):
            message = Msg("The transfers of statement {number} miss its closing balance by {off:zl}. Is it complete?")
            remarks.append(message(number=label, off=off))
    return rows, remarks
