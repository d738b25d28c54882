"""What differs between banks, as data. To add a bank, add a row here and a test in its layout."""

from typing import NamedTuple

# MT940's field 86, as numbered subfields: "020~00U12~20ZA GAZ~32ANNA PRZYKŁAD". The mark is ~ at PKO and ING,
# < at Alior and Bank Pocztowy, and ^, > or ? elsewhere. The first group of each that has any text is taken.
SUBFIELD_MARKS = "~<^>?"
SUBFIELDS = {
    "title": (("20", "21", "22", "23", "24", "25", "26"),),
    "payer": (("32", "33"), ("27", "28")),  # Bank Pocztowy has the receiver in 27.
    "sender_account": (("38",), ("29",)),
}
FULL_SUBFIELDS = (27, 35)
"""The lengths at which banks cut a text into subfields, even inside a word. A space at a subfield's end is trimmed."""
ORIGINAL_AMOUNT = r"\w{3}/OCMT/[A-Z]{3}[\d,]+"
"""ING may give it before the subfields: "076/OCMT/PLN269,68"."""
EMPTY_SUBFIELD = "˙\xff"
INDIVIDUAL_ACCOUNT = r"SWRK\s*(\d[\d ]{11,})"
"""PKO gives its end in subfield 63: "SWRK 4389000000700005"."""

# Texts under labels, in any case: mBank's field 86, "770 Przelew; z rach.: 27…; od: Anna; tyt.: Rachunek 1", and the
# description in PKO's tables, "Rachunek nadawcy: 27… | Nazwa nadawcy: ANNA | Tytuł: RACHUNEK 1".
LABELS = {
    "title": ("tyt.", "tytuł", "tytul"),
    "payer": ("od", "nazwa nadawcy"),
    "account": ("id iph", "na rach."),
    "sender_account": ("z rach.", "rachunek nadawcy"),
    "": ("dla", "tnr", "data stempla", "waluta", "kurs", "adres nadawcy", "referencje własne zleceniodawcy"),
}


class Headed(NamedTuple):
    """A bank's table whose headers would be misread by their words alone. It is known by having all of these."""

    bank: str
    columns: dict[str, str | None]
    """The key of each header, or None for one that is not to be read."""


HEADED = (
    Headed(
        "Alior",
        {
            "Szczegóły transakcji": "title",
            "Kwota operacji": None,  # A transfer from abroad has its euro here.
            "Waluta operacji": None,
            "Kwota w walucie rachunku": "amount",
            "Waluta rachunku": "currency",
        },
    ),
    Headed("ING", {"Dane kontrahenta": "payer", "Nr rachunku": "sender_account"}),
    Headed("mBank", {"Nadawca/Odbiorca": "payer", "Numer konta": "sender_account"}),
    Headed("Millennium", {"Odbiorca/Zleceniodawca": "payer", "Na konto/Z konta": "sender_account"}),
    Headed("Pekao", {"Rachunek źródłowy": "sender_account", "Rachunek docelowy": "account"}),
)


class Headless(NamedTuple):
    """A bank's table that has no header. Places count from zero."""

    bank: str
    start: str
    """A pattern for how the file begins."""
    columns: dict[str, int]
    date_format: str
    in_grosze: bool = False
    outgoing: tuple[str, ...] = ()
    """What the first cell of an outgoing row says, where amounts have no sign."""
    summary: dict[str, int] | None = None
    """The places in a first row that is about the whole statement."""


HEADLESS = (
    Headless(
        "Elixir",  # 111,20261005,26968,…
        start=r"(?:111|222),20\d{6},\d+,",
        columns={"date": 1, "amount": 2, "sender_account": 5, "account": 6, "payer": 7, "title": 11, "reference": 13},
        date_format="%Y%m%d",
        in_grosze=True,
        outgoing=("222",),
    ),
    Headless(
        "Santander",  # 2026-11-01,01-10-2026,'04 0000 …,GAZ ZMYŚLONY,PLN,"1000,00","1269,68",1,
        start=r"\d{4}-\d\d-\d\d[,;]\d\d-\d\d-\d{4}[,;]\"?'?\d\d ?\d{4}",
        columns={"date": 1, "title": 2, "payer": 3, "sender_account": 4, "amount": 5},
        date_format="%d-%m-%Y",
        summary={"account": 2, "currency": 4, "opening": 5, "closing": 6},
    ),
)

UNREAD_FORMATS = {
    "OFX": r"OFXHEADER|<OFX>",
    "QIF": r"\A!Type:",
    "MT942": r"^:34F:",
    "JPK_WB": r"JPK_WB",
    "pain.001": r"xsd:pain\.\d|<CstmrCdtTrfInitn",
    "Elixir-0 (110)": r"\A[12]10,20\d{6},\d+,",  # Orders to pay, and no statement.
    "VideoTEL": r'\A"\d\d/\d\d/20\d\d"\s*\n"',
}
"""Formats that banks also offer, each with a pattern for its first lines."""
