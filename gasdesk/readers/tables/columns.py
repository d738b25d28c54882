"""The columns of each kind of table, and the headers that they go by."""

import re
from functools import lru_cache
from typing import NamedTuple

from gasdesk.base.words import Msg, Text, fold, squash


class Column(NamedTuple):
    key: str
    label: Text
    type: str
    """`text`, `flag`, `date`, `month`, `small` (a number below 1000), `large` (one that may have thousands), or
    `spread` (text that goes on in the unnamed columns after it)."""
    names: str
    """Other headers, with bars between. The key and the label in each language count too."""
    weak_names: str = ""
    """Those that count only where no column has one of the others."""


class Kind(NamedTuple):
    name: str
    columns: tuple[Column, ...]
    needed: tuple[tuple[str, ...], ...]
    """One key of each group must have a column."""

    def column(self, key: str) -> Column:
        return next(column for column in self.columns if column.key == key)


_UNIT = re.compile(r"[\[(][^\])]*[\])]|[ ,_]+(?:(?:w|in) )?(?:kwh|mj|n?m3|zl|gr|pln)(?: ?[/_] ?[\w-]+)*\.?$")


@lru_cache(maxsize=4096)
def header_forms(header: str) -> tuple[str, str]:
    """Without case, accents or spacing: whole, and without its unit."""
    plain = " ".join(fold(header[:200]).replace("^", "").split())
    return squash(plain), squash(_UNIT.sub("", plain))


POINT = Column(
    "point",
    Msg("Delivery point"),
    "text",
    "punkt poboru|punkt|ppe|ppg|nr punktu|numer punktu|punkt odbioru|miejsce odbioru",
    "nr odbiorcy|numer odbiorcy|kod odbiorcy|nr klienta|numer klienta",
)
_CUSTOMER = Column(
    "customer",
    Msg("Customer"),
    "text",
    "odbiorca|klient|nabywca",
    "imie i nazwisko|nazwisko i imie|nazwa odbiorcy|nazwa klienta|nazwa",
)
_METER = Column(
    "meter", Msg("Meter"), "text", "gazomierz|nr gazomierza|numer gazomierza|nr licznika|numer licznika|meter number"
)
_ACCOUNT = Column(
    "account",
    Msg("Individual account"),
    "text",
    "rachunek indywidualny|indywidualny rachunek|konto indywidualne|rachunek wirtualny|subkonto|na rachunek",
)
_DIGITS = Column("dial_digits", Msg("Digits on the dial"), "small", "liczba cyfr")
_ORCS = "orcs|obszar rozliczeniowy|obszar rozliczeniowy ciepla spalania|nr orcs|billing area"
_TERMS = (
    Column("seller", Msg("Seller"), "text", "sprzedawca"),
    Column("tariff", Msg("Pinned tariff"), "text", "id taryfy"),
    Column(
        "annual_m3", Msg("Yearly use"), "large", "zuzycie roczne|roczne zuzycie|annual|annual use|roczna ilosc umowna"
    ),
    Column("group", Msg("Tariff group"), "text", "grupa taryfowa|grupa"),
    Column("operator_group", Msg("Distribution group"), "text", "grupa osd"),
    Column("factor", Msg("Conversion factor"), "small", "wspolczynnik konwersji|wspolczynnik|wsp konwersji|wk"),
    Column("calorific_area", Msg("Billing area (ORCS)"), "text", _ORCS),
    Column("area", Msg("Tariff area"), "text", "obszar taryfowy|obszar"),
    Column("operator", Msg("Operator"), "text", "osd"),
    Column("variable", Msg("Variable rate"), "small", "stawka zmienna"),
    Column("fixed", Msg("Fixed rate"), "small", "stawka stala"),
    Column("capacity_rate", Msg("Capacity rate"), "small", "stawka za moc"),
    Column("price", Msg("Own price"), "small", "cena|cena gazu"),
    Column("subscription", Msg("Own subscription"), "small", "abonament"),
    Column("gas", Msg("Kind of gas"), "text", "rodzaj gazu"),
    Column("readings_per_year", Msg("Readings a year"), "small", "liczba odczytow"),
    Column("self_readings", Msg("Own monthly readings (12T)"), "flag", "odczyty odbiorcy|12t"),
    Column("capacity_kwh_h", Msg("Contracted capacity"), "large", "moc umowna|moc|capacity"),
    Column("prepaid", Msg("Prepaid meter"), "flag", "przedplatowy"),
    Column("excise", Msg("Price with excise"), "flag", "akcyza"),
    Column("estimated_factor", Msg("Use the estimated factor"), "flag", ""),
    Column("dates_are", Msg("The dates are"), "text", "znaczenie dat|rodzaj dat"),
    Column("vat_per_line", Msg("VAT on each line"), "flag", ""),
)

BATCH = Kind(
    "batch",
    (
        POINT,
        _CUSTOMER,
        Column("from", Msg("Opening date"), "date", "data od|od|date from|start date|okres od"),
        Column("to", Msg("Closing date"), "date", "data do|do|date to|end date|okres do"),
        Column("start_m3", Msg("Opening reading"), "large", "odczyt poczatkowy|stan poczatkowy|start|odczyt poprzedni"),
        Column("end_m3", Msg("Closing reading"), "large", "odczyt koncowy|stan koncowy|end|odczyt biezacy"),
        *_TERMS,
        _METER,
        _DIGITS,
        Column("billed_on", Msg("Billing day"), "date", "data rozliczenia"),
        Column("statutory_factor", Msg("The operator published no value"), "flag", ""),
        Column("contract_start", Msg("The contract's first bill"), "flag", "pierwszy rachunek"),
        Column("contract_end", Msg("The contract's last bill"), "flag", "ostatni rachunek"),
        Column("extra_settlement", Msg("Extra settlement"), "flag", ""),
        Column("forecast", Msg("The use is a forecast"), "flag", "prognoza"),
        Column("paid", Msg("Already paid"), "large", "zaplacono|wplaty"),
        Column("carried", Msg("Balance brought forward"), "large", "saldo"),
        Column("previous_m3", Msg("Use a year before"), "large", ""),
    ),
    (("from",), ("to",), ("start_m3",), ("end_m3",), ("seller", "tariff", "price")),
)
POINTS = Kind(
    "points",
    (
        POINT,
        _CUSTOMER,
        Column("address", Msg("Address"), "text", "adres", "ulica|ulica i numer|ulica i nr|street"),
        Column("postcode", Msg("Postcode"), "text", "kod pocztowy", "kod"),
        Column("town", Msg("Town"), "text", "miejscowosc|miasto|city"),
        Column("contract_from", Msg("Contract from"), "date", "umowa od"),
        _DIGITS,
        Column("seasonal_profile", Msg("Seasonal profile"), "text", ""),
        Column(
            "opening_balance", Msg("Opening balance"), "large", "saldo|saldo poczatkowe|saldo otwarcia|bilans otwarcia"
        ),
        Column("billed_to", Msg("Billed to"), "date", "rozliczono do|rozliczone do|rozliczony do"),
        Column("ended", Msg("Contract ended on"), "date", "umowa do|koniec umowy|contract to"),
        Column("tax_id", Msg("Tax number (NIP)"), "text", "nip"),
        _METER,
        _ACCOUNT,
        Column("postal_address", Msg("Postal address"), "text", "adres korespondencyjny|adres do korespondencji"),
        *_TERMS,
    ),
    (("point",),),
)
CALORIFIC = Kind(
    "calorific",
    (
        Column("area", Msg("Billing area (ORCS)"), "text", f"{_ORCS}|obszar|calorific area"),
        Column("month", Msg("Month"), "month", "miesiac|okres|data|date|miesiac gazowy"),
        Column("year", Msg("Year"), "text", "rok"),
        Column(
            "kwh_m3",
            Msg("Calorific value [kWh/m³]"),
            "small",
            "cieplo spalania|calorific value|wartosc|value|wartosc ciepla spalania",
        ),
        Column("mj_m3", Msg("Calorific value [MJ/m³]"), "small", ""),
    ),
    (("month",), ("kwh_m3", "mj_m3")),
)
READINGS = Kind(
    "readings",
    (
        POINT,
        Column("date", Msg("Date"), "date", "data odczytu|data|dzien|day|reading date|reading date utc|last changed"),
        Column(
            "m3",
            Msg("Reading"),
            "large",
            "stan licznika|stan gazomierza|odczyt|wskazanie|stan|value|state|meter reading",
        ),
        _METER,
        Column("source", Msg("Kind of reading"), "text", "rodzaj odczytu|typ odczytu|rodzaj|typ|type|zrodlo"),
        Column("status", Msg("Status"), "text", ""),
        Column("sensor", Msg("Sensor"), "text", "entity id"),
    ),
    (("date",), ("m3",)),
)
PAYMENTS = Kind(
    "payments",
    (
        Column("date", Msg("Date"), "date", "data operacji|data transakcji|data wplaty|data|transaction date"),
        Column("booked", Msg("Booking date"), "date", "data ksiegowania|data zaksiegowania"),
        Column(
            "amount",
            Msg("Amount"),
            "large",
            "kwota|kwota operacji|kwota transakcji|kwota wplaty|wplata|uznania|uznanie|wplywy|przychod|credit",
        ),
        Column("debit", Msg("Amount paid out"), "large", "obciazenia|obciazenie|wyplata|wydatki|rozchod"),
        Column(
            "direction",
            Msg("In or out"),
            "text",
            "typ operacji|rodzaj operacji|typ transakcji|rodzaj transakcji|strona|kierunek|wn ma|typ|rodzaj|type"
            "|uznanie obciazenie|obciazenie uznanie|d c|c d|debit credit",
        ),
        Column("currency", Msg("Currency"), "text", "waluta"),
        POINT,
        Column("title", Msg("Transfer title"), "text", "tytul|tytul operacji|tytul przelewu|tytul wplaty|tytulem"),
        Column("description", Msg("Description"), "spread", "opis|opis operacji|opis transakcji"),
        Column(
            "payer",
            Msg("Sender"),
            "text",
            "nadawca|nadawca odbiorca|nazwa nadawcy|kontrahent|dane kontrahenta|nazwa kontrahenta|platnik|wplacajacy",
        ),
        _ACCOUNT,
        Column(
            "reference",
            Msg("Bank's reference"),
            "text",
            "nr transakcji|numer transakcji|numer referencyjny|id transakcji",
        ),
        Column("statement", Msg("Statement"), "text", "nr wyciagu|numer wyciagu"),
    ),
    (("date", "booked"), ("amount",), ("point", "title", "description", "account", "payer")),
)
KINDS = {kind.name: kind for kind in (CALORIFIC, READINGS, POINTS, BATCH, PAYMENTS)}
