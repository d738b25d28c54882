"""The columns of each kind of table: what each holds or measures, and the headers that it goes by."""

from collections.abc import Callable
from typing import NamedTuple

from gasdesk.base.words import Msg, Text
from gasdesk.readers.tables import measures as of
from gasdesk.readers.tables.reading_words import source_in


class Column(NamedTuple):
    key: str
    label: Text
    type: str | of.Measure
    """What its figures measure. Or `text`, `id` (text that may be all digits), `flag`, `date`, `time`, `month`,
    `unit` (of other columns' figures), or `spread` (text that goes on in the unnamed columns after it)."""
    names: str
    """Other headers, with bars between. The key and the label in each language count too."""
    weak_names: str = ""
    """Those that count only where no column has one of the others."""
    fits: Callable[[str], object] | None = None
    """Under a weak name, some cell must pass this."""

    @property
    def measure(self) -> of.Measure | None:
        return None if isinstance(self.type, str) else self.type

    @property
    def header(self) -> str:
        label = str(self.label)
        return (
            f"{label} [{self.measure.unit}]" if self.measure and any(self.measure.unit) and "[" not in label else label
        )


class Kind(NamedTuple):
    name: str
    columns: tuple[Column, ...]
    needed: tuple[tuple[str, ...], ...]
    """One key of each group must have a column."""

    def column(self, key: str) -> Column:
        return next(column for column in self.columns if column.key == key)

    @property
    def dated(self) -> bool:
        return any(self.column(keys[0]).type in ("date", "month") for keys in self.needed)


_UNIT = Column(
    "unit",
    Msg("Unit"),
    "unit",
    "jednostka|jednostka miary|jm|units|unit of measurement|uom|jednostka ceny|price unit|jednostka zuzycia"
    "|jednostka odczytu|netto brutto|brutto netto|rodzaj ceny|typ ceny|waluta|currency",
)
POINT = Column(
    "point",
    Msg("Delivery point"),
    "id",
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
    "meter",
    Msg("Meter"),
    "id",
    "gazomierz|nr gazomierza|numer gazomierza|nr licznika|numer licznika|meter number",
    "licznik",
    lambda text: any(map(str.isdigit, text)),
)
_ACCOUNT = Column(
    "account",
    Msg("Individual account"),
    "id",
    "rachunek indywidualny|indywidualny rachunek|konto indywidualne|rachunek wirtualny|subkonto|na rachunek",
)
_DIGITS = Column("dial_digits", Msg("Digits on the dial"), of.COUNT, "liczba cyfr")
_ORCS = "orcs|obszar rozliczeniowy|obszar rozliczeniowy ciepla spalania|nr orcs|billing area"
_TERMS = (
    Column("seller", Msg("Seller"), "text", "sprzedawca"),
    Column("tariff", Msg("Pinned tariff"), "text", "id taryfy"),
    Column(
        "annual_m3",
        Msg("Yearly use"),
        of.YEARLY_VOLUME,
        "zuzycie roczne|roczne zuzycie|annual|annual use|roczna ilosc umowna",
    ),
    Column("annual_kwh", Msg("Yearly use in kWh"), of.YEARLY_ENERGY, ""),
    Column("group", Msg("Tariff group"), "text", "grupa taryfowa|grupa"),
    Column("operator_group", Msg("Distribution group"), "text", "grupa osd"),
    Column(
        "factor", Msg("Conversion factor"), of.CALORIFIC_VALUE, "wspolczynnik konwersji|wspolczynnik|wsp konwersji|wk"
    ),
    Column("calorific_area", Msg("Billing area (ORCS)"), "id", _ORCS),
    Column("area", Msg("Tariff area"), "text", "obszar taryfowy|obszar"),
    Column("operator", Msg("Operator"), "text", "osd"),
    Column("variable", Msg("Variable rate"), of.PRICE, "stawka zmienna|oplata zmienna"),
    Column("fixed", Msg("Fixed rate"), of.MONTHLY, "stawka stala|oplata stala"),
    Column("capacity_rate", Msg("Capacity rate"), of.CAPACITY_RATE, "stawka za moc"),
    Column(
        "price",
        Msg("Own price"),
        of.PRICE,
        "cena|cena gazu|cena paliwa|cena paliwa gazowego|cena jednostkowa|gas price|unit price",
    ),
    Column("subscription", Msg("Own subscription"), of.MONTHLY, "abonament|oplata abonamentowa|abonament miesieczny"),
    Column("gas", Msg("Kind of gas"), "text", "rodzaj gazu"),
    Column("readings_per_year", Msg("Readings a year"), of.COUNT, "liczba odczytow"),
    Column("self_readings", Msg("Own monthly readings (12T)"), "flag", "odczyty odbiorcy|12t"),
    Column("capacity_kwh_h", Msg("Contracted capacity"), of.CAPACITY, "moc umowna|moc|capacity"),
    Column("prepaid", Msg("Prepaid meter"), "flag", "przedplatowy"),
    Column("excise", Msg("Price with excise"), "flag", "akcyza"),
    Column("estimated_factor", Msg("Use the estimated factor"), "flag", ""),
    Column("dates_are", Msg("The dates are"), "text", "znaczenie dat|rodzaj dat"),
    Column("vat_per_line", Msg("VAT on each line"), "flag", ""),
    _UNIT,
)

BATCH = Kind(
    "batch",
    (
        POINT,
        _CUSTOMER,
        Column("from", Msg("Opening date"), "date", "data od|od|date from|start date|okres od"),
        Column("to", Msg("Closing date"), "date", "data do|do|date to|end date|okres do"),
        Column("start_m3", Msg("Opening reading"), of.DIAL, "odczyt poczatkowy|stan poczatkowy|start|odczyt poprzedni"),
        Column("end_m3", Msg("Closing reading"), of.DIAL, "odczyt koncowy|stan koncowy|end|odczyt biezacy"),
        *_TERMS,
        _METER,
        _DIGITS,
        Column("billed_on", Msg("Billing day"), "date", "data rozliczenia"),
        Column("statutory_factor", Msg("The operator published no value"), "flag", ""),
        Column("contract_start", Msg("The contract's first bill"), "flag", "pierwszy rachunek"),
        Column("contract_end", Msg("The contract's last bill"), "flag", "ostatni rachunek"),
        Column("extra_settlement", Msg("Extra settlement"), "flag", ""),
        Column("forecast", Msg("The use is a forecast"), "flag", "prognoza"),
        Column("paid", Msg("Already paid"), of.MONEY, "zaplacono|wplaty"),
        Column("carried", Msg("Balance brought forward"), of.MONEY, "saldo"),
        Column("previous_m3", Msg("Use a year before"), of.VOLUME, ""),
    ),
    (("from",), ("to",), ("start_m3",), ("end_m3",), ("seller", "tariff", "price")),
)
POINTS = Kind(
    "points",
    (
        POINT,
        _CUSTOMER,
        Column("address", Msg("Address"), "text", "adres", "ulica|ulica i numer|ulica i nr|street"),
        Column("postcode", Msg("Postcode"), "id", "kod pocztowy", "kod"),
        Column("town", Msg("Town"), "text", "miejscowosc|miasto|city"),
        Column("contract_from", Msg("Contract from"), "date", "umowa od"),
        _DIGITS,
        Column("seasonal_profile", Msg("Seasonal profile"), "text", ""),
        Column(
            "opening_balance", Msg("Opening balance"), of.MONEY, "saldo|saldo poczatkowe|saldo otwarcia|bilans otwarcia"
        ),
        Column("side", Msg("Side of the balance (Wn/Ma)"), "text", "wn ma|strona|strona salda"),
        Column("billed_to", Msg("Billed to"), "date", "rozliczono do|rozliczone do|rozliczony do"),
        Column("ended", Msg("Contract ended on"), "date", "umowa do|koniec umowy|contract to"),
        Column("tax_id", Msg("Tax number (NIP)"), "id", "nip"),
        _METER,
        _ACCOUNT,
        Column(
            "billing_months", Msg("Billing months"), "id", "miesiace rozliczen|miesiace rozliczeniowe|miesiace odczytow"
        ),
        Column("instalments", Msg("Number of instalments"), of.COUNT, "liczba rat|ilosc rat"),
        Column(
            "m3",
            Msg("Opening reading"),
            of.DIAL,
            "stan licznika|stan gazomierza|stan poczatkowy|odczyt poczatkowy|ostatni odczyt",
        ),
        Column("read_on", Msg("Day of the opening reading"), "date", "data odczytu|data ostatniego odczytu"),
        Column("postal_address", Msg("Postal address"), "text", "adres korespondencyjny|adres do korespondencji"),
        *_TERMS,
    ),
    (("point",),),
)
CALORIFIC = Kind(
    "calorific",
    (
        Column("area", Msg("Billing area (ORCS)"), "id", f"{_ORCS}|obszar|calorific area"),
        Column("month", Msg("Month"), "month", "miesiac|okres|data|date|miesiac gazowy"),
        Column("year", Msg("Year"), "text", "rok"),
        Column(
            "kwh_m3",
            Msg("Calorific value [kWh/m³]"),
            of.CALORIFIC_VALUE,
            "cieplo spalania|calorific value|wartosc|value|wartosc ciepla spalania",
        ),
        Column("mj_m3", Msg("Calorific value [MJ/m³]"), of.CALORIFIC_VALUE, ""),
        _UNIT,
    ),
    (("month",), ("kwh_m3", "mj_m3")),
)
READINGS = Kind(
    "readings",
    (
        POINT,
        Column(
            "date",
            Msg("Date"),
            "date",
            "data odczytu|data|dzien|day|dzien odczytu|reading date|reading date local|last changed|data i godzina"
            "|data i czas|date time",
            "reading date utc|start|timestamp|last updated|czas|time|czas odczytu",
        ),
        Column(
            "time_of_day", Msg("Time of day"), "time", "godzina|godz|godzina odczytu|hour", "czas|time|czas odczytu"
        ),
        Column(
            "m3",
            Msg("Reading"),
            of.DIAL,
            "stan licznika|stan gazomierza|odczyt|wskazanie|stan|value|state|meter reading|odczyt licznika"
            "|odczyt gazomierza|wskazanie licznika|wskazanie gazomierza|stan licznika gazu|wartosc odczytu",
            "licznik|licznik gazu|stan liczydla|odczyt biezacy|stan biezacy",
            lambda text: text[0] != "0" or text[1:2] in ".,",
        ),
        _METER,
        Column(
            "source",
            Msg("Kind of reading"),
            "text",
            "rodzaj odczytu|typ odczytu|zrodlo odczytu|reading type",
            "rodzaj|typ|type|zrodlo",
            source_in,
        ),
        Column("status", Msg("Status"), "text", "status odczytu"),
        Column("customer", Msg("Customer"), "text", ""),
        Column("address", Msg("Address"), "text", ""),
        Column("last_date", Msg("Previous date"), "text", "data poprzedniego odczytu"),
        Column("last_m3", Msg("Previous reading"), "text", "stan poprzedni|poprzedni stan|odczyt poprzedni"),
        Column("sensor", Msg("Sensor"), "text", "entity id|statistic id"),
        _UNIT,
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
            of.MONEY,
            "kwota|kwota operacji|kwota transakcji|kwota wplaty|wplata|uznania|uznanie|wplywy|przychod|credit",
        ),
        Column("debit", Msg("Amount paid out"), of.MONEY, "obciazenia|obciazenie|wyplata|wydatki|rozchod"),
        Column(
            "direction",
            Msg("In or out"),
            "text",
            "typ operacji|rodzaj operacji|typ transakcji|rodzaj transakcji|strona|kierunek|wn ma|typ|rodzaj|type"
            "|uznanie obciazenie|obciazenie uznanie|d c|c d|debit credit|strona transakcji|strona operacji",
        ),
        Column("hold", Msg("Amount held"), of.MONEY, "kwota blokady|kwota blokady zwolnienie blokady|blokada"),
        Column("currency", Msg("Currency"), "text", "waluta"),
        POINT,
        Column(
            "title",
            Msg("Transfer title"),
            "text",
            "tytul|tytul operacji|tytul przelewu|tytul wplaty|tytulem",
            "szczegoly transakcji",
        ),
        Column("description", Msg("Description"), "spread", "opis|opis operacji|opis transakcji"),
        Column(
            "payer",
            Msg("Sender"),
            "text",
            "nadawca|nadawca odbiorca|nazwa nadawcy|kontrahent|dane kontrahenta|nazwa kontrahenta|platnik|wplacajacy",
            "zleceniodawca|odbiorca zleceniodawca|odbiorca nadawca|dane nadawcy",
        ),
        _ACCOUNT._replace(weak_names="rachunek docelowy|rachunek odbiorcy|numer rachunku odbiorcy"),
        Column(
            "sender_account",
            Msg("Sender's account"),
            "text",
            "rachunek nadawcy|numer rachunku nadawcy|nr rachunku nadawcy|konto nadawcy|rachunek kontrahenta"
            "|numer rachunku kontrahenta|nr rachunku kontrahenta|z rachunku",
        ),
        Column(
            "reference",
            Msg("Bank's reference"),
            "id",
            "nr transakcji|numer transakcji|numer referencyjny|id transakcji",
        ),
        Column("status", Msg("Status"), "text", "status operacji|status transakcji|stan transakcji"),
        Column("statement", Msg("Statement"), "text", "nr wyciagu|numer wyciagu"),
        _UNIT._replace(names="jednostka|jm|units"),
    ),
    (("date", "booked"), ("amount",), ("point", "title", "description", "account", "payer")),
)
INVOICE_NUMBERS = Kind(
    "numbers",
    (
        Column("printed_number", Msg("Printed number"), "id", "nr rachunku|numer rachunku|rachunek"),
        Column("number", Msg("No."), "id", ""),
        Column("invoice_number", Msg("Invoice number"), "id", "nr faktury|numer faktury|faktura|numer faktury vat"),
    ),
    (("printed_number", "number"), ("invoice_number",)),
)
KINDS = {kind.name: kind for kind in (CALORIFIC, READINGS, POINTS, BATCH, PAYMENTS, INVOICE_NUMBERS)}
