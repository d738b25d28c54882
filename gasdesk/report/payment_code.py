"""The text of the QR code that Polish banks' apps read, by the Polish Bank Association's (ZBP) 2D recommendation."""

import re
from decimal import Decimal

LONGEST_NAME, LONGEST_TITLE = 20, 32
_NOT_ALLOWED = re.compile(r"[^A-Za-z0-9ąćęłńóśźżĄĆĘŁŃÓŚŹŻ,./\\@#&*-]+")


def allowed(text: str) -> str:
    return _NOT_ALLOWED.sub(" ", text).strip()


def payment_code(tax_id: str, account: str, amount: Decimal, name: str, title: str) -> str:
    """The payee's NIP, the country, the account, grosze, the payee, the title, and three reserved fields."""
    texts = allowed(name)[:LONGEST_NAME].strip(), allowed(title)[:LONGEST_TITLE]
    return "|".join([tax_id, "PL", account, f"{int(amount.scaleb(2)):06}", *texts, "", "", ""])
