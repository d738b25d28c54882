"""The one real invoice whose figures we know, and a forecast after it, in the shapes that sellers print.

31 December 2024 to 25 February 2025, readings 10213 and 11018: 805 m³, 9217 kWh, and 2828.69 + 650.60 = 3479.29.
"""

from io import BytesIO

from reportlab.lib.pagesizes import A4
from reportlab.platypus import PageBreak, SimpleDocTemplate, Spacer, Table

from gasdesk.report.fonts import REGULAR
from gasdesk.report.pdf_canvas import register_fonts

NETS = ["12.80", "2208.85", "101.66", "7.06", "498.32"]
HEADING = """PGNiG Obrót Detaliczny sp. z o.o.
Faktura VAT nr P/7/1/25 z dnia 28.02.2025
Adres punktu poboru: ul. Wymyślona 12/3
Okres rozliczeniowy: od 31.12.2024 do 25.02.2025
Grupa taryfowa: W-3.6
Grupa OSD: W-3.6_PO
Odczyt poprzedni: 10213
Odczyt bieżący: 11018
Współczynnik konwersji: 11,450
"""
LINES = """Opłata abonamentowa 01.01.2025 28.02.2025 2 mc 6,40000 23 12,80
Paliwo gazowe 31.12.2024 25.02.2025 9217 kWh 0,23965 23 2 208,85
Dystrybucyjna stała 01.01.2025 28.02.2025 2 mc 50,83000 23 101,66
Dystrybucyjna zmienna 31.12.2024 31.12.2024 160 kWh 0,04411 23 7,06
Dystrybucyjna zmienna 01.01.2025 25.02.2025 9057 kWh 0,05502 23 498,32
"""
SETTLEMENT = f"{HEADING}{LINES}Sprzedaż ogółem 2 828,69 650,60 3 479,29\n"


def forecast(number=2, first="01.03.2025", last="30.04.2025", pay_by="15.04.2025"):
    """200 m³ × 11.450 = 2290 kWh: 12.80 + 548.80 + 101.66 + 126.00 net, and 970.79 gross."""
    return f"""PGNiG Obrót Detaliczny sp. z o.o.
Faktura prognozowana nr P/7/{number}/25 z dnia 28.02.2025
Adres punktu poboru: ul. Wymyślona 12/3
Opłata abonamentowa W-3.6 {first} {last} 2,0000 mc 6,40000 23 12,80
Paliwo gazowe G1 W-3.6 {first} {last} 200 m³ 11,450 2290 kWh 0,23965 23 548,80
Dystrybucyjna stała W-3.6_PO {first} {last} 2,0000 mc 50,83000 23 101,66
Dystrybucyjna zmienna G1 W-3.6_PO {first} {last} 200 m³ 11,450 2290 kWh 0,05502 23 126,00
Sprzedaż ogółem 789,26 181,53 970,79
Do zapłaty: 970,79 zł
Termin płatności: {pay_by}
"""


SUMMARY_AND_SCHEDULE = """TAURON Sprzedaż sp. z o.o.
Sprzedawca Miejsce dostarczenia energii
1. Sprzedaży gazu 2 732,63 zł
2. Usług dystrybucji 746,66 zł
3. Wynik rozliczenia ( 1 + 2 ) 3 479,29 zł
4. Wartość prognozy z poprzedniej faktury -2 460,00 zł
Data wystawienia Numer faktury Okres rozliczeniowy
28/02/2025 G/TM3/BN000002/0002/25 31/12/2024 - 25/02/2025
Lp. Rozliczenie z tytułu Ilość (kWh) Wartość netto (zł) VAT (%) Kwota VAT (zł) Wartość brutto (zł)
1. Sprzedaży gazu 9 217 2 221,65 23 510,98 2 732,63
2. Usług dystrybucji 9 217 607,04 23 139,62 746,66
3. Wynik rozliczenia ( 1 + 2 ) 2 828,69 23 650,60 3 479,29
4. Wartość prognozy z poprzedniej faktury -6 500 -2 000,00 x -460,00 -2 460,00
Do zapłaty ( 3 + 4 ) 828,69 190,60 1 019,29
Płatności na kolejny okres
Nr blankietu, za okres Ilość Kwota Kwota Kwota W tym (-)nadpłata Do zapłaty Termin
(kWh) netto (zł) VAT (zł) brutto (zł) rabat (zł) (+)niedopłata (zł) (zł) płatności
G/TM3/BN000002/0002/25/1
3 000 1 000,00 230,00 1 230,00 0,00 1 019,29 2 249,29 01/04/2025
26/02/2025 - 31/03/2025
G/TM3/BN000002/0002/25/2
1 500 500,00 115,00 615,00 0,00 0,00 615,00 04/05/2025
01/04/2025 - 30/04/2025
Łącznie za cały okres 4 500 1 500,00 345,00 1 845,00 0,00 1 019,29 2 864,29
Grupa taryfowa W-3.6
Nazwa Data odczytu Poprzedni odczyt Bieżący odczyt Ilość
Gazomierz nr 00123456
25/02/2025 (F) 10 213,0000 11 018,0000 805,0000
Współczynnik konwersji 11,450
Nazwa Ilość Jednostka Cena netto (zł) Wartość netto (zł) VAT (%) Kwota VAT (zł) Wartość brutto (zł)
Stawka opłaty abonamentowej 2 zł/mc 6,40000 12,80 23 2,94 15,74
Paliwo gazowe 9 217 kWh 0,23965 2 208,85 23 508,04 2 716,89
Razem za sprzedaż gazu 2 221,65 510,98 2 732,63
Opłata dystrybucyjna stała 2 mc 50,83000 101,66 23 23,38 125,04
Opłata dystrybucyjna zmienna 160 kWh 0,04411 7,06 23 1,62 8,68
Opłata dystrybucyjna zmienna 9 057 kWh 0,05502 498,32 23 114,62 612,94
Razem za dystrybucję gazu 607,04 139,62 746,66
"""

# The shape of the PDFs that KSeF's generator makes. Cells are parted by bars, and tables by blank lines.
_KSEF = """Numer Faktury:
FV2025/02/150

Sprzedawca|Nabywca
NIP: 0000000000|NIP: 1111111111
Nazwa: PGNiG Obrót Detaliczny sp. z o.o.|Nazwa: Zenobia Przykładowa

Data dokonania lub zakończenia dostawy towarów lub wykonania usługi: od|Kod waluty: PLN
31.12.2024 do 25.02.2025|

{positions}

Kwota należności ogółem: {gross} PLN

Lp.|Stawka podatku|Kwota netto|Kwota podatku|Kwota brutto
1|23% lub 22%|2 828,69|650,60|3 479,29{second_rate}

Lp.|Rodzaj informacji|Treść informacji
1|Grupa taryfowa|W-3.6
2|Współczynnik konwersji|11,450

Do zapłaty: {gross} PLN

{more}"""
_NET_POSITIONS = """Lp.|Nazwa towaru lub usługi|Cena jedn. netto|Ilość|Miara|Stawka podatku|Wartość sprzedaży netto
1|Opłata abonamentowa|6,40|2|mc|23%|12,80
2|Paliwo gazowe|0,23965|9217|kWh|23%|2 208,85
3|Dystrybucyjna stała|50,83|2|mc|23%|101,66
4|Dystrybucyjna zmienna|0,04411|160|kWh|23%|7,06
5|Dystrybucyjna zmienna|0,05502|9057|kWh|23%|498,32"""
_GROSS_POSITIONS = """Lp.|Nazwa towaru lub usługi|Cena jedn. brutto|Ilość|Miara|Stawka podatku|Wartość sprzedaży brutto
1|Opłata abonamentowa|7,87200|2|mc|23%|15,74
2|Paliwo gazowe|0,29477|9217|kWh|23%|2 716,89
3|Dystrybucyjna stała|62,52090|2|mc|23%|125,04
4|Dystrybucyjna zmienna|0,05426|160|kWh|23%|8,68
5|Dystrybucyjna zmienna|0,06767|9057|kWh|23%|612,93"""
_SUMS_AS_POSITIONS = """Lp.|Nazwa towaru lub usługi|Stawka podatku|Wartość sprzedaży netto
1|Razem za sprzedaż gazu|23%|2 221,65
2|Razem za usługi dystrybucji|23%|607,04"""
_ATTACHMENT = """Licznik|Data|Wskazanie bieżące|Wskazanie poprzednie|Ilość
00123456|2025-02-25|11 018,00|10 213,00|805,00

Opis|j. m.|Ilość|Cena jedn. netto (zł)|Należność netto (zł)|Stawka VAT(%)
Opłata abonamentowa|mc|2,00|6,40|12,80|23,00
Paliwo gazowe|kWh|9 217,00|0,23965|2 208,85|23,00

Ogółem wartość - sprzedaż gazu:
-
2221.65

Opis|j. m.|Ilość|Cena jedn. netto (zł)|Należność netto (zł)|Stawka VAT(%)

NEW PAGE

Opis|j. m.|Ilość|Cena jedn. netto (zł)|Należność netto (zł)|Stawka VAT(%)
Dystrybucyjna stała|mc|2,00|50,83|101,66|23,00
Dystrybucyjna zmienna|kWh|160,00|0,04411|7,06|23,00
Dystrybucyjna zmienna|kWh|9 057,00|0,05502|498,32|23,00"""
_READINGS = "3|Odczyt poprzedni|10213\n4|Odczyt bieżący|11018"
KSEF = {
    "lines": {"positions": _NET_POSITIONS},
    "gross": {"positions": _GROSS_POSITIONS},
    "attachment": {"positions": _SUMS_AS_POSITIONS, "more": _ATTACHMENT},
    "two rates": {
        "positions": f"{_NET_POSITIONS}\n6|Pakiet Pomocna Dłoń|10,00|2|szt|8%|20,00",
        "second_rate": "\n2|8% lub 7%|20,00|1,60|21,60",
        "gross": "3 500,89",
    },
}


def ksef_pdf(name):
    register_fonts()
    text = _KSEF.format(**{"gross": "3 479,29", "second_rate": "", "more": _READINGS} | KSEF[name])
    story = []
    for block in text.split("\n\n"):
        table = Table([row.split("|") for row in block.splitlines()], style=[("FONT", (0, 0), (-1, -1), REGULAR, 7)])
        story += [PageBreak()] if block == "NEW PAGE" else [table, Spacer(1, 10)]
    SimpleDocTemplate(target := BytesIO(), pagesize=A4).build(story)
    return target.getvalue()
