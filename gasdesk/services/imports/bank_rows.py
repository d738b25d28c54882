"""A statement's rows as transfers: which are money that came in, and which of those may be no payment."""

import re
from typing import NamedTuple

from gasdesk.accounts.payments import Payment
from gasdesk.accounts.transfers import Transfer
from gasdesk.base.jsontext import JsonMapping
from gasdesk.base.problems import excerpt, refusal
from gasdesk.base.validation import validated
from gasdesk.base.words import Msg, fold
from gasdesk.readers.bank.details import under_labels
from gasdesk.services.imports.plan import check_past

OUTGOING = Msg("It is an outgoing transfer.")
NOT_MADE = Msg("Its status says that it was not carried out.")
HELD = Msg("It is only a hold on a card.")
_OUT = re.compile(
    r"wychodz|obciaz|wyplat|rozchod|wydat|z rachunku|winien|outgoing|\bdebe?i?t\b(?! card)|withdraw"
    r"|^(?:wn|o|d|dr|dbit|kw|-)\.?$"
)
_IN = re.compile(r"^(?:wplyw|wplata|uznanie)\b(?!.*(?:obciaz|wyplat))|przychodz")
_DESCRIBED_AS_OUTGOING = re.compile(r"(?:przelew|transakcj|platnos|operacj)(?:\w*\W+){1,3}wychodzac|^\W*wychodzac")
_REVERSAL = re.compile(r"storno|revers")
_KIND_OF_NO_PAYMENT = re.compile(r"zwrot|korekt|^faktur|^nota|refund")
_TITLE_OF_NO_PAYMENT = re.compile(r"\W*(?:zwrot|storno)\b")
_NOT_MADE = re.compile(r"odrzuc|anul|niezreal|nieudan|oczekuj|blokad|wycof|reject|cancel|declin|fail|pending")


class BankRow(NamedTuple):
    """A row that moves money, in or out. Its transfer's amount is above zero either way."""

    transfer: Transfer
    kind: str
    """What the statement calls it."""
    statement: str
    """Which of its file's statements has it, where the file says."""

    @property
    def is_reversal(self) -> bool:
        """The bank undoes an earlier row with it."""
        return bool(_REVERSAL.search(fold(f"{self.kind} {self.transfer.title}")))

    @property
    def may_be_no_payment(self) -> bool:
        """Its amount says that it came in, but its words say that it is a refund, or that it went out."""
        kind, title = fold(self.kind), fold(self.transfer.title)
        return any(
            [
                _REVERSAL.search(kind),
                _is_called_outgoing(kind),
                _KIND_OF_NO_PAYMENT.search(kind),
                _TITLE_OF_NO_PAYMENT.match(title),
            ]
        )


def why_left_out(values: JsonMapping, *, table_has_signs: bool) -> Msg | None:
    """Say why a row is no money that came in. Its words settle that only in a table that has no minus signs."""
    if _NOT_MADE.search(fold(values.get("status", ""))):
        return NOT_MADE
    amount = values.get("amount")
    if amount is None and values.get("hold"):
        return HELD
    if amount is None:
        return OUTGOING if values.get("debit") else None
    if amount <= 0:
        return OUTGOING
    kind, description = fold(values.get("direction", "")), fold(values.get("description", ""))
    words_say_so = _is_called_outgoing(kind) or _DESCRIBED_AS_OUTGOING.search(description)
    return OUTGOING if words_say_so and not table_has_signs else None


def _is_called_outgoing(kind: str) -> bool:
    """So "przelew z rachunku" is, and "wpływ z rachunku obcego" is not."""
    return bool(_OUT.search(kind)) and not _IN.search(kind)


def bank_row(values: JsonMapping, layout: str) -> BankRow:
    """Read a row, or refuse it."""
    currency = values.get("currency", "PLN")
    if fold(currency) not in ("pln", "zl"):
        raise refusal("currency", Msg("“{text}” is not złoty. Only złoty are taken.", text=excerpt(currency)))
    amount = values.get("amount") or values.get("debit")
    figures = {"date": values.get("date") or values.get("booked"), "amount": amount and abs(amount)}
    payment = validated(Payment, {key: value for key, value in figures.items() if value is not None})
    check_past("date", payment.date)

    description: str = values.get("description", "")
    texts = {"title": description, **under_labels(description), **{key: text for key, text in values.items() if text}}
    transfer = Transfer(
        day=payment.date,
        amount=payment.amount,
        title=texts["title"],
        payer=texts.get("payer", ""),
        account=_digits(texts.get("account", "")),
        point=texts.get("point", ""),
        reference=texts.get("reference", ""),
        layout=layout,
        sender_account=_whole_account(texts.get("sender_account", "")),
    )
    return BankRow(transfer, values.get("direction", ""), values.get("statement", ""))


def _digits(text: str) -> str:
    return re.sub(r"\D", "", text)


def _whole_account(text: str) -> str:
    """Anything shorter than an account, or a row of zeros, could be the same for many senders."""
    digits = _digits(text)
    return digits if len(digits) >= 16 and digits.strip("0") else ""
